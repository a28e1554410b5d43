package contract

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

// Histogram is the sample that docs/extending.md had before there was an Inbox.
// Programs have copied it, so it must go on working as it stands.
type Histogram struct {
	cells.Component
	inbox   *cells.Receiver[[]int]
	version *cells.Rule[int]
	counts  [1000]int
}

func NewHistogram(s cells.Scope) (*Histogram, error) {
	return cells.Build(s, func(h *Histogram) {
		h.inbox = cells.NewReceiver[[]int](h, nil)
		h.version = cells.NewRuleFrom(h, 0, func(version int) int {
			for _, bucket := range h.inbox.Get() {
				h.counts[bucket]++
				h.Graph().OnUndo(func() { h.counts[bucket]-- })
				version++
			}
			return version
		})
	})
}

func (h *Histogram) Add(bucket int) {
	h.inbox.Modify(func(staged []int) []int {
		// In an action, Modify may start from the event that has just been applied.
		if applied := h.inbox.Peek(); len(applied) > 0 && &applied[0] == &staged[0] {
			staged = nil
		}
		return append(slices.Clip(staged), bucket)
	})
}

func (h *Histogram) Count(bucket int) (n int) {
	h.Graph().View(func() {
		h.version.Get()
		n = h.counts[bucket]
	})
	return n
}

func TestTheReleasedSampleOfAStructureStillRuns(t *testing.T) {
	g := newGraph(t)
	h, err := NewHistogram(g)
	require.NoError(t, err)
	forbid(g, cells.NewRule(g, func() bool { return h.Count(7) > 2 }), true)

	h.Add(7)
	require.ErrorIs(t, try(g, func() { h.Add(7); h.Add(7) }), errRejected)
	require.ErrorIs(t, tryBatch(g, func() { h.Add(7); h.Add(7) }), errRejected)
	assert.Equal(t, 1, h.Count(7))

	cells.NewAction(g, func() {
		if h.Count(1) == 2 && h.Count(2) == 0 {
			h.Add(2)
		}
	})
	update(t, g, func() { h.Add(1); h.Add(1) })
	batch(t, g, func() { h.Add(3); h.Add(3) })
	assert.Equal(t, []int{2, 1, 2}, []int{h.Count(1), h.Count(2), h.Count(3)})
}
