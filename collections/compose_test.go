package collections_test

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/cells/cells"
	co "github.com/cells/cells/collections"
)

type view = *co.View[int, int]

// A stage is one view of a random composition.
type stage struct {
	name   string
	view   view
	sorted *co.SortedView[int, int] // nil unless it has ranks
	// want recomputes it from what its sources hold. The order counts unless anyOrder is set.
	want     func() entries
	anyOrder bool
	origin   view             // has its keys in order of insertion; nil if ties go by key
	byKey    bool             // it has no order of its own
	digest   cells.Cell[hash] // nil for the maps
}

// A composition is views of views. Each entry bears on only a few others, so one edit should cost little.
type composition struct {
	*rand.Rand
	g      *cells.Graph
	scope  cells.Scope // of the views, and not of the maps
	maps   []*co.Map[int, int]
	knob   *cells.Value[int]
	aside  int // a key from which on none is edited, if the maps are large
	stages []*stage
	own    []*co.View[int, *cells.Value[int]] // the values that components keep
	totals []func() (got, want int)
	// subjects are the stages, and the views of groups inside them.
	subjects []subject
}

func compose(g *cells.Graph, seed uint64, size, stages int) *composition {
	var contents [2]entries
	for n := range contents {
		for key := range size {
			contents[n] = append(contents[n], [2]int{key, (key*7 + n) % 11})
		}
	}
	return composeOver(g, seed, contents, 1, stages)
}

// restart returns the same composition in another graph, with its views made over the present state.
func (c *composition) restart(seed uint64) *composition {
	g := cells.New()
	fresh := composeOver(g, seed, [2]entries{collect(c.maps[0].View), collect(c.maps[1].View)}, c.knob.Get(), len(c.stages)-2)
	for n, own := range c.own {
		for key, cell := range own.All() {
			if twin, ok := fresh.own[n].Get(key); ok {
				twin.Set(cell.Get())
			}
		}
	}
	return fresh
}

func composeOver(g *cells.Graph, seed uint64, contents [2]entries, knob, stages int) *composition {
	c := &composition{Rand: rand.New(rand.NewPCG(seed, 1)), g: g, scope: cells.NewComponent(g), knob: cells.NewValue(g, knob)}
	c.aside = min(len(contents[0])/1000, 1) * 900
	for n, initial := range contents {
		m := co.NewMap[int, int](g, nil)
		_ = g.Update(func() error {
			for _, e := range initial {
				m.Set(e[0], e[1])
			}
			return nil
		})
		c.maps = append(c.maps, m)
		c.stages = append(c.stages, &stage{name: fmt.Sprint("m", n), view: m.View, origin: m.View, want: func() entries { return collect(m.View) }})
	}
	names := slices.Sorted(maps.Keys(operators))
	for range stages {
		name, source := names[c.IntN(len(names))], c.pick()
		s := operators[name](c, source)
		s.name = fmt.Sprintf("%s(%s)", name, source.name)
		if !s.anyOrder && s.sorted == nil { // it keeps the order of its source
			s.origin, s.byKey = source.origin, source.byKey
		}
		c.stages = append(c.stages, s)
		sum := co.Sum(c.scope, s.view)
		c.totals = append(c.totals, func() (int, int) { return sum.Get(), collect(s.view).fold(0, func(a, b int) int { return a + b }) })
		s.digest = digest(c.scope, s.view)
	}
	for _, s := range c.stages {
		c.subjects = append(c.subjects, s.subject())
	}
	return c
}

// inTurn returns the entries in the order in which FlatMap and Reduce are to take them.
func (s *stage) inTurn() entries {
	if s.byKey {
		return collect(s.view).byKey()
	}
	return collect(s.view)
}

func (es entries) byKey() entries {
	slices.SortFunc(es, func(a, b [2]int) int { return a[0] - b[0] })
	return es
}

// near returns the entries that may share a group with key.
func (es entries) near(key int) entries {
	return es.derive(func(k, v int) (int, bool) { return v, key-4 < k && k < key+4 })
}

// A hash stands for a list of entries. To chain two is associative, and not commutative.
type hash struct{ sum, scale uint64 }

func hashOf(key, value int) hash { return hash{uint64(key*100 + value + 1), 1_000_003} }
func chain(a, b hash) hash       { return hash{a.sum*b.scale + b.sum, a.scale * b.scale} }

