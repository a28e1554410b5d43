// Package equality has the default test for whether a cell's value has changed.
package equality

import (
	"reflect"
	"sync"
	"unsafe"
)

// Traits are what a cell needs to know of its type.
type Traits[T any] struct {
	// Equal is T's own Equal method, or else == with NaN equal to NaN. It is
	// false of values that == cannot compare, and never panics of itself.
	Equal func(a, b T) bool
	// ByMethod says that Equal calls T's method, which is the user's code.
	ByMethod bool
	// Pointers says that a T can keep other memory alive.
	Pointers bool
	// Word says that a T is an integer or a pointer, which Equal compares bit for bit.
	Word bool
}

var cache sync.Map // reflect.Type to *Traits of that type

// Of returns the traits of T.
func Of[T any]() *Traits[T] {
	if traits, ok := builtin((*T)(nil)).(*Traits[T]); ok {
		return traits
	}
	t := reflect.TypeFor[T]()
	if traits, ok := cache.Load(t); ok {
		return traits.(*Traits[T])
	}
	traits := derive[T](t)
	cache.Store(t, traits)
	return traits
}

var (
	ofBool    = Traits[bool]{Equal: func(a, b bool) bool { return a == b }}
	ofInt     = Traits[int]{Word: true, Equal: func(a, b int) bool { return a == b }}
	ofInt64   = Traits[int64]{Word: true, Equal: func(a, b int64) bool { return a == b }}
	ofFloat64 = Traits[float64]{Equal: equalFloats}
	ofString  = Traits[string]{Equal: func(a, b string) bool { return a == b }, Pointers: true}
)

// builtin spares the commonest types the cache, and the runtime's comparison.
func builtin(pointer any) any {
	switch pointer.(type) {
	case *bool:
		return &ofBool
	case *int:
		return &ofInt
	case *int64:
		return &ofInt64
	case *float64:
		return &ofFloat64
	case *string:
		return &ofString
	}
	return nil
}

func derive[T any](t reflect.Type) *Traits[T] {
	traits := &Traits[T]{Pointers: contains(t, holdsPointer)}
	switch {
	case t.Implements(reflect.TypeFor[equaler[T]]()):
		traits.Equal, traits.ByMethod = byMethod[T](t), true
	case !t.Comparable():
		traits.Equal = func(_, _ T) bool { return false }
	case t.Size() > 256 && !contains(t, isInterface) && !contains(t, isFloat):
		traits.Equal = same[T]
	case t.Size() > 256 || contains(t, isInterface): // == might panic
		traits.Equal = func(a, b T) bool { return walk(valueOf(&a), valueOf(&b)) }
	default:
		plan := planOf(nil, t, 0)
		traits.Word = t.Kind() == reflect.Pointer || reflect.Int <= t.Kind() && t.Kind() <= reflect.Uintptr
		traits.Equal = func(a, b T) bool { return plan.equal(unsafe.Pointer(&a), unsafe.Pointer(&b)) }
	}
	return traits
}

func same[T any](a, b T) bool { return any(a) == any(b) }

func valueOf[T any](p *T) reflect.Value { return reflect.ValueOf(p).Elem() }

type equaler[T any] interface{ Equal(T) bool }

func byMethod[T any](t reflect.Type) func(a, b T) bool {
	var equal func(a, b T) bool
	if t.Kind() == reflect.Interface {
		equal = func(a, b T) bool { return any(a).(equaler[T]).Equal(b) }
	} else {
		// Called through an interface, the method would need its receiver on the heap.
		method, _ := t.MethodByName("Equal")
		equal = method.Func.Interface().(func(a, b T) bool)
	}
	if t.Kind() != reflect.Interface && t.Kind() != reflect.Pointer {
		return equal
	}
	return func(a, b T) bool {
		if x, y := isNil(valueOf(&a)), isNil(valueOf(&b)); x || y {
			return x && y && same(a, b)
		}
		return equal(a, b)
	}
}

func isNil(v reflect.Value) bool {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}
	return (v.Kind() == reflect.Interface || v.Kind() == reflect.Pointer) && v.IsNil()
}

// Alike is for values that Equal found different. It reports whether that was
// only because == cannot compare them, and reflect.DeepEqual finds them equal.
func Alike[T any](a, b T) bool {
	// A value that == can compare is equal to itself. Testing that first keeps
	// the others from being copied to the heap.
	if walk(valueOf(&a), valueOf(&a)) {
		return false
	}
	return reflect.DeepEqual(a, b)
}

// walk is == with NaN equal to NaN, and false where == would panic.
func walk(a, b reflect.Value) bool {
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return equalFloats(a.Float(), b.Float())
	case reflect.Complex64, reflect.Complex128:
		x, y := a.Complex(), b.Complex()
		return equalFloats(real(x), real(y)) && equalFloats(imag(x), imag(y))
	case reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return a.IsNil() == b.IsNil()
		}
		return a.Elem().Type() == b.Elem().Type() && walk(a.Elem(), b.Elem())
	case reflect.Array:
		if a.Len() == 0 { // such as [0]func(), which is there to forbid comparison
			return a.Type().Comparable()
		}
		for i := range a.Len() {
			if !walk(a.Index(i), b.Index(i)) {
				return false
			}
		}
		return true
	case reflect.Struct:
		for i := range a.NumField() {
			if !walk(a.Field(i), b.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Slice, reflect.Map, reflect.Func:
		return false
	case reflect.Bool:
		return a.Bool() == b.Bool()
	case reflect.String:
		return a.String() == b.String()
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan:
		return a.UnsafePointer() == b.UnsafePointer()
	}
	if a.CanInt() { // a.Equal would put both values on the heap
		return a.Int() == b.Int()
	}
	return a.Uint() == b.Uint()
}

func equalFloats(a, b float64) bool { return a == b || a != a && b != b }

// contains reports whether t, or a field or array element within it, is of a kind that passes test.
func contains(t reflect.Type, test func(reflect.Kind) bool) bool {
	switch t.Kind() {
	case reflect.Array:
		return contains(t.Elem(), test)
	case reflect.Struct:
		for i := range t.NumField() {
			if contains(t.Field(i).Type, test) {
				return true
			}
		}
		return false
	default:
		return test(t.Kind())
	}
}

func isInterface(k reflect.Kind) bool  { return k == reflect.Interface }
func isFloat(k reflect.Kind) bool      { return reflect.Float32 <= k && k <= reflect.Complex128 }
func holdsPointer(k reflect.Kind) bool { return k > reflect.Complex128 }

// Identical reports whether what two pointers of one type lead to is the same in every member, whatever an Equal method says.
func Identical(a, b any) bool {
	return walk(reflect.ValueOf(a).Elem(), reflect.ValueOf(b).Elem()) || reflect.DeepEqual(a, b)
}

// IdenticalValues is Identical for two values. Only its own copies of them are put on the heap.
//
//go:noinline
func IdenticalValues[T any](a, b T) bool { return Identical(&a, &b) }
