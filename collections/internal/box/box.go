// Package box lets code hold a user's keys and values without knowing their types, so that
// it is compiled once, and not again for each type in each program.
package box

import (
	"hash/maphash"
	"reflect"
	"unsafe"

	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/keyorder"
)

// A Box points to a value that never changes, so any number of views and snapshots
// can share it. Whoever holds one knows its [Type]. nil stands for no value.
type Box unsafe.Pointer

// Of returns a new box with v in it.
func Of[T any](v T) Box { return Box(&v) }

// Get returns what is in b, which must be a T, or the zero value if b is nil.
func Get[T any](b Box) (v T) {
	if b != nil {
		v = *(*T)(b)
	}
	return v
}

// A Type has all that can be done with the boxes of one Go type.
type Type struct {
	Go reflect.Type
	// Same is the default test for a change. ByMethod says that it calls the user's Equal method.
	Same     func(a, b Box) bool
	ByMethod bool
	// Alike is [equality.Alike].
	Alike func(a, b Box) bool
}

// TypeOf returns the type of the boxes that hold a T.
func TypeOf[T any]() *Type {
	traits := equality.Of[T]()
	return &Type{
		Go:       reflect.TypeFor[T](),
		Same:     Test(traits.Equal),
		ByMethod: traits.ByMethod,
		Alike:    Test(equality.Alike[T]),
	}
}

// Test makes a test of two values one of two boxes. It returns nil for nil.
func Test[T any](test func(a, b T) bool) func(a, b Box) bool {
	if test == nil {
		return nil
	}
	return func(a, b Box) bool { return test(*(*T)(a), *(*T)(b)) }
}

// Value returns what is in b. The caller must not change it.
func (t *Type) Value(b Box) reflect.Value { return reflect.NewAt(t.Go, unsafe.Pointer(b)).Elem() }

// Any returns what is in b.
func (t *Type) Any(b Box) any { return t.Value(b).Interface() }

// FromAny is the inverse of Any. For a value of another type it gives a box with the zero value.
func (t *Type) FromAny(v any) Box {
	p := reflect.New(t.Go)
	if v != nil && reflect.TypeOf(v).AssignableTo(t.Go) {
		p.Elem().Set(reflect.ValueOf(v))
	}
	return Box(p.UnsafePointer())
}

// Pointer returns a pointer to a copy of what is in b.
func (t *Type) Pointer(b Box) any {
	p := reflect.New(t.Go)
	p.Elem().Set(t.Value(b))
	return p.Interface()
}

// Clone returns a box with a copy of what is in b.
func (t *Type) Clone(b Box) Box { return Borrow(t.Pointer(b)) }

// FromPointer returns a box with a copy of what p points to.
func (t *Type) FromPointer(p any) Box { return t.Clone(Borrow(p)) }

// Borrow takes a pointer for a box, for as long as nobody changes what it points to.
func Borrow(p any) Box { return Box(reflect.ValueOf(p).UnsafePointer()) }

// Keys is a type whose values can be keys.
type Keys struct {
	*Type
	Hash  func(Box) uint64
	Equal func(a, b Box) bool // is ==
	Order keyorder.Order
	// Printable returns what an error is to show of a key.
	Printable func(key any) any
}

var seed = maphash.MakeSeed()

// KeysOf returns the type of the boxes that hold a key of type K.
func KeysOf[K comparable](printable func(key any) any) *Keys {
	t := reflect.TypeFor[K]()
	return &Keys{
		Type:      &Type{Go: t},
		Hash:      func(b Box) uint64 { return maphash.Comparable(seed, *(*K)(b)) },
		Equal:     func(a, b Box) bool { return *(*K)(a) == *(*K)(b) },
		Order:     keyorder.Of(t),
		Printable: printable,
	}
}

// Compare puts two keys in order.
func (k *Keys) Compare(a, b Box) int { return k.Order.Compare(unsafe.Pointer(a), unsafe.Pointer(b)) }

// Prefix returns a number that is in the order of the key in b, if it is an integer, and else 0.
// To sort by that first is much quicker than to look into each box many times.
func (k *Keys) Prefix(b Box) uint64 {
	switch v := k.Value(b); {
	case v.CanInt():
		return uint64(v.Int()) ^ 1<<63
	case v.CanUint():
		return v.Uint()
	}
	return 0
}

// Name returns what an error is to show of the key in b.
func (k *Keys) Name(b Box) any { return k.Printable(k.Any(b)) }

// IsNaN reports whether a key is not equal to itself, so that no map could find it.
func (k *Keys) IsNaN(b Box) bool { return !k.Equal(b, b) }

// A Query is a key to look for. It is on its maker's stack, so a look-up allocates nothing.
type Query struct {
	Hash func() uint64
	Is   func(Box) bool
	Keep func() Box // for one who must remember the key
}

// Ask returns the query for key. It must stay small enough to be inlined.
func Ask[K comparable](key K) Query {
	return Query{
		Hash: func() uint64 { return maphash.Comparable(seed, key) },
		Is:   func(b Box) bool { return *(*K)(b) == key },
		Keep: func() Box { return Of(key) },
	}
}

// Ask returns the query for a key that is in a box already.
func (k *Keys) Ask(key Box) Query {
	return Query{
		Hash: func() uint64 { return k.Hash(key) },
		Is:   func(b Box) bool { return b == key || k.Equal(b, key) },
		Keep: func() Box { return key },
	}
}
