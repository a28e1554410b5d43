package order

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/track"
	"github.com/cells/cells/internal/nodetest"
)

func newLevels(root *node.Scope) *Levels {
	l := NewLevels(new(journal.Journal), root.Tree())
	return &l
}

// run has t note that r has read the sources.
func run(t *track.Tracker, r *node.Reader, sources ...*node.Cell) {
	t.Nest(r)
	t.List(r)
	t.AddReads(sources)
	t.End(r)
}

// read gives r new sources, as the end of a pulse does.
func (l *Levels) read(r *node.Reader, sources ...*node.Cell) {
	var t track.Tracker
	run(&t, r, sources...)
	l.Rewire(&t)
}

func newChain(s *node.Scope, from *node.Cell, n int) (last *node.Reader) {
	for range n {
		last = nodetest.NewReader(s, 0, from)
		from = &last.Cell
	}
	return last
}

func TestLevelsKeepEveryRuleAboveItsSources(t *testing.T) {
	random, root := rand.New(rand.NewPCG(2, 2)), nodetest.NewRoot()
	l := newLevels(root)
	rules := make([]*node.Reader, 30)
	for i := range rules {
		rules[i] = nodetest.NewReader(root, 0)
	}
	for _, r := range rules[:10] { // a third are wide
		for range 32 {
			nodetest.NewReader(root, 0, &r.Cell)
		}
	}
	for range 500 {
		// All take new sources at once, in a new order, so many edges turn round.
		random.Shuffle(len(rules), func(i, j int) { rules[i], rules[j] = rules[j], rules[i] })
		var reads track.Tracker
		for i, r := range rules {
			var sources []*node.Cell
			for _, j := range random.Perm(i)[:min(i, random.IntN(4))] {
				sources = append(sources, &rules[j].Cell)
			}
			run(&reads, r, sources...)
		}
		l.Rewire(&reads)
		require.NoError(t, nodetest.Check(root))
		for r := range root.AllReaders() {
			require.Less(t, int(r.Level()), 10*root.Tree().Live(), "levels do not climb for ever")
			for source := range r.Sources() {
				require.Greater(t, r.Level(), source.Level())
			}
		}
	}
}

func TestLevelsAreSharedByTheMembersOfALoop(t *testing.T) {
	root := nodetest.NewRoot()
	l := newLevels(root)
	first := nodetest.NewReader(root, node.Writable)
	last := newChain(root, &first.Cell, 3)
	outside := nodetest.NewReader(root, 0, &last.Cell)
	l.read(first, &last.Cell)
	assert.Equal(t, first.Level(), last.Level())
	assert.Greater(t, outside.Level(), last.Level())
}

func TestLevelsStayWhenARuleSwitchesBetweenADeepAndAShallowSource(t *testing.T) {
	root := nodetest.NewRoot()
	l := newLevels(root)
	shallow := nodetest.NewNumber(root).Cell
	deep, r := newChain(root, shallow, 10), nodetest.NewReader(root, 0, shallow)
	top := newChain(root, &r.Cell, 100)
	l.read(r, &deep.Cell)
	require.Greater(t, top.Level(), deep.Level()+100)

	level, steps := top.Level(), l.Steps()
	l.read(r, shallow)
	l.read(r, &deep.Cell)
	assert.Equal(t, level, top.Level())
	assert.Less(t, l.Steps()-steps, uint64(10))
}

// Two rules take turns to read each other, through chains that are too long to be lowered again.
func TestLevelsAreGivenOutAfreshBeforeTheyClimbFar(t *testing.T) {
	root := nodetest.NewRoot()
	l := newLevels(root)
	a, b := nodetest.NewReader(root, 0), nodetest.NewReader(root, 0)
	endA, endB := newChain(root, &a.Cell, 2*lowerBudget), newChain(root, &b.Cell, 2*lowerBudget)
	for range 50 {
		l.read(a)
		l.read(b, &endA.Cell)
		l.read(b)
		l.read(a, &endB.Cell)
		require.Less(t, int(endA.Level()), 6*root.Tree().Live())
	}
	assert.NoError(t, nodetest.Check(root))
}
