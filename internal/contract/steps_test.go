package contract

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
)

// These tests count the engine's steps, so they check growth without a clock.

// A scene builds a graph of size n, and returns the work to count, given the round.
type scene func(g *cells.Graph, n int) (work func(round int))

// steps returns what some rounds of the work take, once the graph has found its shape.
func (s scene) steps(n, warmUp, rounds int) int {
	g := cells.New()
	work, engine := s(g, n), access.Graph(g)
	for i := range warmUp {
		work(1 + i)
	}
	before := engine.Steps()
	for i := range rounds {
		work(1 + warmUp + i)
	}
	return int(engine.Steps() - before)
}

// fanOut makes n rules that read c, and returns one that reads them all.
func fanOut(g *cells.Graph, c cells.Cell[int], n int, opts ...cells.Option) cells.Cell[int] {
	middle := make([]cells.Cell[int], n)
	for i := range middle {
		middle[i] = chain(g, c, 1, opts...)
	}
	end := cells.NewRule(g, func() (sum int) {
		for _, c := range middle {
			sum += c.Get()
		}
		return sum
	}, opts...)
	end.Get()
	return end
}

// onOddRounds returns a rule that calls read whenever x is odd, and is always 0.
func onOddRounds(g *cells.Graph, x cells.Cell[int], read func() int) cells.Cell[int] {
	return cells.NewRule(g, func() int {
		if x.Get()%2 == 1 {
			read()
		}
		return 0
	})
}

// swappers returns two rules that take turns to read each other, as x counts up.
func swappers(g *cells.Graph, x cells.Cell[int]) (swap [2]cells.Cell[int]) {
	swap[0] = onOddRounds(g, x, func() int { return swap[1].Get() })
	swap[1] = onOddRounds(g, chain(g, x, 1), swap[0].Get)
	return swap
}

// bystanders has work that affects a few cells, beside n that it does not.
var bystanders = map[string]scene{
	"a rule with many readers switches between a deep and a shallow source": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		fanOut(g, onOddRounds(g, x, chain(g, cells.NewValue(g, 0), 20).Get), n)
		return x.Set
	},
	"a rule with many readers pulls": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		fanOut(g, onOddRounds(g, x, chain(g, x, 20, cells.Lazy()).Get), n)
		return x.Set
	},
	"a rule with many readers is pulled": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		wide := onOddRounds(g, chain(g, x, 5), x.Get)
		fanOut(g, wide, n)
		onOddRounds(g, x, wide.Peek)
		return x.Set
	},
	"a Peek of a deep cell": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		onOddRounds(g, x, chain(g, cells.NewValue(g, 0), n).Peek)
		return x.Set
	},
	"a Peek of a wide cell": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		onOddRounds(g, x, fanOut(g, cells.NewValue(g, 0), n).Peek)
		return x.Set
	},
	"a Peek of a wide lazy cell": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		onOddRounds(g, x, fanOut(g, cells.NewValue(g, 0), n, cells.Lazy()).Peek)
		return x.Set
	},
	"a new read of a deep cell": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		onOddRounds(g, x, chain(g, cells.NewValue(g, 0), n).Get)
		return x.Set
	},
	"a new read of a wide cell": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		onOddRounds(g, x, fanOut(g, cells.NewValue(g, 0), n).Get)
		return x.Set
	},
	"a reader of a wide and deep cell comes and goes": func(g *cells.Graph, n int) func(int) {
		end := chain(g, cells.NewValue(g, 0), n)
		fanOut(g, end, n)
		return func(int) { cells.NewRule(g, end.Get).Dispose() }
	},
	"rules swap direction under a large graph": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		swap := swappers(g, x)
		chain(g, fanOut(g, cells.NewRule(g, func() int { return swap[0].Get() + swap[1].Get() }), n), n)
		return x.Set
	},
	"a write beside components of a filter": func(g *cells.Graph, n int) func(int) { // each is pulled past the filter's parts
		x, far := cells.NewValue(g, 0), chain(g, cells.NewValue(g, 0), 5)
		keys := collections.NewSet(g, rand.New(rand.NewPCG(1, 1)).Perm(n)...)
		shown := collections.Filter(g, keys, func(int, struct{}) bool { return far.Get() > 0 })
		collections.Components(g, shown, func(s cells.Scope, key int, _ cells.Cell[struct{}]) int {
			if key == 0 {
				cells.NewRule(s, x.Get)
			}
			return key
		})
		return x.Set
	},
	"a write under lazy rules that are stale already": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		fanOut(g, chain(g, x, 1, cells.Lazy()), n, cells.Lazy())
		return x.Set
	},
	"a failed write, a WhatIf and a failed batch": func(g *cells.Graph, n int) func(int) {
		x := cells.NewValue(g, 0)
		fanOut(g, onOddRounds(g, x, cells.NewValue(g, 0).Get), n)
		forbid(g, chain(g, x, 3), 4)
		return func(int) {
			_ = x.TrySet(1)
			_ = g.WhatIf(func() error { return x.TrySet(3) }, nil)
			_ = tryBatch(g, func() { x.Set(3); x.Set(1) })
		}
	},
}

