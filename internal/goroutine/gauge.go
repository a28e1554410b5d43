package goroutine

import (
	"math/bits"
	"sync/atomic"
	"unsafe"
)

// A Gauge is to a number what a [Beacon] is to a pointer.
type Gauge struct{ n atomic.Uint64 }

// Load returns the number that was stored last, or shortly before.
func (g *Gauge) Load() uint64 { return g.n.Load() }

// Store publishes n.
func (g *Gauge) Store(n uint64) {
	if storesAreOrdered && bits.UintSize == 64 {
		*(*uint64)(unsafe.Pointer(&g.n)) = n
		return
	}
	g.n.Store(n)
}
