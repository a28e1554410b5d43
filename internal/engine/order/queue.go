package order

import (
	"iter"
	"math/bits"

	"github.com/cells/cells/internal/engine/list"
	"github.com/cells/cells/internal/engine/node"
)

// A Queue holds the woken eager rules, and gives them back lowest level first.
// Within a level the constraints come first.
type Queue struct {
	size    int      // how many buckets have a rule
	lowest  int32    // the first level that has a rule, if size > 0
	buckets []bucket // by level
	levels  []uint64 // a bit for each bucket that has a rule
	words   []uint64 // a bit for each word of levels that is not zero
}

// A bucket is a list, linked through its readers.
type bucket struct{ first, last *node.Reader }

// Len returns how many levels have a rule waiting.
func (q *Queue) Len() int { return q.size }

// Lowest returns the first of those. The queue must not be empty.
func (q *Queue) Lowest() int32 { return q.lowest }

// AtRest reports whether q holds nothing, as it must between transactions.
func (q *Queue) AtRest() bool {
	return q.size == 0 && list.Clean(q.levels[:0:len(q.levels)]) && list.Clean(q.words[:0:len(q.words)]) && list.Clean(q.buckets[:0:len(q.buckets)])
}

// Push adds a rule that is not in the queue.
func (q *Queue) Push(r *node.Reader) {
	level := r.Level()
	if int(level) >= len(q.buckets) {
		q.grow(int(level))
	}
	r.Set(node.Queued)
	switch b := &q.buckets[level]; {
	case b.first == nil:
		b.first, b.last = r, r
		q.levels[level>>6] |= 1 << (level & 63)
		q.words[level>>12] |= 1 << (level >> 6 & 63)
		if q.size == 0 || level < q.lowest {
			q.lowest = level
		}
		q.size++
	case r.Is(node.Constraint):
		*r.Link(), b.first = b.first, r
	default:
		*b.last.Link(), b.last = r, r
	}
}

// HasLevel reports whether some rule of a level is waiting.
func (q *Queue) HasLevel(level int32) bool {
	return uint(level) < uint(len(q.buckets)) && q.buckets[level].last != nil
}

// Follow is a short cut: Push for a rule, not a constraint, whose level the queue has. It is small enough to be inlined.
func (q *Queue) Follow(r *node.Reader) {
	b := &q.buckets[r.Level()]
	*b.last.Link(), b.last = r, r
	r.Set(node.Queued)
}

func (q *Queue) grow(level int) {
	q.buckets = append(q.buckets, make([]bucket, level+1-len(q.buckets))...)
	q.levels = append(q.levels, make([]uint64, level>>6+1-len(q.levels))...)
	q.words = append(q.words, make([]uint64, level>>12+1-len(q.words))...)
}

// First returns the rule that Pop would. The queue must not be empty.
func (q *Queue) First() *node.Reader { return q.buckets[q.lowest].first }

// Pop removes and returns the first rule.
func (q *Queue) Pop() *node.Reader {
	r := q.First()
	if q.Shift(r) {
		q.Advance()
	}
	return r
}

// Shift takes off the first rule, r, and reports whether Advance must follow.
// Together they are too large to be inlined.
func (q *Queue) Shift(r *node.Reader) (emptied bool) {
	next := *r.Link()
	q.buckets[q.lowest].first, *r.Link() = next, nil
	r.Clear(node.Queued)
	return next == nil
}

// Advance moves lowest on from a bucket that has become empty.
func (q *Queue) Advance() {
	q.buckets[q.lowest].last = nil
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

// Below yields the rules that wait under a level, lowest first.
func (q *Queue) Below(bound int32) iter.Seq[*node.Reader] {
	return func(yield func(*node.Reader) bool) {
		for level, left := q.lowest, q.size; left > 0 && level < bound; left-- {
			for r := q.buckets[level].first; r != nil; r = *r.Link() {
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
func (q *Queue) after(level int32) int32 {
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
