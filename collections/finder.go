package collections

import (
	"hash/maphash"
	"math/bits"
)

// A finder is a hash table of slots, with linear probing. The keys stay in the rows,
// so it takes far less memory than a Go map would, and grows without looking at them.
type finder struct {
	buckets []bucket // a power of two of them, at most three quarters full
	used    int
}

type bucket struct {
	hash uint32 // 0 if it is empty
	slot slot
}

var seed = maphash.MakeSeed()

func hashOf[K comparable](key K) uint32 { return uint32(maphash.Comparable(seed, key)) | 1<<31 }

// reserve makes room for n slots in all.
func (f *finder) reserve(n int) {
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
func (f *finder) wrap(at uint32) uint32 { return at & uint32(len(f.buckets)-1) }

// search returns the index of b, or else of the empty bucket where it belongs.
func (f *finder) search(b bucket) uint32 {
	at := f.wrap(b.hash)
	for f.buckets[at].hash != 0 && f.buckets[at] != b {
		at = f.wrap(at + 1)
	}
	return at
}

// add does nothing if b is there.
func (f *finder) add(b bucket) {
	f.reserve(f.used + 1)
	if at := f.search(b); f.buckets[at].hash == 0 {
		f.buckets[at] = b
		f.used++
	}
}

// remove does nothing if b is not there. It closes the gap, so that no search stops short.
func (f *finder) remove(b bucket) {
	gap := f.search(b)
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