func digest(s cells.Scope, v view) cells.Cell[hash] {
	return co.Reduce(s, co.MapValues(s, v, hashOf), hash{}, chain)
}

// pick prefers the later stages, so that compositions get deep.
func (c *composition) pick() *stage {
	return c.stages[max(c.IntN(len(c.stages)), c.IntN(len(c.stages)))]
}

// function returns a function of an entry, which may read a cell, another view or a component's cell.
func (c *composition) function() func(key, value int) int {
	other, choice := c.pick().view, c.IntN(6)
	switch {
	case choice == 0:
		return func(key, value int) int { return (value + key%2*c.knob.Get()) % 11 }
	case choice == 1:
		return func(key, value int) int { v, _ := other.Get(key ^ 1); return (value + v) % 11 }
	case choice == 2:
		return func(key, value int) int { return (value + map[bool]int{true: 3}[value > 2 && other.Has(key)]) % 11 }
	case choice == 3 && len(c.own) > 0:
		own := c.own[c.IntN(len(c.own))]
		return func(key, value int) int {
			if cell, ok := own.Get(key); ok {
				return (value + cell.Get()) % 11
			}
			return value
		}
	}
	return func(key, value int) int { return (value*3 + key) % 11 }
}

func mapped(source view, fn func(key, value int) int) func() entries {
	return func() entries { return collect(source).derive(func(k, v int) (int, bool) { return fn(k, v), true }) }
}

// groups puts an entry in up to two groups, of a few neighbours each.
func (c *composition) groups() func(key, value int) []int {
	fn := c.function()
	return func(key, value int) []int {
		return [][]int{nil, {key / 2}, {key / 2, key/2 + 1}, {key/2 + 1, key / 2, key / 2}}[fn(key, value)%4]
	}
}

func (c *composition) index(source view, groups func(key, value int) []int) *co.IndexView[int, int, int] {
	index := co.Index(c.scope, source, groups)
	c.subjects = append(c.subjects, indexSubject(index))
	return index
}

// grouping gives an entry a group and a term. The groups are small, or now and then few and large.
func (c *composition) grouping() func(key, value int) (group, term int) {
	fn, few := c.function(), c.IntN(4) == 0
	return func(key, value int) (int, int) {
		term := fn(key, value)
		if few {
			return term % 3, term
		}
		return key/4*2 + term%2, term
	}
}

func (c *composition) sort(source *stage) *stage {
	compare := []func(a, b int) int{
		cmp.Compare[int],
		func(a, b int) int { return (c.knob.Get()%2*2 - 1) * cmp.Compare(a, b) },
		func(a, b int) int { return cmp.Or(cmp.Compare(a/4, b/4), (a-b)*(c.knob.Get()%3-1)) },
	}[c.IntN(3)]
	sorted := co.Sorted(c.scope, source.view, compare)
	return &stage{view: sorted.View, sorted: sorted, origin: source.origin, want: func() entries {
		want := collect(source.view).byKey()
		if source.origin != nil {
			want = collect(source.origin).derive(func(key, _ int) (int, bool) { return source.view.Get(key) })
		}
		slices.SortStableFunc(want, func(a, b [2]int) int { return compare(a[1], b[1]) })
		return want
	}}
}

func unordered(v view, want func(into map[int]int)) *stage {
	return &stage{view: v, byKey: true, anyOrder: true, want: func() (es entries) {
		all := make(map[int]int)
		want(all)
		for key, value := range all {
			es = append(es, [2]int{key, value})
		}
		return es
	}}
}

