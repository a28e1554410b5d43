package engine

// levels keeps the rules in order. Each has a level above those of its sources,
// except that the members of a loop share one.
//
// A level rises as soon as an edge demands it. That of a rule with readers falls only
// when that can spare another from rising, or in renumber. So a rule that switches between a
// deep source and a shallow one moves nothing, and its readers are not looked at.
type levels struct {
	roots   []*Reader // rules that are too low; empty after mend
	demands []int32   // scratch: the levels of roots
	waiting queue     // rules that have been raised, by their old levels, whose readers may have to be
	tooHigh bool      // a level is higher than any graph of this size needs
	search  search
	steps   uint64 // for ever

	journal *journal
	life    *lifetimes
}

const (
	lowerBudget = 128 // the edges that are worth following to lower rules, or to lift them
	rootBudget  = 8   // what each root adds to that
)

// rewire gives the rules their new sources, and mends the levels.
func (l *levels) rewire(rewirings []rewiring, sources []*Cell) {
	for _, w := range rewirings {
		r := w.reader
		if r.is(disposed) {
			continue
		}
		if l.journal.holding {
			l.journal.saveEdges(r)
		}
		l.steps += uint64(w.to - w.from)
		switch level := r.rewire(sources[w.from:w.to]) + 1; {
		case r.readers == nil:
			l.set(r, level)
		case level > r.level:
			l.roots = append(l.roots, r)
		}
	}
	if len(l.roots) > 0 {
		l.mend(lowerBudget + len(sources))
	}
	if l.tooHigh {
		l.renumber()
	}
}

func (l *levels) set(r *Reader, level int32) {
	if level == r.level {
		return
	}
	if l.journal.holding {
		l.journal.saveFlags(&r.Cell)
	}
	r.level = level
	l.tooHigh = l.tooHigh || int(level) > 4*l.life.live+16
}

// mend raises the roots above their sources, and carries that upward as far as it goes.
func (l *levels) mend(budget int) {
	// The new edges all lie at or under the ceiling, so the order there is found afresh.
	n, ceiling := 0, int32(0)
	for _, r := range l.roots {
		budget += rootBudget
		switch level, room := l.needed(r, r.level, &budget, 0), lowerBudget; {
		case level <= r.level:
		case l.canLift(r, level, &room):
			l.lift(r, level)
		default:
			l.roots[n], ceiling = r, max(ceiling, level-1)
			n++
		}
	}
	truncate(&l.roots, n)
	l.search.explore(l.roots, ceiling, 0)
	for _, r := range l.roots {
		level := r.level
		for source := range r.Sources() {
			if !l.search.together(source, r) {
				level = max(level, source.level+1)
			}
		}
		l.set(r, level)
	}
	l.raise()

	// Above the ceiling the old levels are a valid order.
	for l.waiting.size > 0 {
		ceiling = l.waiting.lowest
		for l.waiting.size > 0 && l.waiting.lowest == ceiling {
			r := l.waiting.pop()
			l.roots, l.demands, r.level = append(l.roots, r), append(l.demands, r.level), ceiling
		}
		l.search.explore(l.roots, ceiling, 0)
		for i, r := range l.roots {
			r.level = l.demands[i]
		}
		l.demands = l.demands[:0]
		l.raise()
	}
}

// needed returns the level just above the sources of r, once it has lowered those as far as the budget
// allows, in the hope that r can be at the level wanted. Without it, rules that take turns to read each other
// would climb for ever. Under the rule that it began with, it may give up, and return r's own level.
func (l *levels) needed(r *Reader, wanted int32, budget *int, depth int) int32 {
	level := int32(1)
	for e := &r.first; e.used(); e = e.next {
		l.steps++
		*budget--
		if *budget < 0 && depth > 0 {
			return r.level
		}
		c := e.source
		if *budget > 0 && depth < lowerBudget && c.level > 1 && c.level >= wanted {
			l.set(c.asReader(), min(c.level, l.needed(c.asReader(), wanted-1, budget, depth+1)))
		}
		level = max(level, c.level+1)
	}
	return level
}

// aboveSources returns the level just above the sources of r.
func (r *Reader) aboveSources() (level int32) {
	for source := range r.Sources() {
		level = max(level, source.level)
	}
	return level + 1
}

// canLift reports whether r can be raised in a few steps, which a loop cannot. That is the usual
// case, as for a new component, and it spares the search all that lies under the ceiling of another root.
func (l *levels) canLift(r *Reader, level int32, budget *int) bool {
	for next := range r.Readers() {
		l.steps++
		*budget--
		if *budget < 0 || next.level <= level && !l.canLift(next, level+1, budget) {
			return false
		}
	}
	return true
}

func (l *levels) lift(r *Reader, level int32) {
	l.set(r, level)
	for next := range r.Readers() {
		if next.level <= level {
			l.lift(next, level+1)
		}
	}
}

// raise gives each component that the search has found one level, and puts its readers above that.
func (l *levels) raise() {
	truncate(&l.roots, 0)
	for component := range l.search.components {
		level := int32(0)
		for _, r := range component {
			level = max(level, r.level)
		}
		for _, r := range component {
			l.set(r, level)
			if r.is(headRule) {
				r.asHead().looped = r.asHead().looped || len(component) > 1
			}
			l.raiseReaders(r)
		}
	}
}

// raiseReaders puts the readers of r above it, but for those in its own component.
func (l *levels) raiseReaders(r *Reader) {
	top := r.level
	for next := range r.Readers() {
		l.steps++
		if next.level > top || l.search.together(&next.Cell, r) {
			continue
		}
		if !next.is(seen|queued) && next.readers != nil {
			l.waiting.push(next)
		}
		l.set(next, top+1)
	}
}

// renumber gives out all the levels afresh, from the bottom. It takes about as many rises
// as there are rules to make that necessary, so it adds little to each.
func (l *levels) renumber() {
	for r := range l.life.root.AllReaders() {
		if r.is(Action) {
			continue
		}
		l.set(r, 1)
		l.roots = append(l.roots, r)
		for next := range r.Readers() {
			if !next.inScope() { // a signal
				l.set(next, 1)
			}
		}
	}
	l.search.explore(l.roots, actionLevel-1, 0)
	l.raise()
	l.roots, l.search, l.tooHigh = nil, search{}, false
}
