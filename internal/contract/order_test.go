package contract

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

// A tangle is a few rules that read each other in another order in each round.
// Some have many readers, many constraints or a long chain above them.
type tangle struct {
	round, input *cells.Value[int]
	rules        []cells.Cell[int]
	outlets      []cells.Cell[int] // by rule: itself, or the end of a short chain, which the others read
	reads        [][][]int         // by round and rule
	checks       []func() bool     // that a cell above a rule has followed it
}

// tangleBad is an input that a constraint refuses, and that would break the rules that it guards.
const tangleBad = -1

// Each rule's value is the input, so a round alone changes none.
func newTangle(g *cells.Graph, seed uint64, n int) *tangle {
	random := rand.New(rand.NewPCG(seed, 0))
	x := &tangle{round: cells.NewValue(g, 0), input: cells.NewValue(g, 0)}
	size := 2 + random.IntN(4)
	for range 2 + random.IntN(2) {
		reads, order := make([][]int, size), random.Perm(size)
		for at, i := range order {
			for _, earlier := range order[:at] {
				if random.IntN(2) == 0 {
					reads[i] = append(reads[i], earlier)
				}
			}
		}
		x.reads = append(x.reads, reads)
	}
	for i := range size {
		x.add(g, i, random, n)
	}
	return x
}

func (x *tangle) add(g *cells.Graph, i int, random *rand.Rand, n int) {
	rule := cells.NewRule(g, func() int { return x.compute(i) })
	forbid(g, rule, tangleBad)
	outlet := cells.Cell[int](rule)
	for range random.IntN(6) - 2 {
		outlet = cells.NewRule(g, outlet.Get)
	}
	x.rules, x.outlets = append(x.rules, rule), append(x.outlets, outlet)

	follows := func(c cells.Cell[int], times, plus int) {
		x.checks = append(x.checks, func() bool { return c.Get() == times*(x.input.Get()+plus) })
	}
	switch random.IntN(6) {
	case 0, 1:
		follows(fanOut(g, rule, n), n, 1)
	case 2:
		follows(fanOut(g, chain(g, rule, 1), n), n, 2)
	case 3:
		follows(chain(g, rule, n), 1, n)
	case 4:
		for range n {
			forbid(g, rule, tangleBad)
		}
	}
}

func (x *tangle) compute(i int) int {
	input := x.input.Get()
	if round := x.round.Get(); round > 0 {
		for _, source := range x.reads[round%len(x.reads)][i] {
			if v := x.outlets[source].Get(); v != input || v == tangleBad {
				panic("a source is out of date, or was not guarded")
			}
		}
	}
	return input
}

func TestRulesThatChangeOrderStayRightAndGuarded(t *testing.T) {
	for seed := range uint64(60) {
		g, random := newGraph(t), rand.New(rand.NewPCG(seed, 1))
		var x *tangle
		require.NoError(t, try(g, func() { x = newTangle(g, seed, 20+random.IntN(60)) }))
		turn := func() { x.round.Set(1 + random.IntN(6)) }
		for step := range 30 {
			switch random.IntN(5) {
			case 0:
				batch(t, g, func() { turn(); x.input.Set(step); turn() })
			case 1:
				require.ErrorIs(t, g.Batch(func() error { turn(); turn(); return errRejected }), errRejected)
			case 2:
				require.ErrorIs(t, x.input.TrySet(tangleBad), errRejected, "seed %d: a constraint runs before the readers of its cell", seed)
			case 3:
				require.NoError(t, try(g, func() { turn(); x.input.Set(step) }))
			default:
				turn()
			}
			for _, followed := range x.checks {
				require.True(t, followed(), "seed %d", seed)
			}
		}
	}
}

func TestPulse_AWideRuleThatRisesLeavesAConstraintInItsPlace(t *testing.T) {
	g := newGraph(t)
	x, on := cells.NewValue(g, 1), cells.NewValue(g, 0)
	wide := onOddRounds(g, on, chain(g, cells.NewValue(g, 0), 1).Get)
	fanOut(g, wide, 500)
	floor, n := chain(g, wide, 1), chain(g, x, 3) // equally far from the inputs, once it has risen
	cells.NewConstraint(g, func() error {
		if n.Get() < floor.Get() {
			return errRejected
		}
		return nil
	})
	cells.NewRule(g, func() int { return 100 / n.Get() })
	on.Set(1)
	require.ErrorIs(t, x.TrySet(-3), errRejected)
}
