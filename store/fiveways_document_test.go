package store_test

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
)

// Nearly all is from a string to an int, as each other pair of types costs seconds to compile.
type (
	intView  = collections.View[string, int]
	itemView = collections.View[string, *item]
)

// A document is what TestFiveWaysToOneState draws. Its traits add to the cells that each has.
type document struct {
	cells.Component `json:"-"`

	// These come before their sources, so that restoring in the order of the fields is not enough.
	Rules []*cells.WritableRule[int]
	Views map[string]*itemView

	Inputs        []*cells.Value[int]
	Scores, Bonus *collections.Map[string, int]
	Names         *collections.Set[string]
	Queue         *collections.List[string]
	Chosen        *cells.Value[string]
	Start         *cells.Value[time.Time]
	Memo          *cells.Value[memo]
	Sheet         *sheet.Sheet

	traits  map[string]bool
	numbers []number // what the next rule may read
	shown   map[string]func() any
	changes []func(r *rand.Rand) string // each says what it did
}

type number struct {
	name string
	get  func() int
}

// An item is the component of a key.
type item struct {
	cells.Component `json:"-"`

	Parts  *itemView
	Counts *collections.Map[string, int]
	Qty    *cells.Value[int] // 0 until it is filled in
	Cost   *cells.WritableRule[int]

	nests bool
}

type (
	memo struct {
		signed
		Price pence
		Extra any
	}
	signed struct {
		By string
		At time.Time
	}
	pence struct{ n int }
)

func (p pence) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "%dp", p.n), nil }

func (p *pence) UnmarshalText(text []byte) error {
	_, err := fmt.Sscanf(string(text), "%dp", &p.n)
	return err
}

// documentTraits are built in this order, so the rules come after what they may read.
// A trait with no function changes what the others build.
var documentTraits = []struct {
	name  string
	needs []string
	build func(*document, *rand.Rand)
}{
	{"values", nil, (*document).addValues},
	{"one instant in two zones", []string{"values"}, nil},
	{"sheet", nil, (*document).addSheet},
	{"components", nil, (*document).addComponents},
	{"nested components", []string{"components"}, nil},
	{"rules in components", []string{"components"}, nil},
	{"rules over components", []string{"components"}, nil},
	{"chosen key", []string{"components"}, (*document).addChosenKey},
	{"window of components", []string{"components"}, (*document).addWindowOfComponents},
	{"filter", nil, (*document).addFilter},
	{"window", nil, (*document).addWindow},
	{"groups", nil, (*document).addGroups},
	{"join", nil, (*document).addJoin},
	{"merge", nil, (*document).addMerge},
	{"loops", nil, (*document).addLoop},
	{"lazy loops", nil, (*document).addLazyLoop},
	{"branches", nil, (*document).addBranches},
	{"folds", nil, (*document).addFolds},
	{"lazy branches", []string{"branches"}, nil},
	{"lazy folds", []string{"folds"}, nil},
}

// newDocument builds the same document each time for a seed and a set of traits.
func newDocument(g *cells.Graph, seed uint64, traits map[string]bool) *document {
	r := rand.New(rand.NewPCG(seed, 2))
	return build(cells.Build(g, func(d *document) {
		d.traits, d.Views, d.shown = traits, map[string]*itemView{}, map[string]func() any{}
		d.addBasics()
		for _, trait := range documentTraits {
			if traits[trait.name] && trait.build != nil {
				trait.build(d, r)
			}
		}
	}))
}

func anyKey(r *rand.Rand) string { return string(rune('a' + r.IntN(5))) }

// anyScore has few values, so that there are ties.
func anyScore(r *rand.Rand) int { return 1 + r.IntN(4) }

func (d *document) anyNumber(r *rand.Rand) number { return d.numbers[r.IntN(len(d.numbers))] }

func (d *document) change(fn func(r *rand.Rand) string) { d.changes = append(d.changes, fn) }

// edit makes a few changes, the same each time for a seed and a state.
func (d *document) edit(seed uint64) (did []string) {
	r := rand.New(rand.NewPCG(seed, 3))
	for range 1 + r.IntN(4) {
		did = append(did, d.changes[r.IntN(len(d.changes))](r))
	}
	return did
}

// show reads everything, so it also brings the lazy rules up to date.
func (d *document) show() map[string]string {
	texts := make(map[string]string)
	d.Graph().View(func() {
		for _, name := range slices.Sorted(maps.Keys(d.shown)) {
			texts[name] = fmt.Sprint(d.shown[name]())
		}
	})
	return texts
}