func TestGrowth_CellsThatAreNotAffectedCostNothing(t *testing.T) {
	for name, s := range bystanders {
		t.Run(name, func(t *testing.T) {
			small, large := s.steps(1000, 10, 50), s.steps(10_000, 10, 50)
			require.Positive(t, small)
			assert.LessOrEqual(t, large, 2*small)
		})
	}
}

// batches has what each write of a long batch meets. It returns that write.
var batches = map[string]func(g *cells.Graph) (write func(int)){
	"rules, a constraint and an action": func(g *cells.Graph) func(int) {
		x := cells.NewValue(g, 0)
		forbid(g, x, -1)
		watch(g, chain(g, chain(g, x, 1), 1, cells.Lazy()))
		return x.Set
	},
	"a rule that switches sources": func(g *cells.Graph) func(int) {
		x := cells.NewValue(g, 0)
		watch(g, onOddRounds(g, x, chain(g, x, 2).Get))
		return x.Set
	},
	"run scopes": func(g *cells.Graph) func(int) {
		x := cells.NewValue(g, 0)
		cells.NewRule(g, func() int {
			watch(g.RunScope(), chain(g.RunScope(), x, 1))
			g.RunScope().OnDispose(func() {})
			return x.Get()
		})
		return x.Set
	},
	"an inbox whose observer writes": func(g *cells.Graph) func(int) {
		inbox, last := cells.NewInbox[int](g), cells.NewValue(g, 0)
		watch(g, inbox)
		watch(g, last)
		cells.Observe(g, inbox, func(c cells.Change[[]int]) { last.Set(c.New[0]) })
		return inbox.Send
	},
	"cells that come and go": func(g *cells.Graph) func(int) {
		x := cells.NewValue(g, 0)
		return func(n int) {
			part := cells.NewComponent(g)
			watch(part, chain(part, x, 1))
			x.Set(n)
			part.Dispose()
		}
	},
}

func TestGrowth_ABatchIsLinearInItsWrites(t *testing.T) {
	for name, build := range batches {
		t.Run(name, func(t *testing.T) {
			s := scene(func(g *cells.Graph, n int) func(int) {
				write := build(g)
				return func(int) {
					batch(t, g, func() {
						for i := range n {
							write(i + 1)
						}
					})
				}
			})
			n := size(100_000)
			small, large := s.steps(n/100, 0, 1), s.steps(n, 0, 1)
			require.Positive(t, small)
			assert.LessOrEqual(t, large, 110*small)
		})
	}
}

func TestGrowth_AnActionsBatchesDoNotLookAtAllItsReads(t *testing.T) {
	s := scene(func(g *cells.Graph, n int) func(int) {
		return func(int) {
			sources, copied := make([]cells.Cell[int], n), cells.NewValue(g, 0)
			for i := range sources {
				sources[i] = chain(g, cells.NewValue(g, i), 1, cells.Lazy())
			}
			cells.NewAction(g, func() {
				for _, source := range sources {
					batch(t, g, func() { copied.Set(source.Get()) })
				}
			})
			assert.Equal(t, n, copied.Get())
		}
	})
	small, large := s.steps(500, 0, 1), s.steps(5000, 0, 1)
	require.Positive(t, small)
	assert.LessOrEqual(t, large, 11*small)
}
