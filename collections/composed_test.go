package collections_test

import (
	"flag"
	"fmt"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	co "github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
)

var moreSeeds = flag.Int("more", 1, "multiply the number of random compositions by this")

func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // nearly all is garbage
	m.Run()
}

// seeds returns how many compositions to try, of the number that a long run tries.
func seeds(long int) uint64 {
	n := cellstest.Size(long/4, long)
	if testing.Short() {
		n = long / 6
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

// A trial puts a composition through transactions of every kind, and checks it after each.
type trial struct {
	*composition
	t      *testing.T
	doom   *cells.Value[bool]       // fails the pulse that sets it
	job    *cells.Receiver[*func()] // is called in an action
	banned *cells.Value[int]        // a value that no entry of the guarded stage may have
	guard  *stage
	album  album
	checks []func()
}

func newTrial(t *testing.T, seed uint64, size, stages int) *trial {
	t.Helper()
	g := cellstest.New(t)
	c := &trial{composition: compose(g, seed, size, stages), t: t}
	c.doom, c.job, c.banned = cells.NewValue(g, false), cells.NewReceiver[*func()](g, nil), cells.NewValue(g, -1)
	cells.Observe(g, c.job, func(c cells.Change[*func()]) { (*c.New)() })
	late := cells.Cell[bool](c.doom)
	for range c.IntN(60) { // so that it objects at any level
		late = cells.NewRule(g, late.Get)
	}
	cells.NewRule(g, func() int { return 1 / map[bool]int{false: 1}[late.Get()] })
	c.guard = c.pick()
	co.Require(c.scope, c.guard.view, func(_, value int) error { return map[bool]error{true: errRejected}[value == c.banned.Get()] })
	for _, s := range c.stages {
		c.checks = append(c.checks, s.mirror(t, g))
	}
	for _, s := range c.subjects {
		if c.IntN(3) == 0 { // the others have their first snapshot taken at any moment
			c.checks = append(c.checks, s.publish(t, g))
		}
	}
	return c
}

// look checks the present state, which may yet be taken back, and keeps some snapshots of it.
func (c *trial) look() {
	c.check(c.t)
	for range c.IntN(3) {
		c.album.add(c.t, c.subjects[c.IntN(len(c.subjects))])
	}
}

// few makes some small edits of the first keys.
func (c *trial) few(keys int) {
	for range 1 + c.IntN(3)*c.IntN(4) {
		switch key, value, choice := c.IntN(keys), c.IntN(11), c.IntN(30); {
		case choice < 3:
			c.knob.Modify(func(int) int { return value % 4 })
		case choice == 3:
			c.maps[0].Replace(map[int]int{key: value, 1: 1, 2: 2})
		default:
			edits[[]string{"set", "set", "delete", "own"}[choice%4]](c.composition, key, value)
		}
	}
}

// step calls edit, once or more, in a transaction of a random kind. It reports whether that stands.
func (c *trial) step(edit func()) (stands bool) {
	t, g, before := c.t, c.g, c.state()
	some := func() error { edit(); return nil } //nolint:unparam // it is the function of an Update
	doomed := func() error { c.doom.Set(true); return some() }
	batch := func(last func() error) func() error {
		return func() error {
			return g.Batch(func() error {
				edit()
				c.look()
				return g.Update(last)
			})
		}
	}
	switch c.IntN(10) {
	case 0:
		require.Error(t, g.Update(doomed))
	case 1:
		require.Error(t, batch(doomed)())
	case 2:
		run := func() { _ = batch(doomed)() }
		require.Error(t, g.Update(func() error { c.job.Set(&run); return nil }))
	case 3:
		require.NoError(t, g.WhatIf([]func() error{some, batch(some)}[c.IntN(2)], c.look))
	case 4:
		stands = true
		require.NoError(t, batch(some)())
	case 5:
		stands = true
		run := func() { assert.NoError(t, batch(some)()) }
		require.NoError(t, g.Update(func() error { c.job.Set(&run); return some() }))
	case 6:
		stands = c.underBan(some)
	default:
		stands = true
		require.NoError(t, g.Update(some))
	}
	if !stands {
		require.Equal(t, before, c.state())
	}
	c.look()
	for _, check := range c.checks {
		check()
	}
	return stands
}

// insist takes steps until one stands.
func (c *trial) insist(edit func()) {
	for stands := false; !stands; {
		stands = c.step(edit)
	}
}

// underBan bans a value, if no entry has it, and makes the edits. It reports whether they stand.
func (c *trial) underBan(edit func() error) bool {
	value := c.IntN(11)
	present := func() bool {
		return slices.ContainsFunc(collect(c.guard.view), func(e [2]int) bool { return e[1] == value })
	}
	if present() {
		require.ErrorIs(c.t, c.banned.TrySet(value), errRejected, c.guard.name)
		return false
	}
	c.banned.Set(value)
	defer c.banned.Set(-1)
	err := c.g.Update(edit)
	if err != nil {
		require.ErrorIs(c.t, err, errRejected)
	}
	require.False(c.t, present(), "%s has the banned value", c.guard.name)
	return err == nil
}

// finish disposes of the views, which keep their contents while the maps go on. Then it checks every snapshot.
func (c *trial) finish() {
	before := c.state()
	c.scope.Dispose()
	for _, m := range c.maps {
		m.Clear()
		m.Set(1, 1)
	}
	require.Equal(c.t, before[2:], c.state()[2:], "after disposal")
	for _, s := range c.subjects {
		c.album.add(c.t, s)
	}
	c.g.Dispose()
	c.album.check(c.t)
}

func TestRandomCompositionsMatchARecomputation(t *testing.T) {
	for seed := range seeds(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			const keys = 12
			c := newTrial(t, seed, keys*2/3, 7)
			for step := range 40 {
				c.step(func() { c.few(keys) })
				if step%8 == 7 {
					c.checkRestart(t, seed)
				}
			}
			c.finish()
		})
	}
}

