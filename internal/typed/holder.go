// Package typed has the typed half of a cell: its value, its staged write and its firings.
// Users compile it again for each of their types, so it is a thin shell over the engine.
//
// # Adding a kind of cell
//
// A new kind needs no change to the engine. It is a type in package cells that holds an engine.Cell, or an
// engine.Reader if it reads other cells, and gives the engine a body; the interfaces are in node/body.go.
//
//	If the cell       its body implements                    copy from
//	has no value      Body, by embedding NoValue             observer.go
//	computes a value  Body, with a Holder                    rule.go
//	can be written    WritableBody too, with a Writer        value.go
//	fires             EventBody too, by embedding an Event   receiver.go
//
// Rollback, Batch and WhatIf then work on it. It embeds the mark isCell, and has its lines in cell.go and encoding.go.
// For JSON, undo and the store to see it, it also embeds isLeaf, and its face is [LeafOf]. Test it on a graph
// from cellstest.New, which checks the engine's invariants after every transaction.
package typed

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/goroutine"
)

// A Holder is the typed value of a cell. It implements engine.Holder.
type Holder[T any] struct {
	value T
	old   T                 // what a rollback puts back
	equal func(a, b T) bool // nil if a T is one word, which has changed if its bits have
}

// Init gives the holder of c its first value, and its test for a change, which is the user's unless
// that is nil. It returns the flags that c must have, or why the test does not fit.
func (s *Holder[T]) Init(c *engine.Cell, v T, equal any) (flags engine.Flags, err error) {
	traits := equality.Of[T]()
	s.value, s.equal = v, traits.Equal
	if traits.Pointers {
		flags |= engine.Pointers
	}
	if traits.Word && unsafe.Sizeof(v) == unsafe.Sizeof(uintptr(0)) {
		s.equal = nil
	}
	if equal != nil {
		custom, _ := equal.(func(a, b T) bool)
		if custom == nil {
			return flags, fmt.Errorf("its Equal option is a %T; it needs a func(a, b %v) bool that is not nil", equal, reflect.TypeFor[T]())
		}
		s.equal = custom
	}
	if equal != nil || traits.ByMethod {
		flags |= engine.OwnEquality
		test := s.equal
		s.equal = func(a, b T) (equal bool) {
			engine.Compare(c, func() { equal = test(a, b) })
			return equal && (!engine.GraphOf(c).Exact() || equality.IdenticalValues(a, b))
		}
	}
	return flags, nil
}

// SetEqual is Init for a cell whose value starts as zero, and whose test runs no code of the user's.
func (s *Holder[T]) SetEqual(equal func(a, b T) bool) { s.equal = equal }

// Value returns the value, and runs nothing.
func (s *Holder[T]) Value() T { return s.value }

// Peek is the Peek of c.
func (s *Holder[T]) Peek(c *engine.Cell) T {
	return s.read(c, engine.Peek(c))
}

// Get is the Get of c. The cells' own methods are inlined, so that a read is
// this one call and the one for the goroutine.
func (s *Holder[T]) Get(c *engine.Cell) T {
	me := goroutine.Current()
	if engine.ReadAgain(c, me) {
		return s.value
	}
	return s.read(c, engine.Get(c, me))
}

// read completes a read that the engine has begun.
func (s *Holder[T]) read(c *engine.Cell, locked bool) T {
	v := s.value
	if locked {
		engine.Release(c)
	}
	return v
}

// Same is the cell's test for a change.
func (s *Holder[T]) Same(a, b T) bool {
	if unsafe.Sizeof(a) == unsafe.Sizeof(uintptr(0)) && s.equal == nil {
		return *(*uintptr)(unsafe.Pointer(&a)) == *(*uintptr)(unsafe.Pointer(&b))
	}
	return s.equal(a, b)
}

// Replace changes the value of c.
func (s *Holder[T]) Replace(c *engine.Cell, v T) {
	if !c.Saved() {
		s.old = s.value
	}
	s.value = v
}

// Update stores v if it is a change, and reports whether it is.
func (s *Holder[T]) Update(c *engine.Cell, v T) bool {
	if s.Same(s.value, v) {
		return false
	}
	s.Replace(c, v)
	return true
}

// Compute is update for the result of the rule c. It has same written out, as an
// inlined generic method still loads its dictionary.
func (s *Holder[T]) Compute(c *engine.Cell, fn func() T) bool {
	v := fn()
	switch {
	case c.Discarded():
		return false
	case unsafe.Sizeof(v) == unsafe.Sizeof(uintptr(0)) && s.equal == nil:
		if *(*uintptr)(unsafe.Pointer(&v)) == *(*uintptr)(unsafe.Pointer(&s.value)) {
			return false
		}
	case s.equal(s.value, v):
		return false
	}
	s.Replace(c, v)
	return true
}

// alike is the test for conflicts and firings. Unlike same, it looks inside
// the values that == cannot compare.
func (s *Holder[T]) alike(c *engine.Cell, a, b T) bool {
	return s.Same(a, b) || !c.HasOwnEquality() && equality.Alike(a, b)
}

// Forget drops the old value, so that it can be collected.
func (s *Holder[T]) Forget() { s.old = *new(T) }

// Undo implements engine.Holder.
func (s *Holder[T]) Undo() { s.value = s.old }

// Differs implements engine.Holder.
func (s *Holder[T]) Differs() bool { return !s.Same(s.old, s.value) }

// Any implements engine.Holder.
func (s *Holder[T]) Any() any { return s.value }

// Undoer implements engine.Holder.
func (s *Holder[T]) Undoer() func() {
	old := s.old
	return func() { s.value = old }
}
