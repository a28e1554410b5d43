package container

import (
	"math/bits"
)

// A Finder is a hash table of slots, with linear probing. The keys stay in the rows,
// so it takes far less memory than a Go map would, and grows without looking at them.
type Finder struct {
	buckets []bucket // a power of two of them, at most three quarters full
	used    int
}

type bucket struct {
	hash uint32 // 0 if it is empty
	slot int32
}

func bucketOf(hash uint64, slot int32) bucket { return bucket{uint32(hash) | 1<<31, slot} }

// Find returns the slot with a hash that passes a test, or -1. Reserve must have been called.
func (f *Finder) Find(hash uint64, is func(slot int32) bool) int32 {
	want := bucketOf(hash, 0).hash
	for at := f.wrap(want); f.buckets[at].hash != 0; at = f.wrap(at + 1) {
		if b := f.buckets[at]; b.hash == want && is(b.slot) {
			return b.slot
		}
	}
	return -1
}

// Reserve makes room for n slots in all.
func (f *Finder) Reserve(n int) {
	if 4*n < 3*len(f.buckets) {
		return
	}
	old := f.buckets
	f.buckets = make([]bucket, 1<<bits.Len(uint(n+n/3+1)))
	for _, b := range old {
		if b.hash != 0 {
			f.buckets[f.search(b)] = b
		}
	}
}

// wrap makes a hash, or an index that may be past the end, an index.
func (f *Finder) wrap(at uint32) uint32 { return at & uint32(len(f.buckets)-1) }

// search returns the index of b, or else of the empty bucket where it belongs.
func (f *Finder) search(b bucket) uint32 {
	at := f.wrap(b.hash)
	for f.buckets[at].hash != 0 && f.buckets[at] != b {
		at = f.wrap(at + 1)
	}
	return at
}

// Add does nothing if the slot is there.
func (f *Finder) Add(hash uint64, slot int32) {
	b := bucketOf(hash, slot)
	f.Reserve(f.used + 1)
	if at := f.search(b); f.buckets[at].hash == 0 {
		f.buckets[at] = b
		f.used++
	}
}

// Remove does nothing if the slot is not there. It closes the gap, so that no search stops short.
func (f *Finder) Remove(hash uint64, slot int32) {
	gap := f.search(bucketOf(hash, slot))
	if f.buckets[gap].hash == 0 {
		return
	}
	for at := f.wrap(gap + 1); f.buckets[at].hash != 0; at = f.wrap(at + 1) {
		if home := f.buckets[at].hash; f.wrap(at-home) >= f.wrap(at-gap) {
			f.buckets[gap], gap = f.buckets[at], at
		}
	}
	f.buckets[gap] = bucket{}
	f.used--
}
