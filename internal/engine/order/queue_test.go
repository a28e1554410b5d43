package order

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

func waiter(id uint64, level int32, flags node.Flags) *node.Reader {
	r := new(node.Reader)
	r.SetNumber(id)
	r.SetLevel(level)
	r.Set(flags)
	return r
}

func TestTheQueueGivesTheLowestLevelFirstAndOtherwiseKeepsTheOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var q Queue
	for _, levels := range []int32{3, 200, 20_000} { // within a word of the bitmap, and across both of its layers
		var model []*node.Reader
		for id := range uint64(1000) {
			r := waiter(id, 1+random.Int32N(levels), 0)
			if id%2 == 1 && q.HasLevel(r.Level()) {
				q.Follow(r)
			} else {
				q.Push(r)
			}
			model = append(model, r)
			slices.SortStableFunc(model, func(a, b *node.Reader) int { return cmp.Compare(a.Level(), b.Level()) })
			if random.IntN(3) == 0 {
				require.Same(t, model[0], q.Pop())
				model = model[1:]
			}
		}
		low := slices.DeleteFunc(slices.Clone(model), func(r *node.Reader) bool { return r.Level() >= levels })
		assert.Equal(t, nodetest.IDs(low...), nodetest.IDs(slices.Collect(q.Below(levels))...))
		for _, r := range model {
			require.Same(t, r, q.Pop())
			require.False(t, r.Is(node.Queued))
		}
		assert.True(t, q.AtRest())
	}
}

func TestTheQueuePutsAConstraintFirstInItsLevel(t *testing.T) {
	var q Queue
	q.Push(waiter(1, 2, 0))
	q.Push(waiter(2, 2, node.Constraint))
	q.Push(waiter(3, 1, 0))
	assert.Equal(t, []uint64{3, 2, 1}, nodetest.IDs(q.Pop(), q.Pop(), q.Pop()))
}

func TestTheQueueAllocatesNothingOnceGrown(t *testing.T) {
	var q Queue
	r := waiter(1, 5000, 0)
	assert.Zero(t, testing.AllocsPerRun(10, func() { q.Push(r); q.Pop() }))
}