func (d *document) showCell(name string, cell any) { d.shown[name] = func() any { return cell } }

func (d *document) addBasics() {
	d.Scores, d.Bonus = collections.NewMap(d, map[string]int{"c": 3, "a": 3}), collections.NewMap[string, int](d, nil)
	d.Names, d.Queue = collections.NewSet(d, "b"), collections.NewList[string](d)
	d.Chosen, d.Start, d.Memo = cells.NewValue(d, ""), cells.NewValue(d, time.Time{}), cells.NewValue(d, memo{})
	d.Sheet = sheet.New(d)
	for i := range 3 {
		input := cells.NewValue(d, i+1)
		d.Inputs = append(d.Inputs, input)
		d.numbers = append(d.numbers, number{fmt.Sprintf("Inputs[%d]", i), input.Get})
	}
	d.numbers = append(d.numbers, number{"Queue.Len", d.Queue.Len})
	d.showCell("Inputs", d.Inputs)
	d.showCell("Names", d.Names)
	d.showCell("Queue", d.Queue)
	d.showCell("Chosen", d.Chosen)
	d.addScores("Scores", d.Scores)
	d.change(func(r *rand.Rand) string {
		i, n := r.IntN(3), r.IntN(4)
		d.Inputs[i].Set(n)
		return fmt.Sprintf("Inputs[%d]=%d", i, n)
	})
	d.change(func(r *rand.Rand) string {
		at, key := r.IntN(d.Queue.Len()+1), anyKey(r)
		if at < d.Queue.Len() && r.IntN(2) == 0 {
			d.Queue.Delete(at)
			return fmt.Sprintf("Queue.Delete(%d)", at)
		}
		d.Queue.Insert(at, key)
		return fmt.Sprintf("Queue.Insert(%d, %s)", at, key)
	})
	d.change(func(r *rand.Rand) string {
		key := anyKey(r)
		if d.Chosen.Get() == key {
			d.Chosen.Set("")
		}
		d.Names.Remove(key)
		if r.IntN(2) == 0 {
			return fmt.Sprintf("Names.Remove(%s)", key)
		}
		d.Names.Add(key)
		return fmt.Sprintf("Names.Remove(%s) and Add", key)
	})
}

func (d *document) addScores(name string, m *collections.Map[string, int]) {
	d.showCell(name, m)
	d.change(func(r *rand.Rand) string {
		k, j, n := anyKey(r), anyKey(r), anyScore(r)
		_ = d.Graph().Update(func() error { m.Set(k, n); m.Set(j, n); return nil }) // a failure fails the batch
		return fmt.Sprintf("%s[%s]=%[1]s[%[3]s]=%d in one pulse", name, k, j, n)
	})
	d.change(func(r *rand.Rand) string {
		key, n := anyKey(r), anyScore(r)
		old, had := m.Get(key)
		switch how := r.IntN(4); {
		case !had:
			m.Set(key, n)
			return fmt.Sprintf("%s[%s]=%d", name, key, n)
		case how == 0: // it may leave a filter, a window or a group, and come back
			m.Set(key, n)
			m.Set(key, old)
			return fmt.Sprintf("%s[%s]=%d and back", name, key, n)
		case how == 1:
			m.Delete(key)
			m.Set(key, old)
			return fmt.Sprintf("%s.Delete(%s) and back", name, key)
		}
		m.Delete(key)
		return fmt.Sprintf("%s.Delete(%s)", name, key)
	})
}

func (d *document) addValues(*rand.Rand) {
	zones := []*time.Location{time.UTC, time.FixedZone("IST", 19800), time.FixedZone("EST", -18000)}
	anyTime := func(r *rand.Rand) time.Time {
		zone := r.IntN(3)
		instant := zone
		if d.traits["one instant in two zones"] {
			instant = r.IntN(2)
		}
		return time.Unix(2e9+int64(instant), 5).In(zones[zone])
	}
	// A zone's name is not kept, but its offset is.
	clock := cells.NewRule(d, func() string { return d.Start.Get().Format(time.RFC3339Nano) })
	d.showCell("clock", clock)
	d.shown["Start"] = func() any { return d.Start.Get().Format(time.RFC3339Nano) }
	d.shown["Memo"] = func() any {
		m := d.Memo.Get()
		return []any{m.By, m.At.Format(time.RFC3339Nano), m.Price, m.Extra}
	}
	d.change(func(r *rand.Rand) string {
		at := anyTime(r)
		d.Start.Set(at)
		return fmt.Sprint("Start=", at)
	})
	d.change(func(r *rand.Rand) string {
		m := memo{signed{anyKey(r), anyTime(r)}, pence{anyScore(r)}, []any{nil, 7, "x", []int{1}}[r.IntN(4)]}
		d.Memo.Set(m)
		return fmt.Sprint("Memo=", m)
	})
}

