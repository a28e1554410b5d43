package cells

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/goroutine"
)

// A store is the typed value of a cell. It implements engine.Store.
type store[T any] struct {
	value T
	old   T                 // what a rollback puts back
	equal func(a, b T) bool // nil if a T is one word, which has changed if its bits have
}

// init gives the store of c its first value and its test for a change.
func (s *store[T]) init(c *engine.Cell, v T, set *settings) {
	traits := equality.Of[T]()
	s.value, s.equal = v, traits.Equal
	if traits.Pointers {
		set.flags |= engine.Pointers
	}
	if traits.Word && unsafe.Sizeof(v) == unsafe.Sizeof(uintptr(0)) {
		s.equal = nil
	}
	if set.equal != nil {
		custom, _ := set.equal.(func(a, b T) bool)
		if custom == nil {
			set.refuse(fmt.Errorf("its Equal option is a %T; it needs a func(a, b %v) bool that is not nil", set.equal, reflect.TypeFor[T]()))
			return
		}
		s.equal = custom
	}
	if set.equal != nil || traits.ByMethod {
		set.flags |= engine.OwnEquality
		test := s.equal
		s.equal = func(a, b T) (equal bool) {
			engine.Compare(c, func() { equal = test(a, b) })
			return equal && (!engine.GraphOf(c).Exact() || equality.IdenticalValues(a, b))
		}
	}
}

// get is the Get of c. The cells' own methods are inlined, so that a read is
// this one call and the one for the goroutine.
func (s *store[T]) get(c *engine.Cell) T {
	me := goroutine.Current()
	if engine.ReadAgain(c, me) {
		return s.value
	}
	return s.read(c, engine.Get(c, me))
}

// read completes a read that the engine has begun.
func (s *store[T]) read(c *engine.Cell, locked bool) T {
	v := s.value
	if locked {
		engine.Release(c)
	}
	return v
}

// same is the cell's test for a change.
func (s *store[T]) same(a, b T) bool {
	if unsafe.Sizeof(a) == unsafe.Sizeof(uintptr(0)) && s.equal == nil {
		return *(*uintptr)(unsafe.Pointer(&a)) == *(*uintptr)(unsafe.Pointer(&b))
	}
	return s.equal(a, b)
}

// replace changes the value of c.
func (s *store[T]) replace(c *engine.Cell, v T) {
	if !c.Saved() {
		s.old = s.value
	}
	s.value = v
}

// update stores v if it is a change, and reports whether it is.
func (s *store[T]) update(c *engine.Cell, v T) bool {
	if s.same(s.value, v) {
		return false
	}
	s.replace(c, v)
	return true
}

// compute is update for the result of the rule c. It has same written out, as an
// inlined generic method still loads its dictionary.
func (s *store[T]) compute(c *engine.Cell, fn func() T) bool {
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
	s.replace(c, v)
	return true
}

// alike is the test for conflicts and firings. Unlike same, it looks inside
// the values that == cannot compare.
func (s *store[T]) alike(c *engine.Cell, a, b T) bool {
	return s.same(a, b) || !c.HasOwnEquality() && equality.Alike(a, b)
}

func (s *store[T]) forget()       { s.old = *new(T) }
func (s *store[T]) Undo()         { s.value = s.old }
func (s *store[T]) Differs() bool { return !s.same(s.old, s.value) }
func (s *store[T]) Any() any      { return s.value }

func (s *store[T]) Undoer() func() {
	old := s.old
	return func() { s.value = old }
}
