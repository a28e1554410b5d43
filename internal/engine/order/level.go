// Package order says in what order rules run: it keeps their levels, and the queue of those that wait.
package order

import (
	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/engine/track"
)

// Levels keeps the rules in order. Each has a level above those of its sources,
// except that the members of a loop share one.
//
// A level rises as soon as an edge demands it. That of a rule with readers falls only
// when that can spare another from rising, or in renumber. So a rule that switches between a
// deep source and a shallow one moves nothing, and its readers are not looked at.
//
// When a rule has got new sources, its level:
//
//   - becomes one more than that of its highest source, if it has no readers;
//   - stays, if it is still above its sources, or if needed can lower those in a few steps;
//   - and otherwise rises, as do its readers. A rise of more than a few steps first looks for loops.
//
// A constraint must be just above its sources, to guard their readers. It is lowered when it is next woken.
type Levels struct {
	roots   []*node.Reader // rules that are too low; empty after mend
	demands []int32        // scratch: the levels of roots
	waiting Queue          // rules that have been raised, by their old levels, whose readers may have to be
	tooHigh bool           // a level is higher than any graph of this size needs
	search  search
	steps   uint64 // for ever

	journal *journal.Journal
	tree    *node.Tree
}

// NewLevels returns those of a graph.
func NewLevels(j *journal.Journal, t *node.Tree) Levels { return Levels{journal: j, tree: t} }

// Steps returns how many cells and edges it has ever visited.
func (l *Levels) Steps() uint64 { return l.steps }

// AtRest reports whether l holds nothing, as it must between pulses.
func (l *Levels) AtRest() bool {
	s := &l.search
	return list.Empty(l.roots) && len(l.demands) == 0 && l.waiting.AtRest() && !l.tooHigh && l.journal != nil && l.tree != nil &&
		list.Empty(s.path) && list.Empty(s.pending) && list.Empty(s.found) && list.Empty(s.starts)
}

// Loops calls fn with a test of whether a source is in a loop with a reader, leaving out the rules that are disposed.
func (l *Levels) Loops(fn func(inLoop func(source *node.Cell, r *node.Reader) bool)) {
	fn(func(source *node.Cell, r *node.Reader) bool {
		l.search.explore([]*node.Reader{r}, r.Level(), node.Disposed)
		return l.search.together(source, r)
	})
	for range l.search.components { // which clears its marks
	}
}

const (
	lowerBudget = 128 // the edges that are worth following to lower rules, or to lift them
	rootBudget  = 8   // what each root adds to that
)

// Rewire gives the rules the new sources that t has noted, and mends the levels.
func (l *Levels) Rewire(t *track.Tracker) {
	for _, w := range t.Rewirings() {
		r, sources := w.Reader, t.Sources(w)
		if r.Is(node.Disposed) {
			continue
		}
		if l.journal.Holding() {
			l.journal.SaveEdges(r)
		}
		l.steps += uint64(len(sources))
		switch level := r.Rewire(sources) + 1; {
		case r.FirstReader() == nil:
			l.set(r, level)
		case level > r.Level():
			l.roots = append(l.roots, r)
		}
	}
	if len(l.roots) > 0 {
		l.mend(lowerBudget + len(t.AllSources()))
	}
	if l.tooHigh {
		l.renumber()
	}
}

func (l *Levels) set(r *node.Reader, level int32) {
	if level == r.Level() {
		return
	}
	if l.journal.Holding() {
		l.journal.SaveFlags(&r.Cell)
	}
	r.SetLevel(level)
	l.tooHigh = l.tooHigh || int(level) > 4*l.tree.Live()+16
}

