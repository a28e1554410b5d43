// Package keyorder puts the keys of any comparable type in an order that is the same in every process.
//
// Numbers and strings ascend, and false is before true. Structs and arrays go by their first
// member that differs. A time goes by its instant, and then by the offset of its zone.
// Interfaces go by the name of the type that they hold, with nil first, and then by the value.
//
// Pointers and channels have no order that outlives a process, so they all tie. The caller
// needs a last resort for keys that differ only in those.
package keyorder

import (
	"cmp"
	"reflect"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

// An Order compares keys of one type. In the zero Order all keys tie.
type Order struct{ compare comparison }

// Of returns the order of a comparable type.
func Of(t reflect.Type) Order { return Order{planOf(t).compare} }

// Compare is as [cmp.Compare], for the keys at two addresses.
func (o Order) Compare(a, b unsafe.Pointer) int {
	if o.compare == nil {
		return 0
	}
	return o.compare(a, b)
}

// A comparison is given the addresses of two values of its type.
type comparison func(a, b unsafe.Pointer) int

// A plan is what has been worked out for one type.
type plan struct {
	compare comparison
	name    string
	serial  uint64 // keeps apart types of one name, such as those declared in two functions
}

var (
	plans   sync.Map // of *plan, by reflect.Type
	serials atomic.Uint64
)

func planOf(t reflect.Type) *plan {
	p, ok := plans.Load(t)
	if !ok {
		p, _ = plans.LoadOrStore(t, &plan{comparisonOf(t), t.String() + " " + t.PkgPath(), serials.Add(1)})
	}
	return p.(*plan)
}

var scalars = map[reflect.Kind]comparison{
	reflect.Bool:       bools,
	reflect.Int:        ordered[int],
	reflect.Int8:       ordered[int8],
	reflect.Int16:      ordered[int16],
	reflect.Int32:      ordered[int32],
	reflect.Int64:      ordered[int64],
	reflect.Uint:       ordered[uint],
	reflect.Uint8:      ordered[uint8],
	reflect.Uint16:     ordered[uint16],
	reflect.Uint32:     ordered[uint32],
	reflect.Uint64:     ordered[uint64],
	reflect.Uintptr:    ordered[uintptr],
	reflect.Float32:    ordered[float32],
	reflect.Float64:    ordered[float64],
	reflect.Complex64:  elements(ordered[float32], 2, 4),
	reflect.Complex128: elements(ordered[float64], 2, 8),
	reflect.String:     ordered[string],
}

func comparisonOf(t reflect.Type) comparison {
	switch kind := t.Kind(); {
	case scalars[kind] != nil:
		return scalars[kind]
	case kind == reflect.Array:
		return elements(planOf(t.Elem()).compare, t.Len(), t.Elem().Size())
	case kind == reflect.Interface:
		return interfaces(t)
	case kind != reflect.Struct:
		return func(_, _ unsafe.Pointer) int { return 0 }
	case t.ConvertibleTo(reflect.TypeFor[time.Time]()):
		return times
	}
	return fields(t)
}

func ordered[T cmp.Ordered](a, b unsafe.Pointer) int { return cmp.Compare(*(*T)(a), *(*T)(b)) }

func bools(a, b unsafe.Pointer) int { return falseFirst(*(*bool)(a), *(*bool)(b)) }

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

func times(a, b unsafe.Pointer) int {
	// Round drops the reading of the monotonic clock, which a restart loses.
	x, y := (*time.Time)(a).Round(0), (*time.Time)(b).Round(0)
	if order := x.Compare(y); order != 0 {
		return order
	}
	_, xOffset := x.Zone()
	_, yOffset := y.Zone()
	return cmp.Compare(xOffset, yOffset)
}

func elements(compare comparison, n int, size uintptr) comparison {
	return func(a, b unsafe.Pointer) int {
		for i := range uintptr(n) {
			if order := compare(unsafe.Add(a, i*size), unsafe.Add(b, i*size)); order != 0 {
				return order
			}
		}
		return 0
	}
}

func fields(t reflect.Type) comparison {
	type field struct {
		compare comparison
		offset  uintptr
	}
	var all []field
	for i := range t.NumField() {
		if f := t.Field(i); f.Name != "_" { // which == ignores too
			all = append(all, field{planOf(f.Type).compare, f.Offset})
		}
	}
	return func(a, b unsafe.Pointer) int {
		for _, f := range all {
			if order := f.compare(unsafe.Add(a, f.offset), unsafe.Add(b, f.offset)); order != 0 {
				return order
			}
		}
		return 0
	}
}

func interfaces(t reflect.Type) comparison {
	return func(a, b unsafe.Pointer) int {
		x, y := reflect.NewAt(t, a).Elem().Elem(), reflect.NewAt(t, b).Elem().Elem()
		if !x.IsValid() || !y.IsValid() {
			return falseFirst(x.IsValid(), y.IsValid())
		}
		p, q := planOf(x.Type()), planOf(y.Type())
		switch {
		case p != q:
			return cmp.Or(cmp.Compare(p.name, q.name), cmp.Compare(p.serial, q.serial))
		case x.CanInt(): // the common kinds need no copy
			return cmp.Compare(x.Int(), y.Int())
		case x.Kind() == reflect.String:
			return cmp.Compare(x.String(), y.String())
		}
		return p.compare(copyOf(x), copyOf(y))
	}
}

// copyOf gives an address to what an interface holds.
func copyOf(v reflect.Value) unsafe.Pointer {
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return p.UnsafePointer()
}
