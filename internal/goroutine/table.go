package goroutine

import (
	"sync"
	"sync/atomic"
)

const tableBits = 10

// A Table keeps one pointer for each goroutine. A goroutine may use only its
// own entry, and must set it to nil before it ends. The zero Table is empty.
type Table[T any] struct {
	slots [1 << tableBits]slot[T]
	spill sync.Map // ID to *T, for goroutines that found their slot full
}

// A slot has a resident: the first goroutine to use it, which keeps its place
// for good and so needs no atomic operation. The runtime hands the IDs of ended
// goroutines to new ones, so the place is not wasted. Any other is a guest.
type slot[T any] struct {
	resident, guest     atomic.Uintptr
	ofResident, ofGuest Beacon[T]
	spilled             atomic.Int32 // how many goroutines of this slot are in the spill
	_                   [28]byte     // a cache line each, or two goroutines would slow each other
}

func index(id ID) uint64 {
	const golden = 0x9E3779B97F4A7C15
	return uint64(id) * golden >> (64 - tableBits)
}

// Vacant returns the entry of id, and whether that is a resident's and holds nil. If not,
// the entry must not be used. Unlike Get and Set, it is small enough to be inlined.
func (t *Table[T]) Vacant(id ID) (*Beacon[T], bool) {
	s := &t.slots[index(id)]
	return &s.ofResident, s.resident.Load() == uintptr(id) && s.ofResident.Load() == nil
}

// Get returns the entry of id, or nil.
func (t *Table[T]) Get(id ID) *T {
	switch s := &t.slots[index(id)]; {
	case s.resident.Load() == uintptr(id):
		return s.ofResident.Load()
	case s.guest.Load() == uintptr(id):
		return s.ofGuest.Load()
	case s.spilled.Load() != 0:
		if value, ok := t.spill.Load(id); ok {
			return value.(*T)
		}
	}
	return nil
}

// Set makes value the entry of id.
func (t *Table[T]) Set(id ID, value *T) {
	s, me := &t.slots[index(id)], uintptr(id)
	switch {
	case s.resident.Load() == me, s.resident.Load() == 0 && s.resident.CompareAndSwap(0, me):
		s.ofResident.Store(value)
	case s.guest.Load() == me, s.spilled.Load() == 0 && s.guest.CompareAndSwap(0, me):
		if s.ofGuest.Store(value); value == nil {
			s.guest.Store(0)
		}
	case value != nil:
		if _, had := t.spill.Swap(id, value); !had {
			s.spilled.Add(1)
		}
	default:
		if _, had := t.spill.LoadAndDelete(id); had {
			s.spilled.Add(-1)
		}
	}
}
