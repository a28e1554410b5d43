package formula

import "iter"

var aggregates = table{
	"SUM":     overNumbers((*total).sum),
	"AVERAGE": overNumbers((*total).average),
	"MIN":     overNumbers((*total).min),
	"MAX":     overNumbers((*total).max),
	"COUNT":   overNumbers((*total).numbers),
	"COUNTA":  fn("r*r", countAll),
	"PRODUCT": fn("r*r", product),
}

// fewCells is how many numbers are added one by one, with Excel's own rounding. More are added
// exactly, and rounded once, so that the sum does not depend on how a sheet has grouped them.
const fewCells = 64

// A total takes in the arguments of an aggregate, in order.
type total struct {
	Tally
	before, last float64 // one by one, the sum is before+last
	failed       Value   // the first error
}

// add skips text and booleans.
func (t *total) add(v Value) {
	if v.Kind == Number {
		t.Tally = t.Merge(TallyOf(Entry{Value: v}))
		t.before, t.last = t.before+t.last, v.Number
	} else if v.Kind == Error && t.failed.Kind != Error {
		t.failed = v
	}
}

// addGrid reads a reference or an array.
func (t *total) addGrid(g grid) {
	if part, ok := g.tally(); ok && (part.count > fewCells || part.InCycle()) {
		if f := part.failed; f != nil {
			t.add(g.counted(Entry{f.hard.Row - g.area.Top, f.hard.Col - g.area.Left, f.hard.Value}))
			t.add(f.soft.Value)
		}
		t.Tally, t.last = t.Merge(part), part.last.n
		return
	}
	for entry := range g.all() {
		t.add(g.counted(entry))
	}
}

func (g grid) tally() (t Tally, ok bool) {
	if g.isReference() {
		if t, ok = g.e.env.Tally(g.area); ok && t.failed != nil {
			g.e.note(t.failed.hard.Value)
		}
	}
	return t, ok
}

func (t *total) or(n float64) Value {
	if t.failed.Kind == Error {
		return t.failed
	}
	return NumberOf(n)
}

func (t *total) added() float64 {
	if t.count <= fewCells {
		return finalSum(t.before, t.last)
	}
	if finalSum(t.Tally.sum-t.last, t.last) == 0 {
		return 0
	}
	return t.Tally.sum
}

func (t *total) sum() Value     { return t.or(t.added()) }
func (t *total) min() Value     { return t.or(t.least) }
func (t *total) max() Value     { return t.or(t.most) }
func (t *total) numbers() Value { return NumberOf(float64(t.count)) }

func (t *total) average() Value {
	if t.count == 0 && t.failed.Kind != Error {
		return ErrorOf(Div0, "there are no numbers to average")
	}
	return t.or(t.added() / float64(t.count))
}

// totalOf takes in some values, as if they stood in cells.
func totalOf(values iter.Seq[Value]) *total {
	t := new(total)
	for v := range values {
		t.add(v)
	}
	return t
}

// overNumbers skips text and booleans that stand in cells, and converts those that are given directly.
func overNumbers(result func(*total) Value) *function {
	return fn("r*r", func(a args) Value {
		var t total
		for i, o := range a.operands {
			if o.isReference() || o.array != nil {
				t.addGrid(a.grid(i))
			} else {
				t.add(a.toNumber(o.value))
			}
		}
		return result(&t)
	})
}

// Aggregate returns the formula that applies SUM, AVERAGE, MIN, MAX or COUNT to an area.
func Aggregate(function string, a Area) Formula { return Formula{&call{builtIn[function], []expr{a}}} }

func countAll(a args) Value {
	count := 0
	for i := range a.len() {
		if t, ok := a.grid(i).tally(); ok {
			count += int(t.Filled)
		} else {
			a.each(i, i+1, func(Value, bool) { count++ })
		}
	}
	return NumberOf(float64(count))
}

func product(a args) Value {
	numbers, failed := a.numbers(0, a.len())
	if failed.Kind == Error {
		return failed
	}
	return productOf(numbers)
}

func productOf(numbers []float64) Value {
	result := float64(min(len(numbers), 1))
	for _, n := range numbers {
		result *= n
	}
	return NumberOf(result)
}
