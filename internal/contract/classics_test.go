package contract

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

// The classic programs of Trellis and PyCells, with the results they give there.

// A screen collects what actions print.
type screen struct{ lines []string }

func (s *screen) print(args ...any) { s.lines = append(s.lines, fmt.Sprint(args...)) }

// shows checks what was printed since the last check.
func (s *screen) shows(t *testing.T, lines ...string) {
	t.Helper()
	assert.Equal(t, lines, s.lines)
	s.lines = nil
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

type thermometer struct {
	cells.Component
	C, F *cells.WritableRule[float64]
}

func (t *thermometer) define() {
	t.C = cells.NewWritableRule(t, 0, func(float64) float64 { return (t.F.Get() - 32) / 1.8 })
	t.F = cells.NewWritableRule(t, 32, func(float64) float64 { return t.C.Get()*1.8 + 32 })
}

func TestClassic_ThermometerConvertsBothWays(t *testing.T) {
	var out screen
	th := must(cells.Build(newGraph(t), func(th *thermometer) {
		th.define()
		cells.NewAction(th, func() { out.print(th.C.Get(), th.F.Get()) })
		th.C.Set(100)
	}))
	out.shows(t, "100 212")
	th.F.Set(32)
	th.C.Set(-40)
	th.C.Set(-40)
	out.shows(t, "0 32", "-40 -40")
}

type rectangle struct {
	cells.Component
	Left, Top, Width, Height *cells.Value[int]
	Right, Bottom            *cells.Rule[int]
	Show                     *cells.Action
}

func (r *rectangle) String() string {
	return fmt.Sprintf("(%d,%d) to (%d,%d)", r.Left.Get(), r.Top.Get(), r.Right.Get(), r.Bottom.Get())
}

func newRectangle(s cells.Scope, out *screen, opts ...cells.Option) *rectangle {
	return must(cells.Build(s, func(r *rectangle) {
		r.Left, r.Top = cells.NewValue(r, 0), cells.NewValue(r, 0)
		r.Width, r.Height = cells.NewValue(r, 40), cells.NewValue(r, 10)
		r.Right = cells.NewRule(r, func() int { return r.Left.Get() + r.Width.Get() })
		r.Bottom = cells.NewRule(r, func() int { return r.Top.Get() + r.Height.Get() })
		r.Show = cells.NewAction(r, func() { out.print(r) }, opts...)
	}))
}

func TestClassic_RectanglePrintsThroughItsStringMethod(t *testing.T) {
	var out screen
	r := newRectangle(newGraph(t), &out)
	r.Width.Set(17)
	r.Left.Set(25)
	r.Width.Set(17)
	out.shows(t, "(0,0) to (40,10)", "(0,0) to (17,10)", "(25,0) to (42,10)")
	assert.NotImplements(t, (*interface{ Set(int) })(nil), r.Bottom)
}

func TestClassic_OptionalActionIsSilentUntilActivated(t *testing.T) {
	var out screen
	g := newGraph(t)
	r, other := newRectangle(g, &out, cells.Optional()), newRectangle(g, &out, cells.Optional())
	r.Width.Set(17)
	out.shows(t)
	r.Show.Activate()
	r.Top.Set(5)
	other.Top.Set(6)
	out.shows(t, "(0,0) to (17,10)", "(0,5) to (17,15)")
}

func TestClassic_ViewerFollowsWhicheverModelItHolds(t *testing.T) {
	var out screen
	g := newGraph(t)
	first, second := newRectangle(g, &out, cells.Optional()), newRectangle(g, &out, cells.Optional())
	model := cells.NewValue[fmt.Stringer](g, first)
	cells.NewAction(g, func() { out.print(model.Get()) })
	first.Width.Set(1)
	model.Set(second)
	first.Width.Set(2)
	second.Width.Set(3)
	out.shows(t, "(0,0) to (40,10)", "(0,0) to (1,10)", "(0,0) to (40,10)", "(0,0) to (3,10)")
}

func TestClassic_NoiseFilterComparesWithItsPreviousValue(t *testing.T) {
	g := newGraph(t)
	input, threshold := cells.NewValue(g, 0.0), cells.NewValue(g, 5.0)
	filtered := cells.NewRuleFrom(g, 0, func(prev float64) float64 {
		if math.Abs(input.Get()-prev) > threshold.Get() {
			return input.Get()
		}
		return prev
	})
	var got []float64
	for _, step := range []struct {
		cell  *cells.Value[float64]
		value float64
	}{{input, 1}, {input, 6}, {input, 2}, {input, 10}, {threshold, 3}, {input, -3}} {
		step.cell.Set(step.value)
		got = append(got, filtered.Get())
	}
	assert.Equal(t, []float64{0, 6, 6, 6, 10, -3}, got)
}

func TestClassic_RectangleMovesInOneUpdate(t *testing.T) {
	var out screen
	g := newGraph(t)
	r := newRectangle(g, &out)
	require.NoError(t, g.Update(func() error {
		r.Left.Set(3)
		r.Top.Set(4)
		assert.Equal(t, "(0,0) to (40,10)", r.String())
		return nil
	}))
	out.shows(t, "(0,0) to (40,10)", "(3,4) to (43,14)")

	err := g.Update(func() error {
		r.Top.Set(0)
		r.Left.Set(22)
		r.Left.Set(33)
		return nil
	})
	assert.Equal(t, &cells.ConflictError{Cell: "rectangle.Left", First: 22, Second: 33}, err)
	assert.Equal(t, "(3,4) to (43,14)", r.String())
	out.shows(t)
}

func TestClassic_ObserverHearsBeforeSetReturns(t *testing.T) {
	var out screen
	g := newGraph(t)
	v := cells.NewValue(g, 1.0)
	a := cells.NewRule(g, func() float64 { return -(math.Sin(math.Pi/2) + v.Get()) })
	b := cells.NewRule(g, func() float64 { return -10 * a.Get() })
	cells.Observe(g, b, func(c cells.Change[float64]) { out.print(c.Old, c.New, c.First) })
	out.shows(t, "0 20 true")
	v.Set(2)
	out.shows(t, "20 30 false")
}

func TestClassic_FallingRock(t *testing.T) {
	g := newGraph(t)
	time, a := cells.NewValue(g, 0.0), cells.Constant(-9.8)
	velocity := cells.NewRule(g, func() float64 { return a.Get() * time.Get() })
	height := cells.NewRule(g, func() float64 { return 100 + a.Get()*time.Get()*time.Get()/2 })
	time.Set(1)
	assert.InDeltaSlice(t, []float64{-9.8, 95.1}, []float64{velocity.Get(), height.Get()}, 1e-9)
	time.Set(8)
	assert.InDeltaSlice(t, []float64{-78.4, -213.6}, []float64{velocity.Get(), height.Get()}, 1e-9)
}

func TestClassic_MenuItemFollowsTheFocusedSelection(t *testing.T) {
	type textField struct{ selection *cells.Value[string] }
	g := newGraph(t)
	name, city := textField{cells.NewValue(g, "")}, textField{cells.NewValue(g, "Oslo")}
	focus := cells.NewValue[any](g, "a button")
	var out screen
	cells.NewAction(g, func() {
		field, ok := focus.Get().(textField)
		out.print(ok && field.selection.Get() != "")
	})
	focus.Set(name)
	city.selection.Set("Os")
	out.shows(t, "false", "false")
	name.selection.Set("Ada")
	focus.Set(city)
	name.selection.Set("")
	out.shows(t, "true", "true")
}

type counter struct {
	cells.Component
	Text   *cells.Value[string]
	folded *cells.Rule[string]
	cache  func() map[string]int
	scans  int
}

func (c *counter) count(part string) int {
	n, ok := c.cache()[part]
	if !ok {
		c.scans++
		n = strings.Count(c.folded.Get(), part)
		c.cache()[part] = n
	}
	return n
}

func TestClassic_SubstringCounterEmptiesItsCache(t *testing.T) {
	for name, newCache := range map[string]func(*counter) func() map[string]int{
		"by an observer": func(c *counter) func() map[string]int {
			cache := map[string]int{}
			cells.Observe(c, c.Text, func(cells.Change[string]) { clear(cache) })
			return func() map[string]int { return cache }
		},
		"by a rule": func(c *counter) func() map[string]int {
			return cells.NewRule(c, func() map[string]int { c.Text.Get(); return map[string]int{} }).Get
		},
	} {
		t.Run(name, func(t *testing.T) {
			folds := 0
			c := must(cells.Build(newGraph(t), func(c *counter) {
				c.Text = cells.NewValue(c, "The cat, THE hat")
				c.folded = cells.NewRule(c, func() string { folds++; return strings.ToLower(c.Text.Get()) }, cells.Lazy())
				c.cache = newCache(c)
			}))
			assert.Equal(t, []int{2, 2}, []int{c.count("the"), c.count("the")})
			assert.Equal(t, 1, c.scans)
			c.Text.Set("never counted")
			c.Text.Set("The end")
			assert.Equal(t, 1, c.count("the"))
			assert.Equal(t, []int{2, 2}, []int{c.scans, folds})
		})
	}
}

func TestClassic_PentagramRunsEachRuleOnceOnNewValues(t *testing.T) {
	reads := map[string][]string{"B": {"X"}, "C": {"B", "X"}, "A": {"X", "C"}, "H": {"X", "C"}}
	for seed := range uint64(50) {
		var out screen
		g := newGraph(t)
		x := cells.NewValue(g, 1)
		all := map[string]cells.Cell[int]{"X": x}
		require.NoError(t, g.Update(func() error {
			for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(4) {
				name := "ABCH"[i : i+1]
				all[name] = cells.NewRule(g, func() (sum int) {
					for _, source := range reads[name] {
						sum += all[source].Get()
					}
					out.print(name, sum)
					return sum
				})
			}
			return nil
		}))
		out.lines = nil
		x.Set(10)
		assert.ElementsMatch(t, []string{"B10", "C20", "A30", "H30"}, out.lines)
	}
}

func TestClassic_ARuleThatReadsNothingRunsOnce(t *testing.T) {
	g := newGraph(t)
	object := cells.NewRule(g, func() *int { return new(int) })
	first := object.Get()
	cells.NewValue(g, 0).Set(1)
	assert.Same(t, first, object.Get())
}
