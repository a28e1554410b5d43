package engine

import "iter"

// An edge says that reader read source in its last run. It is on two lists.
type edge struct {
	source *Cell // nil in a spare edge; spares come last in their list
	reader *Reader
	next   *edge // the reader's next source, in the order read

	// The source's readers. The first one's prevReader is the last.
	prevReader, nextReader *edge
}

// tombstone stands in for a source that was disposed, until the reader next
// runs. Taking the edge off the reader's list would mean searching it. Nothing
// writes to tombstone, and it has no list of readers.
var tombstone = new(Cell)

// used reports whether e is before the end of its reader's sources.
func (e *edge) used() bool { return e != nil && e.source != nil }

// link puts a spare edge among the readers of source: last, or first for a constraint.
func (e *edge) link(source *Cell) {
	if source.readers == nil || e.reader.is(Constraint) {
		e.linkAfter(source, nil)
	} else {
		e.linkAfter(source, source.readers.prevReader)
	}
}

// linkAfter puts a spare edge after another among the readers of source, or first if that is nil.
func (e *edge) linkAfter(source *Cell, before *edge) {
	e.source = source
	first := source.readers
	switch {
	case first == nil:
		source.readers, e.prevReader = e, e
		source.notice()
	case before == nil:
		source.readers, e.prevReader, e.nextReader, first.prevReader = e, first.prevReader, first, e
	case before.nextReader == nil:
		e.prevReader, before.nextReader, first.prevReader = before, e, e
	default:
		e.prevReader, e.nextReader = before, before.nextReader
		e.nextReader.prevReader, before.nextReader = e, e
	}
}

// unlink makes e a spare.
func (e *edge) unlink() {
	source := e.source
	e.source = nil
	if source == nil || source == tombstone {
		return
	}
	if e.nextReader != nil {
		e.nextReader.prevReader = e.prevReader
	} else {
		source.readers.prevReader = e.prevReader
	}
	if source.readers == e {
		source.readers = e.nextReader
	} else {
		e.prevReader.nextReader = e.nextReader
	}
	e.prevReader, e.nextReader = nil, nil
	if source.readers == nil {
		source.notice()
	}
}

// rewire makes sources the sources of r, and returns the highest of their
// levels. Edges left over stay as spares, so that a rule which switches
// between branches does not allocate.
func (r *Reader) rewire(sources []*Cell) (highest int32) {
	var last *edge
	e := &r.first
	for _, source := range sources {
		if e == nil {
			e = &edge{reader: r}
			last.next = e
		}
		if e.source != source {
			e.unlink()
			e.link(source)
		}
		highest = max(highest, source.level)
		last, e = e, e.next
	}
	for ; e.used(); e = e.next {
		e.unlink()
	}
	return highest
}

// hasSources reports whether the edges of r lead to exactly sources, in order.
func (r *Reader) hasSources(sources []*Cell) bool {
	e := &r.first
	for _, source := range sources {
		if e == nil || e.source != source {
			return false
		}
		e = e.next
	}
	return !e.used()
}

// Sources yields what c read in its last committed run, in order.
func (c *Cell) Sources() iter.Seq[*Cell] {
	return func(yield func(*Cell) bool) {
		if !c.is(reader) {
			return
		}
		for e := &c.asReader().first; e.used(); e = e.next {
			if e.source != tombstone && !yield(e.source) {
				return
			}
		}
	}
}

// Readers yields the readers of c.
func (c *Cell) Readers() iter.Seq[*Reader] {
	return func(yield func(*Reader) bool) {
		for e := c.readers; e != nil; e = e.nextReader {
			if !yield(e.reader) {
				return
			}
		}
	}
}
