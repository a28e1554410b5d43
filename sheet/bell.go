package sheet

import (
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

// A bell wakes the formulas that have asked one question, such as which rows of a column have some key. It goes with its last reader.
type bell struct {
	engine.SignalBase
	signal engine.Signal
	rung   uint64 // the graph's clock at the last time
	drop   func()
	head   *engine.Cell
}

func (s *Sheet) newBell(drop func()) *bell {
	b := &bell{drop: drop, head: access.Cell(s.book.head)}
	b.signal.Init(s.book.engine.Root(), b.head, b)
	b.signal.WhileRead()
	return b
}

// Whole makes b a part of its book.
func (b *bell) Whole() (*engine.Cell, any) { return b.head, nil }

// ring does nothing if b is nil.
func (b *bell) ring(g *engine.Graph) {
	if b != nil && b.rung != g.Clock() {
		b.rung = g.Clock()
		b.signal.Wake()
	}
}

func (b *bell) Drop()                 { b.drop() }
func (b *bell) Holder() engine.Holder { return b }
func (b *bell) Any() any              { return b.rung }
func (*bell) Differs() bool           { return true }
