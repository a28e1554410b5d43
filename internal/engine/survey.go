package engine

import (
	"iter"
	"slices"
	"sync"
	"weak"
)

// This file has what package inspect asks of a graph. Unless a comment says
// otherwise, the caller holds the graph.

// A roll lists the named cells that are not readers. Nothing else in the graph leads
// to one that has no reader. It has its own lock, as making such a cell takes no other.
type roll struct {
	mu    sync.Mutex
	cells []weak.Pointer[Cell]
}

func (l *roll) add(c *Cell) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.cells) == cap(l.cells) {
		l.cells = slices.DeleteFunc(l.cells, func(p weak.Pointer[Cell]) bool { return p.Value() == nil })
		l.cells = slices.Grow(l.cells, len(l.cells))
	}
	l.cells = append(l.cells, weak.Make(c))
}

func (l *roll) all() []weak.Pointer[Cell] {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clone(l.cells)
}

// Cells yields each live reader, each cell that they read, and the named cells that none does.
func (g *Graph) Cells() iter.Seq[*Cell] {
	return func(yield func(*Cell) bool) {
		for r := range g.life.root.AllReaders() {
			if !yield(&r.Cell) {
				return
			}
			for source := range r.Sources() {
				if !source.inScope() && source.readers.reader == r && !yield(source) {
					return
				}
			}
		}
		for _, p := range g.names.named.all() {
			if c := p.Value(); c != nil && c.readers == nil && !c.Scope().disposed && !yield(c) {
				return
			}
		}
	}
}

// inScope reports whether c is on the list of a scope.
func (c *Cell) inScope() bool { return c.is(reader) && c.asReader().slot != noSlot }

// An ID tells a cell from the others of its graph.
type ID struct {
	Reader bool
	Number uint64
}

// ID returns the ID of c.
func (c *Cell) ID() ID { return ID{c.is(reader), c.id} }

// Level returns the level of c. That of an action is above all others.
func (c *Cell) Level() int { return int(c.level) }

// IsAction reports whether c is an action or an observer.
func (c *Cell) IsAction() bool { return c.is(Action) }

// IsHead reports whether c is a [Head].
func (c *Cell) IsHead() bool { return c.is(headRule) }

// IsFresh reports whether c is a reader that has never run.
func (c *Cell) IsFresh() bool { return c.is(fresh) }

// IsStale reports whether c would run, or might, if it were read.
func (c *Cell) IsStale() bool { return c.is(stale) }

// IsResting reports whether c is an event cell that has not fired, or a queue with no edits.
func (c *Cell) IsResting() bool {
	if edits, ok := c.body.(interface{ resting() bool }); ok {
		return edits.resting()
	}
	_, isEvent := c.body.(EventBody)
	return isEvent && !c.is(fired)
}

// HasValue reports whether c is of a kind that holds a value.
func (c *Cell) HasValue() bool { return c.body.Store() != nil }

// RunOf returns the reader whose run scope s is, or nil.
func (s *Scope) RunOf() *Reader {
	if s.isRun {
		return s.owner
	}
	return nil
}

// IsDisposed reports whether c has been disposed, for good or not.
func (c *Cell) IsDisposed() bool { return c.is(disposed) }
