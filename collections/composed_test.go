package collections_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	co "github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
)

var moreSeeds = flag.Int("more", 1, "multiply the number of random compositions by this")

func seeds(n int) uint64 {
	if testing.Short() {
		n /= 6
	}
	return uint64(n * *moreSeeds)
}

func (c *composition) check(t *testing.T) {
	t.Helper()
	for _, s := range c.stages {
		got, want := collect(s.view), s.want()
		if s.anyOrder {
			got, want = got.byKey(), want.byKey()
		}
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(got), s.name)
	}
	for n, total := range c.totals {
		got, want := total()
		require.Equal(t, want, got, "the sum of %s", c.stages[n+2].name)
	}
	for _, s := range c.stages[2:] {
		var want hash
		for _, e := range s.inTurn() {
			want = chain(want, hashOf(e[0], e[1]))
		}
		require.Equal(t, want.sum, s.digest.Get().sum, "the Reduce of %s", s.name)
	}
}

// checkRestart compares c with views that have none of its history.
func (c *composition) checkRestart(t *testing.T, seed uint64) {
	t.Helper()
	fresh := c.restart(seed)
	for n, s := range c.stages[2:] {
		twin := fresh.stages[n+2]
		require.Equal(t, twin.inTurn(), s.inTurn(), "%s after a restart", s.name)
		require.Equal(t, twin.digest.Get(), s.digest.Get(), "the Reduce of %s after a restart", s.name)
	}
}

// mirror keeps copies of a stage from its changes alone, and returns a check of them.
func (s *stage) mirror(t *testing.T, g *cells.Graph) (check func()) {
	t.Helper()
	byKey, inOrder, patched := maps.Collect(s.view.All()), entries(nil), collect(s.view)
	var second [2]int
	cells.NewAction(g, func() {
		for _, c := range s.view.Changes() {
			old, had := byKey[c.Key]
			assert.Equal(t, []any{old, had}, []any{c.Old, c.Kind != co.Added}, s.name)
			if byKey[c.Key] = c.New; c.Kind == co.Deleted {
				delete(byKey, c.Key)
			}
		}
	})
	cells.NewAction(g, func() { inOrder = collect(s.view) })
	if s.sorted != nil {
		cells.NewAction(g, func() {
			for _, m := range s.sorted.Moves() {
				if m.From >= 0 {
					assert.Equal(t, [2]int{m.Key, m.Old}, patched[m.From], s.name)
					patched = slices.Delete(patched, m.From, m.From+1)
				}
				if m.To >= 0 {
					patched = slices.Insert(patched, m.To, [2]int{m.Key, m.New})
				}
			}
		})
		cells.NewAction(g, func() {
			if second = [2]int{}; s.sorted.Len() > 1 {
				second[0], second[1] = s.sorted.At(1)
			}
		})
	}
	return func() {
		now := collect(s.view)
		require.Equal(t, maps.Collect(s.view.All()), byKey, "the changes of %s", s.name)
		require.Equal(t, now, inOrder, "a reader of %s", s.name)
		if s.sorted != nil {
			require.Equal(t, fmt.Sprint(now), fmt.Sprint(patched), "the moves of %s", s.name)
			require.Equal(t, append(now, entries{{}, {}}...)[1], second, "a rank of %s", s.name)
		}
	}
}

func (c *composition) state() (all []entries) {
	for _, s := range c.stages {
		all = append(all, collect(s.view))
	}
	return all
}

func TestRandomCompositionsMatchARecomputation(t *testing.T) {
	for seed := range seeds(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			const keys = 12
			g := cellstest.New(t)
			c, doom, job := compose(g, seed, keys*2/3, 7), cells.NewValue(g, false), cells.NewReceiver[*func()](g, nil)
			cells.Observe(g, job, func(c cells.Change[*func()]) { (*c.New)() })
			late := cells.Cell[bool](doom)
			for range c.IntN(60) { // so that it objects at any level
				late = cells.NewRule(g, late.Get)
			}
			cells.NewRule(g, func() int { return 1 / map[bool]int{false: 1}[late.Get()] })
			var mirrors []func()
			for _, s := range c.stages {
				mirrors = append(mirrors, s.mirror(t, g))
			}

			some := func() error { //nolint:unparam // it is the function of an Update
				for range 1 + c.IntN(3)*c.IntN(4) {
					switch key, value, choice := c.IntN(keys), c.IntN(11), c.IntN(30); {
					case choice < 3:
						c.knob.Modify(func(int) int { return value % 4 })
					case choice == 3:
						c.maps[0].Replace(map[int]int{key: value, 1: 1, 2: 2})
					default:
						edits[[]string{"set", "set", "delete", "own"}[choice%4]](c, key, value)
					}
				}
				return nil
			}
			doomed := func() error { doom.Set(true); return some() }
			batch := func(last func() error) func() error {
				return func() error {
					return g.Batch(func() error {
						_ = some()
						c.check(t)
						return g.Update(last)
					})
				}
			}
			inAction := func(fn func() error) error {
				run := func() { _ = fn() }
				return g.Update(func() error { job.Set(&run); return nil })
			}
			for step := range 40 {
				before, undone := c.state(), true
				switch c.IntN(9) {
				case 0:
					require.Error(t, g.Update(doomed))
				case 1:
					require.Error(t, batch(doomed)())
				case 2:
					require.Error(t, inAction(batch(doomed)))
				case 3:
					require.NoError(t, g.WhatIf([]func() error{some, batch(some)}[c.IntN(2)], func() { c.check(t) }))
				case 4:
					undone = false
					require.NoError(t, batch(some)())
				case 5:
					undone = false
					run := func() { assert.NoError(t, batch(some)()) }
					require.NoError(t, g.Update(func() error { job.Set(&run); return some() }))
				default:
					undone = false
					require.NoError(t, g.Update(some))
				}
				if undone {
					require.Equal(t, before, c.state())
				}
				c.check(t)
				for _, check := range mirrors {
					check()
				}
				if step%8 == 7 {
					c.checkRestart(t, seed)
				}
			}
		})
	}
}

func TestOneEditOfARandomCompositionDoesNotGrowWithItsSize(t *testing.T) {
	// steps returns the cost of each of some edits, which are the same whatever the size.
	steps := func(seed uint64, size int) (costs map[string][]int, last string) {
		g := cells.New()
		c, costs := compose(g, seed, size, 5), make(map[string][]int)
		for range 12 {
			for _, kind := range []string{"set", "own", "delete", "add"} {
				key, value, before := 200+c.IntN(200), c.IntN(11), access.Graph(g).Steps()
				if kind == "add" {
					c.maps[value%2].Delete(key)
					before = access.Graph(g).Steps()
					edits["set"](c, key, value)
				} else {
					edits[kind](c, key, value)
				}
				costs[kind] = append(costs[kind], int(access.Graph(g).Steps()-before))
			}
		}
		for _, s := range c.stages[2:] {
			last += " " + s.name
		}
		return costs, last
	}
	for seed := range seeds(12) {
		small, names := steps(seed, 1000)
		large, _ := steps(seed, 10_000)
		for kind := range small {
			// The worst is left out: a level that must rise does so once, and takes its readers along.
			slices.Sort(small[kind])
			slices.Sort(large[kind])
			assert.LessOrEqual(t, large[kind][10], 2*small[kind][10]+300, "seed %d, %s in%s:\n%v\n%v", seed, kind, names, small[kind], large[kind])
		}
	}
}