func (d *document) addSheet(*rand.Rand) {
	addresses := []string{"A1", "A2", "A3"}
	for _, at := range addresses {
		d.shown[at] = func() any { return []any{d.Sheet.Input(at), d.Sheet.Get(at)} }
	}
	d.numbers = append(d.numbers, number{"len(A3)", func() int { return len(fmt.Sprint(d.Sheet.Get("A3"))) }})
	d.change(func(r *rand.Rand) string {
		at, input := addresses[r.IntN(3)], []string{"", "7", "text", "=A1*20", "=SUM(A1:A2)"}[r.IntN(5)]
		return fmt.Sprintf("%s=%q: %v", at, input, d.Sheet.Set(at, input))
	})
}

func (d *document) newItem(s cells.Scope, value func() int, depth int) *item {
	return build(cells.Build(s, func(it *item) {
		it.Qty = cells.NewValue(it, 0)
		it.Cost = cells.NewWritableRule(it, 0, func(int) int {
			if !d.traits["rules in components"] {
				return 0
			}
			if it.Qty.Get()%2 == 0 {
				return value()
			}
			return 10 * d.Inputs[0].Get()
		})
		it.nests = d.traits["nested components"] && depth < 2
		var counts map[string]int
		if it.nests {
			counts = map[string]int{"a": 1}
		}
		it.Counts = collections.NewMap(it, counts)
		it.Parts = d.itemsOf(it, it.Counts, depth+1)
	}))
}

func (d *document) itemsOf(s cells.Scope, source collections.Source[string, int], depth int) *itemView {
	return collections.Components(s, source, func(s cells.Scope, _ string, value cells.Cell[int]) *item {
		return d.newItem(s, value.Get, depth)
	})
}

func showItems(items *itemView) (texts []string) {
	for key, it := range items.All() {
		text := fmt.Sprintf("%s:%v*%v", key, it.Qty, it.Cost)
		if it.nests {
			text += fmt.Sprint(" ", it.Counts, showItems(it.Parts))
		}
		texts = append(texts, text)
	}
	return texts
}

// editItem changes one of the items, or something inside it.
func editItem(path string, items *itemView, r *rand.Rand) string {
	keys := slices.Sorted(items.Keys())
	if len(keys) == 0 {
		return path + " is empty"
	}
	key, part, n := keys[r.IntN(len(keys))], anyKey(r), anyScore(r)
	it, _ := items.Get(key)
	path += "[" + key + "]"
	switch how := r.IntN(6); {
	case how == 0:
		it.Cost.Set(n)
		return fmt.Sprintf("%s.Cost=%d", path, n)
	case how == 1 && it.nests:
		it.Counts.Delete(part)
		return fmt.Sprintf("%s.Counts.Delete(%s)", path, part)
	case how == 2 && it.nests:
		it.Counts.Set(part, n)
		return fmt.Sprintf("%s.Counts[%s]=%d, %s", path, part, n, editItem(path+".Parts", it.Parts, r))
	case how == 3 && it.nests:
		return editItem(path+".Parts", it.Parts, r)
	}
	it.Qty.Set(n)
	return fmt.Sprintf("%s.Qty=%d", path, n)
}

// addView makes the items part of the state.
func (d *document) addView(name string, items *itemView, r *rand.Rand) {
	d.Views[name] = items
	d.shown[name] = func() any { return showItems(items) }
	for range 3 { // thrice as likely, or keys would mostly go before there is anything to lose
		d.change(func(r *rand.Rand) string { return editItem(name, items, r) })
	}
	if !d.traits["rules over components"] {
		return
	}
	kept := r.IntN(2) // if 1, it folds
	// A lazy fold counts its runs, and an undo that moves a key may wake it where the edit did not; see docs/undo.md.
	lazy := r.IntN(2) == 0 && kept == 0
	d.addRule(fmt.Sprintf("%d*prev + sum of %s", kept, name), lazy, 0, func(prev int) int {
		sum := kept * prev
		for _, it := range items.All() {
			sum += it.Qty.Get()
		}
		return sum % 97
	})
}