// mend raises the roots above their sources, and carries that upward as far as it goes.
func (l *Levels) mend(budget int) {
	// The new edges all lie at or under the ceiling, so the order there is found afresh.
	n, ceiling := 0, int32(0)
	for _, r := range l.roots {
		budget += rootBudget
		switch level, room := l.needed(r, r.Level(), &budget, 0), lowerBudget; {
		case level <= r.Level():
		case l.canLift(r, level, &room):
			l.lift(r, level)
		default:
			l.roots[n], ceiling = r, max(ceiling, level-1)
			n++
		}
	}
	list.Truncate(&l.roots, n)
	l.search.explore(l.roots, ceiling, 0)
	for _, r := range l.roots {
		level := r.Level()
		for source := range r.Sources() {
			if !l.search.together(source, r) {
				level = max(level, source.Level()+1)
			}
		}
		l.set(r, level)
	}
	l.raise()

	// Above the ceiling the old levels are a valid order.
	for l.waiting.Len() > 0 {
		ceiling = l.waiting.Lowest()
		for l.waiting.Len() > 0 && l.waiting.Lowest() == ceiling {
			r := l.waiting.Pop()
			l.roots, l.demands = append(l.roots, r), append(l.demands, r.Level())
			r.SetLevel(ceiling)
		}
		l.search.explore(l.roots, ceiling, 0)
		for i, r := range l.roots {
			r.SetLevel(l.demands[i])
		}
		l.demands = l.demands[:0]
		l.raise()
	}
}

// needed returns the level just above the sources of r, once it has lowered those as far as the budget
// allows, in the hope that r can be at the level wanted. Without it, rules that take turns to read each other
// would climb for ever. Under the rule that it began with, it may give up, and return r's own level.
func (l *Levels) needed(r *node.Reader, wanted int32, budget *int, depth int) int32 {
	level := int32(1)
	for e := r.FirstSource(); e.Used(); e = e.Next() {
		l.steps++
		*budget--
		if *budget < 0 && depth > 0 {
			return r.Level()
		}
		c := e.Source()
		if *budget > 0 && depth < lowerBudget && c.Level() > 1 && c.Level() >= wanted {
			l.set(c.AsReader(), min(c.Level(), l.needed(c.AsReader(), wanted-1, budget, depth+1)))
		}
		level = max(level, c.Level()+1)
	}
	return level
}

// AboveSources returns the level just above the sources of r.
func AboveSources(r *node.Reader) (level int32) {
	for source := range r.Sources() {
		level = max(level, source.Level())
	}
	return level + 1
}

// canLift reports whether r can be raised in a few steps, which a loop cannot. That is the usual
// case, as for a new component, and it spares the search all that lies under the ceiling of another root.
func (l *Levels) canLift(r *node.Reader, level int32, budget *int) bool {
	for next := range r.Readers() {
		l.steps++
		*budget--
		if *budget < 0 || next.Level() <= level && !l.canLift(next, level+1, budget) {
			return false
		}
	}
	return true
}

func (l *Levels) lift(r *node.Reader, level int32) {
	l.set(r, level)
	for next := range r.Readers() {
		if next.Level() <= level {
			l.lift(next, level+1)
		}
	}
}

// raise gives each component that the search has found one level, and puts its readers above that.
func (l *Levels) raise() {
	list.Truncate(&l.roots, 0)
	for component := range l.search.components {
		level := int32(0)
		for _, r := range component {
			level = max(level, r.Level())
		}
		for _, r := range component {
			l.set(r, level)
			if r.Is(node.Head) && len(component) > 1 {
				r.Set(node.Looped)
			}
			l.raiseReaders(r)
		}
	}
}

// raiseReaders puts the readers of r above it, but for those in its own component.
func (l *Levels) raiseReaders(r *node.Reader) {
	for next := range r.Readers() {
		l.steps++
		if next.Level() > r.Level() || l.search.together(&next.Cell, r) {
			continue
		}
		if !next.Is(node.Seen|node.Queued) && next.FirstReader() != nil {
			l.waiting.Push(next)
		}
		l.set(next, r.Level()+1)
	}
}

// renumber gives out all the levels afresh, from the bottom. It takes about as many rises
// as there are rules to make that necessary, so it adds little to each.
func (l *Levels) renumber() {
	for r := range l.tree.Root().AllReaders() {
		if r.Is(node.Action) {
			continue
		}
		l.set(r, 1)
		l.roots = append(l.roots, r)
		for next := range r.Readers() {
			if !next.InScope() { // a signal
				l.set(next, 1)
			}
		}
	}
	l.search.explore(l.roots, node.ActionLevel-1, 0)
	l.raise()
	l.roots, l.search, l.tooHigh = nil, search{}, false
}
