package collections_test

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

var errRejected = errors.New("rejected")

// entries is the plain form of a map, in order.
type entries [][2]int

func (es entries) find(key int) int {
	return slices.IndexFunc(es, func(e [2]int) bool { return e[0] == key })
}

func (es entries) derive(fn func(k, v int) (int, bool)) (out entries) {
	for _, e := range es {
		if v, keep := fn(e[0], e[1]); keep {
			out = append(out, [2]int{e[0], v})
		}
	}
	return out
}

func (es entries) fold(start int, fn func(total, v int) int) int {
	for _, e := range es {
		start = fn(start, e[1])
	}
	return start
}

func collect(v *collections.View[int, int]) entries { return listed(v.All()) }

func listed(all iter.Seq2[int, int]) (es entries) {
	for k, value := range all {
		es = append(es, [2]int{k, value})
	}
	return es
}

// A world is a graph under random edits, some of which are rolled back.
type world struct {
	*testing.T
	*rand.Rand
	g      *cells.Graph
	doom   *cells.Value[bool]
	checks []func()
	reads  []func()
}

func forSeeds(t *testing.T, test func(w *world)) {
	t.Helper()
	for seed := range uint64(map[bool]int{true: 2, false: 10}[testing.Short()]) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w := &world{T: t, Rand: rand.New(rand.NewPCG(seed, 0)), g: cellstest.New(t)}
			w.doom = cells.NewValue(w.g, false)
			// This is above every view, so they have all run when it objects.
			var late cells.Cell[bool] = w.doom
			for range 40 {
				late = cells.NewRule(w.g, late.Get)
			}
			cells.NewConstraint(w.g, func() error { return map[bool]error{true: errRejected}[late.Get()] })
			test(w)
		})
	}
}

// holds checks after each step that read gives what plain does, both from outside
// and in an action, which must have run exactly when that changed if exact is set.
func holds[T any](w *world, name string, exact bool, read, plain func() T) {
	var seen T
	runs, last := 0, plain()
	cells.NewAction(w.g, func() { seen, runs = read(), runs+1 })
	runs, w.reads = 0, append(w.reads, func() { read() })
	w.checks = append(w.checks, func() {
		want := plain()
		require.Equal(w, want, read(), name)
		require.Equal(w, want, seen, "%s, in an action", name)
		if exact {
			require.Equal(w, fmt.Sprint(want) != fmt.Sprint(last), runs == 1, "%s wakes its reader", name)
		}
		last, runs = want, 0
	})
}

// keeps takes a snapshot after each step, and checks at the end that none has changed.
func keeps(w *world, name string, take func() (read func() string)) {
	w.checks = append(w.checks, func() {
		read := take()
		was := read()
		w.Cleanup(func() { assert.Equal(w, was, read(), "an old snapshot of %s", name) })
	})
}

// step makes some edits in one transaction, and reports whether that committed.
func (w *world) step(edit func()) bool {
	doomed := w.IntN(4) == 0
	edits := func() {
		for range 1 + w.IntN(4)*w.IntN(4) {
			edit()
		}
	}
	if w.IntN(6) == 0 {
		require.NoError(w, w.g.WhatIf(func() error { edits(); return nil }, func() {
			for _, read := range w.reads {
				read()
			}
		}))
		return false
	}
	err := w.g.Update(func() error {
		w.doom.Set(doomed)
		edits()
		return nil
	})
	require.Equal(w, doomed, errors.Is(err, errRejected), "%v", err)
	require.Equal(w, doomed, err != nil, "%v", err)
	return !doomed
}

func (w *world) check() {
	for _, check := range w.checks {
		check()
	}
}

// holdsView checks every way of reading a view.
func holdsView(w *world, name string, v *collections.View[int, int], plain func() entries) {
	holds(w, name, false, func() entries { return collect(v) }, plain)
	holds(w, name+" Len", true, v.Len, func() int { return len(plain()) })
	holds(w, name+" Keys", false, func() []int { return slices.Collect(v.Keys()) }, func() (keys []int) {
		for _, e := range plain() {
			keys = append(keys, e[0])
		}
		return keys
	})
	for key := range 3 {
		holds(w, name+" Has", true, func() bool { return v.Has(key) }, func() bool { return plain().find(key) >= 0 })
		holds(w, name+" Get", true, func() string { return fmt.Sprint(v.Get(key)) }, func() string {
			if es := plain(); es.find(key) >= 0 {
				return fmt.Sprint(es[es.find(key)][1], true)
			}
			return "0 false"
		})
	}
	holds(w, name+" Sum", true, collections.Sum(w.g, v).Get, func() int { return plain().fold(0, func(a, b int) int { return a + b }) })
	text := collections.MapValues(w.g, v, func(k, _ int) string { return fmt.Sprint(k, " ") })
	holds(w, name+" Reduce", true, collections.Reduce(w.g, text, "", func(a, b string) string { return a + b }).Get, func() (s string) {
		for _, e := range plain() {
			s += fmt.Sprint(e[0], " ")
		}
		return s
	})

	holds(w, name+" Snapshot", false, func() entries { return listed(v.Snapshot().All()) }, plain)
	keeps(w, name, func() func() string {
		snapshot := v.Snapshot()
		return func() string { return describe(snapshot) }
	})

	mirror := maps.Collect(v.All())
	cells.NewAction(w.g, func() {
		for _, c := range v.Changes() {
			old, had := mirror[c.Key]
			require.Equal(w, []any{old, had}, []any{c.Old, c.Kind != collections.Added}, name)
			if mirror[c.Key] = c.New; c.Kind == collections.Deleted {
				delete(mirror, c.Key)
			}
		}
	})
	w.checks = append(w.checks, func() { require.Equal(w, maps.Collect(v.All()), mirror, "%s Changes", name) })
}