var operators = map[string]func(c *composition, source *stage) *stage{
	"MapValues": func(c *composition, source *stage) *stage {
		fn := c.function()
		return &stage{view: co.MapValues(c.scope, source.view, fn), want: mapped(source.view, fn)}
	},
	"Filter": func(c *composition, source *stage) *stage {
		fn := c.function()
		keep := func(key, value int) bool { return fn(key, value)%4 != 0 }
		return &stage{view: co.Filter(c.scope, source.view, keep), want: func() entries {
			return collect(source.view).derive(func(k, v int) (int, bool) { return v, keep(k, v) })
		}}
	},
	"Sorted": (*composition).sort,
	"Window": func(c *composition, source *stage) *stage {
		if source.sorted == nil {
			source = c.sort(source)
		}
		start := c.IntN(4) - 2
		bounds := func() (int, int) { return start + c.knob.Get()*c.knob.Get(), start + 6 + c.knob.Get() }
		window := co.Window(c.scope, source.sorted, bounds)
		return &stage{view: window.View, sorted: window, origin: source.origin, want: func() (want entries) {
			from, to := bounds()
			for rank, e := range source.want() {
				if from <= rank && rank < to {
					want = append(want, e)
				}
			}
			return want
		}}
	},
	"Merge": func(c *composition, source *stage) *stage {
		other := c.pick().view
		return unordered(co.Merge(c.scope, source.view, other), func(into map[int]int) {
			maps.Insert(into, other.All())
			maps.Insert(into, source.view.All())
		})
	},
	"FlatMap": func(c *composition, source *stage) *stage {
		groups := c.groups()
		spread := func(key, value int) iter.Seq2[int, int] {
			return func(yield func(int, int) bool) {
				for n, name := range groups(key, value) {
					if !yield(2*name+value%2, value+n) {
						return
					}
				}
			}
		}
		return unordered(co.FlatMap(c.scope, source.view, spread), func(into map[int]int) {
			for _, e := range source.inTurn() {
				for key, value := range spread(e[0], e[1]) {
					if _, taken := into[key]; !taken {
						into[key] = value
					}
				}
			}
		})
	},
	"Join": func(c *composition, source *stage) *stage {
		other, lefts, rights, fn := c.pick().view, c.groups(), c.groups(), c.function()
		join := func(a, b int) (int, bool) { return fn(c.aside+a+b, a), a != b }
		pairs := co.Join(c.scope, c.index(source.view, lefts), c.index(other, rights), join)
		byLeft := co.GroupBy(c.scope, pairs, func(p co.Pair[int, int], _ int) int { return p.Left })
		sums := co.MapValues(c.scope, byLeft, func(_ int, group *co.View[co.Pair[int, int], int]) int {
			return co.Sum(c.g.RunScope(), group).Get() % 11
		})
		return unordered(sums, func(into map[int]int) {
			others := collect(other)
			for _, l := range collect(source.view) {
				for _, r := range others.near(l[0]) {
					shared := slices.ContainsFunc(lefts(l[0], l[1]), func(name int) bool { return slices.Contains(rights(r[0], r[1]), name) })
					if v, keep := join(l[1], r[1]); shared && keep {
						into[l[0]] = (into[l[0]] + v) % 11
					}
				}
			}
		})
	},
	"Lookup": func(c *composition, source *stage) *stage {
		other, groups := c.pick(), c.groups()
		index := c.index(other.view, groups)
		return &stage{
			view: co.MapValues(c.scope, source.view, func(key, value int) int {
				var members entries
				for k, v := range index.Lookup(key / 2) {
					members = append(members, [2]int{k, v})
				}
				if other.byKey { // a plain loop is in order of appearance
					members.byKey()
				}
				return members.fold(value, func(total, v int) int { return (2*total + v) % 11 })
			}),
			want: mapped(source.view, func(key, value int) int {
				for _, e := range other.inTurn().near(key) {
					if slices.Contains(groups(e[0], e[1]), key/2) {
						value = (2*value + e[1]) % 11
					}
				}
				return value
			}),
		}
	},
	"Components": func(c *composition, source *stage) *stage {
		type part struct {
			own   *cells.Value[int]
			total cells.Cell[int]
		}
		fn := c.function()
		parts := co.Components(c.scope, source.view, func(s cells.Scope, key int, value cells.Cell[int]) part {
			own := cells.NewValue(s, 0)
			return part{own, cells.NewRule(s, func() int {
				if !source.view.Has(key) {
					panic("a component ran in the pulse that removed its key")
				}
				return (fn(key, value.Get()) + own.Get()) % 11
			})}
		})
		c.own = append(c.own, co.MapValues(c.scope, parts, func(_ int, p part) *cells.Value[int] { return p.own }))
		return &stage{
			view: co.MapValues(c.scope, parts, func(_ int, p part) int { return p.total.Get() }),
			want: mapped(source.view, func(key, value int) int { p, _ := parts.Get(key); return (fn(key, value) + p.own.Get()) % 11 }),
		}
	},
	"Groups": func(c *composition, source *stage) *stage {
		fn := c.function()
		by := func(key, value int) int { return key/4*2 + fn(key, value)%2 }
		groups := co.GroupBy(c.scope, source.view, by)
		c.subjects = append(c.subjects, groupsSubject(groups))
		totals := co.Components(c.scope, groups, func(s cells.Scope, _ int, group cells.Cell[view]) cells.Cell[hash] {
			return digest(s, group.Get())
		})
		return unordered(co.MapValues(c.scope, totals, func(_ int, total cells.Cell[hash]) int { return int(total.Get().sum % 11) }), func(into map[int]int) {
			hashes := make(map[int]hash)
			for _, e := range source.inTurn() {
				name := by(e[0], e[1])
				hashes[name] = chain(hashes[name], hashOf(e[0], e[1]))
				into[name] = int(hashes[name].sum % 11)
			}
		})
	},
	"Group": func(c *composition, source *stage) *stage {
		fn := c.function()
		groups := func(key, value int) []int { return [][]int{{0}, {1}, {0, 1}, {1, 2, 1}}[fn(key, value)%4] }
		return &stage{view: c.index(source.view, groups).Group(c.scope, 1), want: func() entries {
			return collect(source.view).derive(func(k, v int) (int, bool) { return v, slices.Contains(groups(k, v), 1) })
		}}
	},
	"SumBy": func(c *composition, source *stage) *stage {
		by := c.grouping()
		sums := co.SumBy(c.scope, source.view, by)
		return unordered(co.MapValues(c.scope, sums, func(_, sum int) int { return sum % 11 }), func(into map[int]int) {
			for _, e := range collect(source.view) {
				name, term := by(e[0], e[1])
				into[name] = (into[name] + term) % 11
			}
		})
	},
	"SumByOfFloats": func(c *composition, source *stage) *stage {
		by := c.grouping()
		// A float that holds the large term has no room for the small ones, so a running total would lose them.
		widen := func(term int) int64 { return int64(term) << (term / 10 * 52) }
		sums := co.SumBy(c.scope, source.view, func(key, value int) (int, float64) {
			_, term := by(key, value)
			return key / 4, float64(widen(term))
		})
		return unordered(co.MapValues(c.scope, sums, func(_ int, sum float64) int { return int(int64(sum) % 11) }), func(into map[int]int) {
			exact := make(map[int]int64)
			for _, e := range collect(source.view) {
				_, term := by(e[0], e[1])
				exact[e[0]/4] += widen(term)
				into[e[0]/4] = int(int64(float64(exact[e[0]/4])) % 11)
			}
		})
	},
	"ReduceBy": func(c *composition, source *stage) *stage {
		by := c.grouping()
		totals := co.ReduceBy(c.scope, source.view, func(key, value int) (int, hash) {
			name, term := by(key, value)
			return name, hashOf(key, term)
		}, chain)
		return unordered(co.MapValues(c.scope, totals, func(_ int, total hash) int { return int(total.sum % 11) }), func(into map[int]int) {
			hashes := make(map[int]hash)
			for _, e := range source.inTurn() {
				name, term := by(e[0], e[1])
				hashes[name] = chain(hashes[name], hashOf(e[0], term))
				into[name] = int(hashes[name].sum % 11)
			}
		})
	},
	"Tree": func(c *composition, source *stage) *stage {
		total := func(key, value int, get func(int) (int, bool)) int {
			left, _ := get(2*key + 1)
			right, _ := get(2*key + 2)
			return (value + left + right) % 11
		}
		var totals view
		c.g.Fail(c.g.Update(func() error {
			totals = co.MapValues(c.scope, source.view, func(key, value int) int { return total(key, value, totals.Get) })
			return nil
		}))
		var plain func(key int) (int, bool)
		plain = func(key int) (int, bool) {
			if value, ok := source.view.Get(key); ok {
				return total(key, value, plain), true
			}
			return 0, false
		}
		return &stage{view: totals, want: func() entries { return collect(source.view).derive(func(key, _ int) (int, bool) { return plain(key) }) }}
	},
}

// edits has each kind of small edit.
var edits = map[string]func(c *composition, key, value int){
	"set":    func(c *composition, key, value int) { c.maps[value%2].Set(key, value) },
	"delete": func(c *composition, key, value int) { c.maps[value%2].Delete(key) },
	"own": func(c *composition, key, value int) {
		if len(c.own) > 0 {
			if cell, ok := c.own[value%len(c.own)].Get(key); ok {
				cell.Modify(func(int) int { return value })
			}
		}
	},
}
