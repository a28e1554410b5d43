package state_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

type shard struct {
	cells.Component
	N *cells.Value[int]
}

// A log has the paths of the changes that a follower was told of.
type log []string

func (l *log) Changed(p state.Place, _ engine.Change) { *l = append(*l, p.At.Path) }
func (*log) Born(*state.Entry, state.Address)         {}
func (*log) Closed(*state.Entry, state.Address)       {}

func TestAWriteIsToldOnlyToThoseThatFollowIt(t *testing.T) {
	g := cells.New()
	shards, logs, stops := make([]*shard, 100), make([]log, 100), make([]func(), 100)
	for i := range shards {
		var err error
		shards[i], err = cells.Build(g, func(s *shard) { s.N = cells.NewValue(s, 0) })
		require.NoError(t, err)
		g.View(func() { stops[i] = state.NewRoot(access.Scope(shards[i]), shards[i]).Follow(&logs[i]) })
	}
	unrelated := cells.NewValue(g, 0)
	assert.Zero(t, testing.AllocsPerRun(10, func() { unrelated.Set(unrelated.Get() + 1) }))
	shards[7].N.Set(1)
	want := make([]log, 100)
	want[7] = log{".N"}
	assert.Equal(t, want, logs)

	g.View(func() {
		for _, stop := range stops {
			stop()
		}
		assert.Nil(t, access.Graph(g).Witness(), "a graph with no follower pays nothing")
	})
}
