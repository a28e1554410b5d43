package engine

import "github.com/cells/cells/internal/engine/list"

// Edits is a cell that queues the edits of a structure for the rule that owns its
// memory. The graph stages, orders, refuses and drops them as it does any write.
// It is no event: the rule takes them once, and there is nothing to reset.
type Edits[T any] struct {
	Cell
	// Show returns what package inspect is to show, given the edits that are about to be taken.
	Show func(ready []T) any
	// Adopt stages an edit that was made for another structure. It is nil if any edit suits any structure.
	Adopt func(edit T)

	staged, ready []T
	shared        bool // a restager has the array of staged, so it must not be used again
}

// Init makes e an empty queue. It needs no hold on the graph.
func (e *Edits[T]) Init(s *Scope) { InitCell(&e.Cell, s, (*editsBody[T])(e), Pointers) }

// Add is a write. It fails if the scope of e has been disposed.
func (e *Edits[T]) Add(edit T) error {
	alone := BeginSet(&e.Cell) == Alone
	if alone && !e.Scope().Disposed() {
		e.ready = append(e.ready, edit)
		return EndSet(&e.Cell)
	}
	if alone {
		DropSet(&e.Cell)
	}
	return GraphOf(&e.Cell).Try(func() error {
		if _, err := BeginWrite(&e.Cell); err != nil {
			return err
		}
		if e.Scope().Disposed() {
			return GraphOf(&e.Cell).config.Errors.Disposed(e.Blame(), "edit")
		}
		Stage(&e.Cell, Modified)
		e.staged = append(e.staged, edit)
		return nil
	})
}

// Take is for the rule that reads e. It calls apply for each edit of this pulse, in order.
func (e *Edits[T]) Take(apply func(*T)) {
	for i := range e.ready {
		apply(&e.ready[i])
	}
	(*editsBody[T])(e).Forget()
}

type editsBody[T any] Edits[T]

func (e *editsBody[T]) Run() bool { return e.Apply() }

func (e *editsBody[T]) Apply() bool {
	e.Forget()
	if e.shared {
		e.ready = append(e.ready, e.staged...)
		e.Unstage()
	} else {
		e.staged, e.ready = e.ready, e.staged
	}
	return true
}

func (e *editsBody[T]) Forget() {
	list.Truncate(&e.ready, 0)
	if cap(e.ready) > 4096 {
		e.ready = nil
	}
}

// Restager shares the array, since an action may add many edits, and each calls it.
func (e *editsBody[T]) Restager() func(to Body) {
	was := e.staged
	e.shared = true
	return func(to Body) {
		twin := to.(*editsBody[T])
		if twin == e || twin.Adopt == nil {
			twin.staged, twin.shared = was, true
			return
		}
		for _, edit := range was {
			twin.Adopt(edit)
		}
	}
}

func (e *editsBody[T]) Unstage() {
	if e.shared {
		e.staged, e.shared = nil, false
	}
	list.Truncate(&e.staged, 0)
}

func (e *editsBody[T]) Undo()                 { e.Forget() }
func (e *editsBody[T]) Undoer() func()        { return e.Forget }
func (*editsBody[T]) Differs() bool           { return true }
func (e *editsBody[T]) Any() any              { return e.Show(e.ready) }
func (e *editsBody[T]) Holder() Holder        { return e }
func (*editsBody[T]) Describe() (string, any) { return "receiver", nil }
func (e *editsBody[T]) Resting() bool         { return len(e.ready) == 0 }
