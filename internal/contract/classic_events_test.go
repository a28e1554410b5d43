package contract

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
)

// The classic programs that use events.

// A length moves by what its two receivers are sent.
type length struct {
	cells.Component
	More, Less cells.Writable[int]
	Size       *cells.Rule[int]
}

// newLength makes its own receivers where it is given nil.
func newLength(s cells.Scope, size int, more, less cells.Writable[int]) *length {
	return must(cells.Build(s, func(l *length) {
		if l.More, l.Less = more, less; more == nil {
			l.More, l.Less = cells.NewReceiver(l, 0), cells.NewReceiver(l, 0)
		}
		l.Size = cells.NewRuleFrom(l, size, func(prev int) int { return prev + l.More.Get() - l.Less.Get() })
	}))
}

func TestClassic_ReceiversResizeARectangle(t *testing.T) {
	width := newLength(newGraph(t), 20, nil, nil)
	for _, want := range []int{21, 22} {
		width.More.Set(1)
		assert.Equal(t, want, width.Size.Get())
		assert.Zero(t, width.More.Get())
	}
}

type spinner struct {
	up, down cells.Writable[int]
	step     int
}

func (s spinner) increase() { s.up.Set(s.step) }
func (s spinner) decrease() { s.down.Set(s.step) }

func TestClassic_SpinnerAndRectangleShareReceivers(t *testing.T) {
	g := newGraph(t)
	width := newLength(g, 22, nil, nil)
	borrower := spinner{width.More, width.Less, 1}
	borrower.increase()
	assert.Equal(t, 23, width.Size.Get())
	borrower.decrease()
	assert.Equal(t, 22, width.Size.Get())

	lender := spinner{cells.NewReceiver(g, 0), cells.NewReceiver(g, 0), 5}
	height := newLength(g, 30, lender.up, lender.down)
	lender.decrease()
	assert.Equal(t, 25, height.Size.Get())
	lender.increase()
	assert.Equal(t, 30, height.Size.Get())
}

// isNewHigh returns a rule's function: is input above all its earlier values?
func isNewHigh(s cells.Scope, input cells.Cell[float64]) func() bool {
	type record struct {
		high           float64
		isNew, started bool
	}
	state := cells.NewRuleFrom(s, record{}, func(prev record) record {
		if v := input.Get(); !prev.started || v > prev.high {
			return record{v, prev.started, true}
		}
		return record{prev.high, false, true}
	})
	return func() bool { return state.Get().isNew }
}

func report(s cells.Scope, out *screen, newHigh cells.Cell[bool]) {
	cells.NewAction(s, func() {
		if newHigh.Get() {
			out.print("high")
		}
	})
}

func TestClassic_HighDetectorNeedsADiscreteRule(t *testing.T) {
	var plainOut, discreteOut screen
	g := newGraph(t)
	input := cells.NewValue(g, 0.0)
	discrete := cells.NewDiscrete(g, false, isNewHigh(g, input))
	report(g, &plainOut, cells.NewRule(g, isNewHigh(g, input)))
	report(g, &discreteOut, discrete)

	input.Set(7)
	input.Set(9)
	plainOut.shows(t, "high")
	input.Set(3)
	input.Set(16)
	discreteOut.shows(t, "high", "high", "high")

	discrete.Set(true)
	discreteOut.shows(t, "high")
	assert.False(t, discrete.Get())
}

func TestClassic_NewHighTemperatureGrowsTheRectangle(t *testing.T) {
	var out screen
	g := newGraph(t)
	th := must(cells.Build(g, (*thermometer).define))
	newHigh := cells.NewDiscrete(g, false, isNewHigh(g, th.C))
	report(g, &out, newHigh)
	grow := cells.NewDiscrete(g, 0, func() int { return map[bool]int{true: 1}[newHigh.Get()] })
	width, height := newLength(g, 20, grow, cells.NewReceiver(g, 0)), newLength(g, 30, grow, cells.NewReceiver(g, 0))
	cells.NewAction(g, func() { out.print(width.Size.Get(), "x", height.Size.Get()) })
	out.shows(t, "20x30")

	th.F.Set(-40)
	out.shows(t)
	th.F.Set(50)
	assert.InDelta(t, 10, th.C.Get(), 1e-9)
	out.shows(t, "high", "21x31")
}

func TestClassic_LineSplitterFiresOnceForEachLine(t *testing.T) {
	type split struct{ line, rest string }
	g := newGraph(t)
	chunk := cells.NewReceiver(g, "")
	buffer := cells.NewRuleFrom(g, split{}, func(prev split) split {
		text := prev.rest + chunk.Get()
		end := strings.IndexByte(text, '\n') + 1
		if end > 0 {
			g.Repeat()
		}
		return split{text[:end], text[end:]}
	})
	line := cells.NewDiscrete(g, "", func() string { return buffer.Get().line })
	var out screen
	cells.Observe(g, line, func(c cells.Change[string]) { out.print(c.New) })

	chunk.Set("a\na\nb\npar")
	out.shows(t, "a\n", "a\n", "b\n")
	chunk.Set("tial\n")
	out.shows(t, "partial\n")
}
