package node

import (
	"iter"
	"slices"
	"sync"
	"weak"
)

// This file has the questions that packages above the engine ask.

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
func (t *Tree) Cells() iter.Seq[*Cell] {
	return func(yield func(*Cell) bool) {
		for r := range t.root.AllReaders() {
			if !yield(&r.Cell) {
				return
			}
			for source := range r.Sources() {
				if !source.InScope() && source.readers.reader == r && !yield(source) {
					return
				}
			}
		}
		for _, p := range t.named.all() {
			if c := p.Value(); c != nil && c.readers == nil && !c.Scope().disposed && !yield(c) {
				return
			}
		}
	}
}

// IsAction reports whether c is an action or an observer.
func (c *Cell) IsAction() bool { return c.Is(Action) }

// IsHead reports whether c is a [Head].
func (c *Cell) IsHead() bool { return c.Is(Head) }

// IsFresh reports whether c is a reader that has never run.
func (c *Cell) IsFresh() bool { return c.Is(Fresh) }

// IsStale reports whether c would run, or might, if it were read.
func (c *Cell) IsStale() bool { return c.Is(Stale) }

// IsResting reports whether c is an event cell that has not fired, or a queue with no edits.
func (c *Cell) IsResting() bool {
	if edits, ok := c.body.(interface{ Resting() bool }); ok {
		return edits.Resting()
	}
	_, isEvent := c.body.(EventBody)
	return isEvent && !c.Is(Fired)
}

// HasValue reports whether c is of a kind that holds a value.
func (c *Cell) HasValue() bool { return c.body.Holder() != nil }

// IsDisposed reports whether c has been disposed, for good or not.
func (c *Cell) IsDisposed() bool { return c.Is(Disposed) }

// IsLazy reports whether c is a lazy rule.
func (c *Cell) IsLazy() bool { return c.Is(Lazy) }

// InDoubt reports whether c is a lazy rule that may or may not have to run.
func (c *Cell) InDoubt() bool { return c.Among(Stale) == Doubtful }

// IsConstraint reports whether c is a constraint.
func (c *Cell) IsConstraint() bool { return c.Is(Constraint) }

// Fired reports whether an event cell is away from rest.
func (c *Cell) Fired() bool { return c.Is(Fired) }
