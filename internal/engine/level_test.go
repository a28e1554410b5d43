package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// read gives r new sources, as the end of a pulse does.
func (l *levels) read(r *Reader, sources ...*Cell) {
	l.rewire([]rewiring{{reader: r, to: len(sources)}}, sources)
}

func newChain(s *Scope, from *Cell, n int) (last *Reader) {
	for range n {
		last = newReader(s, 0, from)
		from = &last.Cell
	}
	return last
}

func TestLevelsKeepEveryRuleAboveItsSources(t *testing.T) {
	random, g := rand.New(rand.NewPCG(2, 2)), newGraph()
	rules := make([]*Reader, 30)
	for i := range rules {
		rules[i] = newReader(g.Root(), 0)
	}
	for _, r := range rules[:10] { // a third are wide
		for range 32 {
			newReader(g.Root(), 0, &r.Cell)
		}
	}
	for range 500 {
		// All take new sources at once, in a new order, so many edges turn round.
		random.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
		var rewirings []rewiring
		var sources []*Cell
		for i, r := range rules {
			from := len(sources)
			for _, j := range random.Perm(i)[:min(i, random.IntN(4))] {
				sources = append(sources, &rules[j].Cell)
			}
			rewirings = append(rewirings, rewiring{r, from, len(sources)})
		}
		g.levels.rewire(rewirings, sources)
		require.NoError(t, g.check())
		for r := range g.Root().AllReaders() {
			require.Less(t, int(r.level), 10*g.life.live, "levels do not climb for ever")
			for source := range r.Sources() {
				require.Greater(t, r.level, source.level)
			}
		}
	}
}

func TestLevelsAreSharedByTheMembersOfALoop(t *testing.T) {
	g := newGraph()
	first := newReader(g.Root(), Writable)
	last := newChain(g.Root(), &first.Cell, 3)
	outside := newReader(g.Root(), 0, &last.Cell)
	g.levels.read(first, &last.Cell)
	assert.Equal(t, first.level, last.level)
	assert.Greater(t, outside.level, last.level)
}

func TestLevelsStayWhenARuleSwitchesBetweenADeepAndAShallowSource(t *testing.T) {
	g := newGraph()
	shallow := newNumber(g.Root()).cell
	deep, r := newChain(g.Root(), shallow, 10), newReader(g.Root(), 0, shallow)
	top := newChain(g.Root(), &r.Cell, 100)
	g.levels.read(r, &deep.Cell)
	require.Greater(t, top.level, deep.level+100)

	level, steps := top.level, g.Steps()
	g.levels.read(r, shallow)
	g.levels.read(r, &deep.Cell)
	assert.Equal(t, level, top.level)
	assert.Less(t, g.Steps()-steps, uint64(10))
}
