package engine

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheQueueGivesTheLowestLevelFirstAndOtherwiseKeepsTheOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var q queue
	for _, levels := range []int32{3, 200, 20_000} { // within a word of the bitmap, and across both of its layers
		var model []*Reader
		for id := range uint64(1000) {
			r := &Reader{Cell: Cell{id: id, level: 1 + random.Int32N(levels)}}
			if id%2 == 0 || !q.follow(r) {
				q.push(r)
			}
			model = append(model, r)
			slices.SortStableFunc(model, func(a, b *Reader) int { return cmp.Compare(a.level, b.level) })
			if random.IntN(3) == 0 {
				require.Same(t, model[0], q.pop())
				model = model[1:]
			}
		}
		low := slices.DeleteFunc(slices.Clone(model), func(r *Reader) bool { return r.level >= levels })
		assert.Equal(t, ids(low), ids(slices.Collect(q.below(levels))))
		for _, r := range model {
			require.Same(t, r, q.pop())
			require.False(t, r.is(queued))
		}
		assert.True(t, q.atRest())
	}
}

func TestTheQueuePutsAConstraintFirstInItsLevel(t *testing.T) {
	var q queue
	q.push(&Reader{Cell: Cell{id: 1, level: 2}})
	q.push(&Reader{Cell: Cell{id: 2, level: 2, flags: Constraint}})
	q.push(&Reader{Cell: Cell{id: 3, level: 1}})
	assert.Equal(t, []uint64{3, 2, 1}, ids([]*Reader{q.pop(), q.pop(), q.pop()}))
}

func TestTheQueueAllocatesNothingOnceGrown(t *testing.T) {
	var q queue
	r := &Reader{Cell: Cell{level: 5000}}
	assert.Zero(t, testing.AllocsPerRun(10, func() { q.push(r); q.pop() }))
}