// A table that has lost most of its entries gives the others new slots, and all that follows it must hear of that.
func TestRandomCompositionsSurviveBursts(t *testing.T) {
	for seed := range seeds(12) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			const keys = 300
			c := newTrial(t, seed, 8, 5)
			grow := func() {
				for _, key := range c.Perm(keys) {
					c.maps[0].Set(key, c.IntN(11))
					c.maps[1].Set(key, c.IntN(11))
				}
			}
			for range 2 {
				c.insist(grow)
				order, parts := c.Perm(keys)[c.IntN(30):], 1+c.IntN(3)
				for doomed := range slices.Chunk(order, len(order)/parts+1) {
					shrink := func() {
						for _, key := range doomed {
							c.maps[0].Delete(key)
							c.maps[1].Delete(key)
						}
						c.few(keys)
					}
					c.insist(shrink)
				}
				// What is left now has new slots: its functions must run again for the right keys.
				left := slices.Collect(c.maps[1].Keys())
				for range 4 {
					c.step(func() {
						c.knob.Modify(func(n int) int { return (n + 1) % 4 })
						for _, key := range left {
							edits[[]string{"set", "own"}[c.IntN(2)]](c.composition, key, c.IntN(11))
						}
					})
				}
				c.checkRestart(t, seed)
			}
			c.finish()
		})
	}
}

func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

func TestOneEditOfARandomCompositionDoesNotGrowWithItsSize(t *testing.T) {
	// steps returns the cost of each of some edits, which are the same whatever the size.
	steps := func(seed uint64, size int) (costs map[string][]int, last string) {
		g := cells.New()
		c, costs := compose(g, seed, size, 5), make(map[string][]int)
		if seed%2 == 1 {
			for _, s := range c.subjects {
				async.Publish(g, s.take)
			}
		}
		for range 12 {
			for _, kind := range []string{"set", "own", "delete", "add"} {
				key, value, edit := 200+c.IntN(200), c.IntN(11), edits[kind]
				if kind == "add" {
					c.maps[value%2].Delete(key)
					edit = edits["set"]
				}
				before, heap := access.Graph(g).Steps(), allocated()
				edit(c, key, value)
				costs[kind] = append(costs[kind], int(access.Graph(g).Steps()-before))
				// A snapshot that copied everything would take no steps.
				costs[kind+", in hundreds of bytes"] = append(costs[kind+", in hundreds of bytes"], int(allocated()-heap)/100)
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
