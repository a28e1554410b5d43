package kernel

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
)

const values, rules, actions = 4, 12, 4

// A formula reads one cell, and by its value one of two others. Cells are numbered, values first.
type formula struct {
	test, usual, rare int
	fatal             int // the result on which it panics
}

// drawFormula draws one for the cell self. Only its rare source may be a later cell, and so close a cycle.
func drawFormula(random *rand.Rand, self int) formula {
	earlier := min(self, values+rules)
	f := formula{random.IntN(earlier), random.IntN(earlier), random.IntN(values + rules), 1 + random.IntN(40)}
	if f.rare == self {
		f.rare = 0
	}
	return f
}

// A copyOfProgram is a program on the kernel or on the engine, with what it has done in one write.
type copyOfProgram struct {
	get   []func() int
	set   []func(int) error
	runs  [values + rules]int
	acted [][2]int // each action that ran, with its result, or -1 if it failed
}

// eval gives 0 while all the values are 0, and takes no rare source, so a program can always be built.
func (p *copyOfProgram) eval(f formula) int {
	test, source := p.get[f.test](), f.usual
	if test%3 == 1 {
		source = f.rare
	}
	result := (test + p.get[source]()) % 11
	if result == f.fatal {
		panic("fatal")
	}
	return result
}

func (p *copyOfProgram) rule(i int, f formula) func() int {
	return func() int {
		p.runs[i]++
		return p.eval(f)
	}
}

func (p *copyOfProgram) action(i int, f formula) func() {
	return func() {
		p.acted = append(p.acted, [2]int{i, -1})
		p.acted[len(p.acted)-1][1] = p.eval(f)
	}
}

func (p *copyOfProgram) write(i, v int) error {
	p.runs, p.acted = [values + rules]int{}, nil
	return p.set[i](v)
}

func (p *copyOfProgram) state() (all []int) {
	for _, get := range p.get {
		all = append(all, get())
	}
	return all
}

// build makes one random program twice. It counts the runs that the kernel makes inside another.
func build(t *testing.T, random *rand.Rand, pulls *int) (small, full *copyOfProgram) {
	t.Helper()
	small, full = new(copyOfProgram), new(copyOfProgram)
	k, g, depth := New(), cellstest.New(t), 0
	for range values {
		a, b := NewValue(k, 0), cells.NewValue(g, 0)
		small.get, small.set = append(small.get, a.Get), append(small.set, a.Set)
		full.get, full.set = append(full.get, b.Get), append(full.set, b.TrySet)
	}
	for i := values; i < values+rules; i++ {
		f := drawFormula(random, i)
		run := small.rule(i, f)
		rule, err := NewRule(k, func() int {
			*pulls += min(depth, 1)
			depth++
			defer func() { depth-- }()
			return run()
		})
		require.NoError(t, err)
		small.get = append(small.get, rule.Get)
		full.get = append(full.get, cells.NewRule(g, full.rule(i, f)).Get)
	}
	for i := range actions {
		f := drawFormula(random, values+rules)
		require.NoError(t, NewAction(k, small.action(i, f)))
		cells.NewAction(g, full.action(i, f))
	}
	return small, full
}

func TestTheKernelAgreesWithTheEngine(t *testing.T) {
	var commits, rollbacks, cycles, failedActions, pulls int
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		small, full := build(t, random, &pulls)
		for step := range 60 {
			i, v := random.IntN(values), random.IntN(11)
			got, want := small.write(i, v), full.write(i, v)
			where := []any{"seed %d, write %d: the kernel gave %v, the engine %v", seed, step, got, want}
			require.Equal(t, want == nil, got == nil, where...)
			require.Equal(t, full.state(), small.state(), where...)
			require.Equal(t, full.acted, small.acted, where...)

			if want != nil && !errors.Is(want, cells.ErrAfterCommit) {
				rollbacks++ // which rules ran first, and so which failure was met, is left open
				if errors.Is(want, cells.ErrCycle) && got.Error() == "failed: cycle" {
					cycles++
				}
				continue
			}
			require.Equal(t, full.runs, small.runs, where...)
			commits++
			if want != nil {
				failedActions++
			}
		}
	}
	for what, n := range map[string]int{
		"commits": commits, "cycles": cycles, "other rollbacks": rollbacks - cycles, "failed actions": failedActions, "pulls": pulls,
	} {
		t.Log(n, what)
		assert.Greater(t, n, 300, "too few %s to prove much", what)
	}
}

func TestWhatTheKernelLeavesOutIsRefused(t *testing.T) {
	g := New()
	x := NewValue(g, 1)
	double, err := NewRule(g, func() int { return 2 * x.Get() })
	require.NoError(t, err)

	require.ErrorContains(t, double.Set(5), "a rule cannot be set")
	require.ErrorContains(t, NewAction(g, func() { _ = x.Set(5) }), "may only read")
	writer, err := NewRule(g, func() error { return x.Set(5) })
	require.ErrorContains(t, err, "may only read")
	assert.Nil(t, writer)

	assert.Equal(t, 2, double.Get())
	require.NoError(t, x.Set(3))
	assert.Equal(t, 6, double.Get())
}