func TestMapsAndViewsMatchARecomputation(t *testing.T) {
	forSeeds(t, func(w *world) {
		keys := []int{4, 12, 40}[w.IntN(3)]
		plain := entries{{1, 1}, {2, 2}}
		m, factor := collections.NewMap(w.g, map[int]int{2: 2, 1: 1}), cells.NewValue(w.g, 1)
		scale := func(k, v int) int {
			if k%4 != 0 {
				return v * factor.Get()
			}
			return v
		}
		keep := func(k, v int) bool { return v%3 != 0 || k%2 == 0 && factor.Get() > 1 }
		plainKept := func(es entries) entries { return es.derive(func(k, v int) (int, bool) { return v, keep(k, v) }) }
		plainScaled := func() entries { return plain.derive(func(k, v int) (int, bool) { return scale(k, v), true }) }
		plainSorted := func() entries {
			return slices.SortedStableFunc(slices.Values(plainScaled()), func(a, b [2]int) int { return a[1] - b[1] })
		}
		scaled := collections.MapValues(w.g, m, scale)
		sorted := collections.Sorted(w.g, scaled, cmp.Compare)
		holdsView(w, "map", m.View, func() entries { return plain })
		holdsView(w, "MapValues", scaled, plainScaled)
		holdsView(w, "Filter", collections.Filter(w.g, scaled, keep), func() entries { return plainKept(plainScaled()) })
		holdsView(w, "Sorted", sorted.View, plainSorted)
		holdsView(w, "Filter of Sorted", collections.Filter(w.g, sorted, keep), func() entries { return plainKept(plainSorted()) })
		for rank := range 3 {
			holds(w, "At", false, func() (e [2]int) {
				if rank < sorted.Len() {
					e[0], e[1] = sorted.At(rank)
				}
				return e
			}, func() [2]int { return append(plainSorted(), entries{{}, {}, {}}...)[rank] })
			holds(w, "From", false, func() entries { return listed(sorted.From(rank)) }, func() entries {
				es := plainSorted()
				return append(entries(nil), es[min(rank, len(es)):]...)
			})
			key, least := rank, 3*rank
			holds(w, "Rank", false, func() int {
				if rank, ok := sorted.Rank(key); ok {
					return rank
				}
				return -1
			}, func() int { return plainSorted().find(key) })
			holds(w, "Search", false, func() int { return sorted.Search(func(v int) bool { return v >= least }) }, func() int {
				return len(plainSorted().derive(func(_, v int) (int, bool) { return v, v < least }))
			})
		}

		byRest := collections.Index(w.g, sorted, func(_, v int) []int { return []int{v % 5} })
		holdsView(w, "Group", byRest.Group(w.g, 1), func() entries {
			return plainSorted().derive(func(_, v int) (int, bool) { return v, v%5 == 1 })
		})
		term := func(k, v int) (int, int) { return k % 3, scale(k, v) }
		for name, totals := range map[string]*collections.View[int, int]{
			"SumBy":    collections.SumBy(w.g, m, term),
			"ReduceBy": collections.ReduceBy(w.g, m, term, func(a, b int) int { return a + b }),
		} {
			holds(w, name, true, func() string { return fmt.Sprint(totals.Get(1)) }, func() string {
				members := plainScaled().derive(func(k, v int) (int, bool) { return v, k%3 == 1 })
				return fmt.Sprint(members.fold(0, func(a, b int) int { return a + b }), len(members) > 0)
			})
		}

		groups := collections.GroupBy(w.g, sorted, func(_, v int) int { return (v + factor.Get()) % 3 })
		alive := 0
		parts := collections.Components(w.g, groups,
			func(s cells.Scope, _ int, group cells.Cell[*collections.View[int, int]]) cells.Cell[entries] {
				alive++
				s.OnDispose(func() { alive-- })
				kept := collections.Filter(s, group.Get(), keep)
				return cells.NewRule(s, func() entries { return collect(kept) })
			})
		holds(w, "GroupBy", false, func() map[int]entries {
			all := map[int]entries{}
			for name, part := range parts.All() {
				all[name] = part.Get()
			}
			return all
		}, func() map[int]entries {
			all := map[int]entries{}
			for _, e := range plainSorted() {
				name := (e[1] + factor.Get()) % 3
				all[name] = append(all[name], plainKept(entries{e})...)
			}
			return all
		})

		for range 60 {
			next, nextFactor := slices.Clone(plain), 1+w.IntN(3)
			if w.step(func() {
				key, value := w.IntN(keys), w.IntN(7)
				switch i, choice := next.find(key), w.IntN(100); {
				case choice == 0:
					m.Clear()
					next = nil
				case choice < 8:
					factor.Set(nextFactor)
				case choice < 35:
					if m.Delete(key); i >= 0 {
						next = slices.Delete(next, i, i+1)
					}
				case i >= 0:
					m.Set(key, value)
					next[i][1] = value
				default:
					m.Set(key, value)
					next = append(next, [2]int{key, value})
				}
			}) {
				plain = append(entries(nil), next...)
			}
			w.check()
			require.Equal(w, groups.Len(), alive)
		}
	})
}