func (d *document) addComponents(r *rand.Rand) {
	items := collections.Components(d, d.Names, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) *item {
		return d.newItem(s, d.Inputs[1].Get, 0)
	})
	d.addView("items", items, r)
	d.change(func(r *rand.Rand) string { return d.addAndFill(anyKey(r), anyScore(r)) })
}

func (d *document) addAndFill(key string, qty int) string {
	d.Names.Add(key)
	it, _ := d.Views["items"].Get(key)
	it.Qty.Set(qty)
	return fmt.Sprintf("Names.Add(%s), items[%[1]s].Qty=%d", key, qty)
}

// addChosenKey adds a rule that fails on a half-made state. The edits never make one.
func (d *document) addChosenKey(*rand.Rand) {
	items := d.Views["items"]
	d.showCell("chosen Qty", cells.NewRule(d, func() int {
		key := d.Chosen.Get()
		if key == "" {
			return 0
		}
		it, ok := items.Get(key)
		if !ok || it.Qty.Get() == 0 {
			panic("a rule saw the chosen key " + key + " before it was filled in")
		}
		return it.Qty.Get()
	}))
	d.change(func(r *rand.Rand) string {
		key := anyKey(r)
		did := d.addAndFill(key, anyScore(r))
		d.Chosen.Set(key)
		return did + ", Chosen=" + key
	})
}

func highestFirst(a, b int) int { return cmp.Compare(b, a) }

// topOf returns a top list, whose length is an input.
func (d *document) topOf(source collections.Source[string, int]) *collections.SortedView[string, int] {
	return collections.Window(d, collections.Sorted(d, source, highestFirst), func() (int, int) { return 0, d.Inputs[2].Get() })
}

// digits writes b after a, and keeps the first nine digits. It is associative, and does not commute.
func digits(a, b int) int {
	text := strconv.Itoa(a) + strconv.Itoa(b)
	n, _ := strconv.Atoi(text[:min(9, len(text))])
	return n
}

// showInAnyOrder shows a view whose loop is in order of appearance, and two things that must not depend on that.
func (d *document) showInAnyOrder(name string, view *intView) {
	d.shown[name] = func() any { return maps.Collect(view.All()) }
	d.showCell("top of "+name, d.topOf(view))
	d.showCell("digits of "+name, collections.Reduce(d, view, 0, digits))
}

// addWindowOfComponents adds components whose keys depend on what is inside others.
func (d *document) addWindowOfComponents(r *rand.Rand) {
	quantities := collections.MapValues(d, d.Views["items"], func(_ string, it *item) int { return it.Qty.Get() })
	d.addView("most", d.itemsOf(d, d.topOf(quantities), 1), r)
}

func (d *document) addFilter(r *rand.Rand) {
	high := collections.Filter(d, d.Scores, func(_ string, n int) bool { return n > d.Inputs[1].Get()%3 })
	d.showCell("digits of high", collections.Reduce(d, high, 0, digits))
	d.addView("high", d.itemsOf(d, high, 1), r)
	d.change(func(r *rand.Rand) string {
		keys := slices.Collect(high.Keys())
		if len(keys) == 0 {
			return "high is empty"
		}
		key := keys[r.IntN(len(keys))]
		old, _ := high.Get(key)
		d.Scores.Set(key, 0)
		d.Scores.Set(key, old)
		return fmt.Sprintf("Scores[%s]=0 and back", key)
	})
}

func (d *document) addWindow(r *rand.Rand) {
	d.addView("top", d.itemsOf(d, d.topOf(d.Scores), 1), r)
	d.change(func(*rand.Rand) string {
		length := d.Inputs[2].Get()
		d.Inputs[2].Set(0)
		d.Inputs[2].Set(length)
		return "Inputs[2]=0 and back"
	})
}

func (d *document) addGroups(r *rand.Rand) {
	groups := collections.GroupBy(d, d.Scores, func(_ string, n int) string { return strconv.Itoa(n) })
	d.shown["groups"] = func() any { return maps.Collect(groups.All()) }
	sizes := collections.MapValues(d, groups, func(_ string, group *intView) int { return group.Len() })
	d.showInAnyOrder("sizes", sizes)
	d.addView("largest", d.itemsOf(d, d.topOf(sizes), 1), r)
	each := collections.Components(d, groups, func(s cells.Scope, _ string, group cells.Cell[*intView]) *item {
		return d.newItem(s, func() int { return group.Get().Len() }, 1)
	})
	d.addView("each", each, r)
	d.shown["each"] = func() any { return slices.Sorted(slices.Values(showItems(each))) }
}

