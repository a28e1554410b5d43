package node

import "iter"

// An Edge says that reader read source in its last run. It is on two lists.
type Edge struct {
	source *Cell // nil in a spare edge; spares come last in their list
	reader *Reader
	next   *Edge // the reader's next source, in the order read

	// The source's readers. The first one's prevReader is the last.
	prevReader, nextReader *Edge
}

// tombstone stands in for a source that was disposed, until the reader next
// runs. Taking the edge off the reader's list would mean searching it. Nothing
// writes to tombstone, and it has no list of readers.
var tombstone = new(Cell)

// Used reports whether e is before the end of its reader's sources.
func (e *Edge) Used() bool { return e != nil && e.source != nil }

// Source returns the cell that was read. It is a blank one if that is spent.
func (e *Edge) Source() *Cell { return e.source }

// Reader returns the one that read it.
func (e *Edge) Reader() *Reader { return e.reader }

// Next returns the edge to the reader's next source, which may be nil or not used.
func (e *Edge) Next() *Edge { return e.next }

// NextReader returns the edge from the source's next reader, or nil.
func (e *Edge) NextReader() *Edge { return e.nextReader }

// IsSpent reports whether the source has gone for good.
func (e *Edge) IsSpent() bool { return e.source == tombstone }

// FirstSource returns the start of the edges of r, which may not be used.
func (r *Reader) FirstSource() *Edge { return &r.first }

// FirstReader returns the edge from the first reader of c, or nil.
func (c *Cell) FirstReader() *Edge { return c.readers }

// PassFinal moves a cursor on if it is at c, and c is final, and reports that. It is one function so that it can be inlined.
func (c *Cell) PassFinal(cursor **Edge, horizon int32) bool {
	if e := *cursor; e != nil && e.source == c && c.flags&(Stale|OnStack) == 0 && c.level < horizon {
		*cursor = e.next
		return true
	}
	return false
}

// Chain returns a list of sources that belongs to no reader: one, and then the rest.
func Chain(source *Cell, rest *Edge) *Edge { return &Edge{source: source, next: rest} }

// Insert gives the reader of e another source, straight after that of e.
func (e *Edge) Insert(source *Cell) {
	e.next = &Edge{reader: e.reader, next: e.next}
	e.next.link(source)
}

// DropSpent drops the edges after e whose sources are spent, and returns how many are left.
func (e *Edge) DropSpent() (left int) {
	for e.next != nil {
		if e.next.IsSpent() {
			e.next = e.next.next
		} else {
			e, left = e.next, left+1
		}
	}
	return left
}

// A Cut is an edge that has been taken off its source, and its place among the readers there.
type Cut struct {
	edge, after *Edge
	source      *Cell
}

// CutEdges leaves r with no sources, and appends what would give them back.
func (r *Reader) CutEdges(cuts []Cut) []Cut {
	for e := &r.first; e.Used(); e = e.next {
		cut := Cut{edge: e, source: e.source}
		if !e.IsSpent() && e.source.readers != e && !e.prevReader.reader.Is(Rewired) {
			cut.after = e.prevReader
		}
		cuts = append(cuts, cut)
		e.unlink()
	}
	return cuts
}

// Mend puts the edge back. Its reader must have no other edges than those that have been cut, and those are mended newest first.
func (c Cut) Mend() {
	c.edge.source = c.source
	if c.source != tombstone {
		c.edge.linkAfter(c.source, c.after)
	}
}

// link puts a spare edge among the readers of source: last, or first for a constraint.
func (e *Edge) link(source *Cell) {
	if source.readers == nil || e.reader.Is(Constraint) {
		e.linkAfter(source, nil)
	} else {
		e.linkAfter(source, source.readers.prevReader)
	}
}

// linkAfter puts a spare edge after another among the readers of source, or first if that is nil.
func (e *Edge) linkAfter(source *Cell, before *Edge) {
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
func (e *Edge) unlink() {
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

// Rewire makes sources the sources of r, and returns the highest of their
// levels. Edges left over stay as spares, so that a rule which switches
// between branches does not allocate.
func (r *Reader) Rewire(sources []*Cell) (highest int32) {
	var last *Edge
	e := &r.first
	for _, source := range sources {
		if e == nil {
			e = &Edge{reader: r}
			last.next = e
		}
		if e.source != source {
			e.unlink()
			e.link(source)
		}
		highest = max(highest, source.level)
		last, e = e, e.next
	}
	for ; e.Used(); e = e.next {
		e.unlink()
	}
	return highest
}

// HasSources reports whether the edges of r lead to exactly sources, in order.
func (r *Reader) HasSources(sources []*Cell) bool {
	e := &r.first
	for _, source := range sources {
		if e == nil || e.source != source {
			return false
		}
		e = e.next
	}
	return !e.Used()
}

// Sources yields what c read in its last committed run, in order.
func (c *Cell) Sources() iter.Seq[*Cell] {
	return func(yield func(*Cell) bool) {
		if !c.Is(IsReader) {
			return
		}
		for e := &c.AsReader().first; e.Used(); e = e.next {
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