func TestSetsMatchARecomputation(t *testing.T) {
	forSeeds(t, func(w *world) {
		plain, set, size := []int{3, 1}, collections.NewSet(w.g, 3, 1, 3), 2
		holds(w, "All", false, func() []int { return slices.Collect(set.All()) }, func() []int { return plain })
		holds(w, "Has", true, func() bool { return set.Has(1) }, func() bool { return slices.Contains(plain, 1) })
		holds(w, "Snapshot", false, func() []int { return slices.Collect(set.Snapshot().All()) }, func() []int { return plain })
		keeps(w, "the set", func() func() string {
			snapshot := set.Snapshot()
			return func() string { return fmt.Sprint(slices.Collect(snapshot.All()), snapshot.Len(), snapshot.Has(1)) }
		})
		holds(w, "Count", true, collections.Count(w.g, set).Get, func() int { return len(plain) })
		cells.NewAction(w.g, func() {
			added, removed := set.Changes()
			size += len(added) - len(removed)
		})
		for range 60 {
			next := slices.Clone(plain)
			if w.step(func() {
				if item := w.IntN(6); w.IntN(2) == 0 {
					set.Remove(item)
					next = slices.DeleteFunc(next, func(n int) bool { return n == item })
				} else if set.Add(item); !slices.Contains(next, item) {
					next = append(next, item)
				}
			}) {
				plain = append([]int(nil), next...)
			}
			w.check()
			require.Len(w, plain, size)
		}
	})
}

func TestListsMatchARecomputation(t *testing.T) {
	forSeeds(t, func(w *world) {
		plain, list, mirror := []int{5}, collections.NewList(w.g, 5), []int{5}
		holds(w, "String", false, list.String, func() string { return fmt.Sprint(plain) })
		holds(w, "Len", true, list.Len, func() int { return len(plain) })
		for i := range 4 {
			holds(w, "At", false, func() int {
				if i >= list.Len() {
					return -1
				}
				return list.At(i)
			}, func() int { return append(slices.Clone(plain), -1, -1, -1, -1)[i] })
		}
		cells.NewAction(w.g, func() {
			for _, s := range list.Changes() {
				require.Equal(w, fmt.Sprint(mirror[s.At:s.At+len(s.Removed)]), fmt.Sprint(s.Removed))
				mirror = slices.Replace(mirror, s.At, s.At+len(s.Removed), s.Inserted...)
			}
		})
		for range 100 {
			next := slices.Clone(plain)
			if w.step(func() {
				switch i, item, choice := w.IntN(len(next)+1), w.IntN(4), w.IntN(12); {
				case choice == 0:
					list.SortFunc(cmp.Compare)
					slices.Sort(next)
				case choice == 1:
					list.Reverse()
					slices.Reverse(next)
				case choice == 2:
					list.Append(item, 1)
					next = append(next, item, 1)
				case choice < 5 || i == len(next):
					list.Insert(i, item)
					next = slices.Insert(next, i, item)
				case choice < 7:
					list.SetAt(i, item)
					next[i] = item
				default:
					list.Delete(i)
					next = slices.Delete(next, i, i+1)
				}
			}) {
				plain = next
			}
			w.check()
			require.Equal(w, fmt.Sprint(plain), fmt.Sprint(mirror))
		}
	})
}