func (d *document) addBonus() {
	if d.shown["Bonus"] == nil {
		d.addScores("Bonus", d.Bonus)
	}
}

func (d *document) addJoin(*rand.Rand) {
	d.addBonus()
	labels := func(_ string, n int) []string { return []string{strconv.Itoa(n), strconv.Itoa(n / 2)} }
	left := collections.Index(d, d.Scores, labels)
	d.shown["index"] = func() any { return maps.Collect(left.All()) }
	d.showInAnyOrder("labels", collections.MapValues(d, left, func(_ string, group *intView) int { return group.Len() }))
	pairs := collections.Join(d, left, collections.Index(d, d.Bonus, labels), func(a, b int) (int, bool) { return max(a, b), a+b != 5 })
	d.shown["pairs"] = func() any { return maps.Collect(pairs.All()) }
	d.showCell("top of pairs", collections.Window(d, collections.Sorted(d, pairs, highestFirst), func() (int, int) { return 0, 3 }))
	d.showCell("digits of pairs", collections.Reduce(d, pairs, 0, digits))
}

func (d *document) addMerge(*rand.Rand) {
	d.addBonus()
	merged := collections.Merge(d, d.Scores, d.Bonus)
	d.showInAnyOrder("merged", merged)
	// Keys with one score yield the same key, and the value tells which has won.
	d.showInAnyOrder("winners", collections.FlatMap(d, merged, func(key string, n int) iter.Seq2[string, int] {
		return maps.All(map[string]int{strconv.Itoa(n): 1 + int(key[0]-'a')})
	}))
}

// addRule adds a writable rule, which later ones may read.
func (d *document) addRule(formula string, lazy bool, initial int, fn func(prev int) int) *cells.WritableRule[int] {
	name := fmt.Sprintf("Rules[%d]", len(d.Rules))
	var opts []cells.Option
	if lazy {
		opts, formula = append(opts, cells.Lazy()), "lazy "+formula
	}
	rule := cells.NewWritableRule(d, initial, fn, opts...)
	d.Rules = append(d.Rules, rule)
	d.numbers = append(d.numbers, number{name, rule.Get})
	d.showCell(name+" ("+formula+")", rule)
	d.change(func(r *rand.Rand) string {
		// A rule that is set keeps the sources of its last run, so a lazy one must first catch up with its condition.
		rule.Get()
		n := r.IntN(50)
		rule.Set(n)
		return fmt.Sprintf("%s=%d", name, n)
	})
	return rule
}

// addLoop adds rules that read each other, and never agree. The first also reads a number from outside.
func (d *document) addLoop(r *rand.Rand) {
	ring, outside := make([]*cells.WritableRule[int], 2+r.IntN(2)), d.anyNumber(r)
	ring[0] = d.addRule("last of its loop + "+outside.name, false, 0, func(int) int { return (outside.get() + ring[len(ring)-1].Get()) % 97 })
	for i := 1; i < len(ring); i++ {
		ring[i] = d.addRule("the one before + 1", false, 0, func(int) int { return ring[i-1].Get() + 1 })
	}
}

// addLazyLoop adds two rules that agree, as otherwise it would matter which is read first.
func (d *document) addLazyLoop(r *rand.Rand) {
	var low, high *cells.WritableRule[int]
	low = d.addRule("the next - 1", true, 0, func(int) int { return high.Get() - 1 })
	high = d.addRule("the one before + 1", r.IntN(2) == 0, 1, func(int) int { return low.Get() + 1 })
}

func (d *document) addBranches(r *rand.Rand) {
	for range 2 + r.IntN(3) {
		condition, even, odd := d.anyNumber(r), d.anyNumber(r), d.anyNumber(r)
		formula := fmt.Sprintf("%s if %s is even, or else %s + 1", even.name, condition.name, odd.name)
		d.addRule(formula, d.traits["lazy branches"] && r.IntN(3) > 0, 0, func(int) int {
			if condition.get()%2 == 0 {
				return even.get()
			}
			return odd.get() + 1
		})
	}
}

func (d *document) addFolds(r *rand.Rand) {
	for range 1 + r.IntN(3) {
		source := d.anyNumber(r)
		d.addRule("2*prev + "+source.name, d.traits["lazy folds"] && r.IntN(3) > 0, 1, func(prev int) int { return (2*prev + source.get()) % 97 })
	}
}
