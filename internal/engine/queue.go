package engine

import (
	"iter"
	"math/bits"
)

// A queue holds the woken eager rules, and gives them back lowest level first.
// Within a level the constraints come first.
type queue struct {
	size    int      // how many buckets have a rule
	lowest  int32    // the first level that has a rule, if size > 0
	buckets []bucket // by level
	levels  []uint64 // a bit for each bucket that has a rule
	words   []uint64 // a bit for each word of levels that is not zero
}

// A bucket is a list, linked through Reader.next.
type bucket struct{ head, tail *Reader }

func (q *queue) push(r *Reader) {
	level := r.level
	if int(level) >= len(q.buckets) {
		q.grow(int(level))
	}
	r.flags |= queued
	switch b := &q.buckets[level]; {
	case b.head == nil:
		b.head, b.tail = r, r
		q.levels[level>>6] |= 1 << (level & 63)
		q.words[level>>12] |= 1 << (level >> 6 & 63)
		if q.size == 0 || level < q.lowest {
			q.lowest = level
		}
		q.size++
	case r.is(Constraint):
		r.next, b.head = b.head, r
	default:
		b.tail.next, b.tail = r, r
	}
}

// follow is push for a rule, not a constraint, whose bucket is in use. If it is
// not, follow reports false. It is small enough to be inlined.
func (q *queue) follow(r *Reader) bool {
	if uint(r.level) >= uint(len(q.buckets)) || q.buckets[r.level].tail == nil {
		return false
	}
	b := &q.buckets[r.level]
	b.tail.next, b.tail = r, r
	return true
}

func (q *queue) grow(level int) {
	q.buckets = append(q.buckets, make([]bucket, level+1-len(q.buckets))...)
	q.levels = append(q.levels, make([]uint64, level>>6+1-len(q.levels))...)
	q.words = append(q.words, make([]uint64, level>>12+1-len(q.words))...)
}

// first returns the rule that pop would. The queue must not be empty.
func (q *queue) first() *Reader { return q.buckets[q.lowest].head }

func (q *queue) pop() *Reader {
	r := q.first()
	if q.shift(r) {
		q.advance()
	}
	return r
}

// shift takes off the first rule, r, and reports whether advance must follow.
// Together they are too large to be inlined.
func (q *queue) shift(r *Reader) (emptied bool) {
	next := r.next
	q.buckets[q.lowest].head, r.next = next, nil
	r.flags &^= queued
	return next == nil
}

// advance moves lowest on from a bucket that has become empty.
func (q *queue) advance() {
	q.buckets[q.lowest].tail = nil
	word := q.lowest >> 6
	q.levels[word] &^= 1 << (q.lowest & 63)
	if q.levels[word] == 0 {
		q.words[word>>6] &^= 1 << (word & 63)
	}
	q.size--
	if q.size > 0 {
		q.lowest = q.after(q.lowest)
	}
}

// below yields the rules that wait under a level, lowest first.
func (q *queue) below(bound int32) iter.Seq[*Reader] {
	return func(yield func(*Reader) bool) {
		for level, left := q.lowest, q.size; left > 0 && level < bound; left-- {
			for r := q.buckets[level].head; r != nil; r = r.next {
				if !yield(r) {
					return
				}
			}
			if left > 1 {
				level = q.after(level)
			}
		}
	}
}

// after returns the next level that has a rule. There must be one.
func (q *queue) after(level int32) int32 {
	word := int(level >> 6)
	if rest := q.levels[word] >> (level & 63) >> 1; rest != 0 {
		return level + 1 + int32(bits.TrailingZeros64(rest))
	}
	group := word >> 6
	words := q.words[group] &^ (2<<(word&63) - 1)
	for words == 0 {
		group++
		words = q.words[group]
	}
	word = group<<6 + bits.TrailingZeros64(words)
	return int32(word<<6 + bits.TrailingZeros64(q.levels[word]))
}
