package plan

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

func TestAPollIsRipeFromTheNextTransactionUntilItHasRun(t *testing.T) {
	var p Plan
	root := nodetest.NewRoot()
	once, always := nodetest.NewReader(root, 0), nodetest.NewReader(root, 0)
	for _, r := range []*node.Reader{once, always, once} {
		p.Poll(r)
	}
	assert.True(t, p.Empty())
	p.EndTransaction()
	assert.Equal(t, nodetest.IDs(once, always), nodetest.IDs(p.Ripe()...))

	p.Poll(always)
	p.Done(false, true)
	p.EndTransaction()
	assert.Equal(t, nodetest.IDs(always), nodetest.IDs(p.Ripe()...))
	assert.True(t, p.AtRest())
}

func TestAResetThatIsStuckCallsForNoPulse(t *testing.T) {
	var p Plan
	p.Reset(Firing{Cell: new(node.Cell)})
	assert.True(t, p.Due())
	p.Stick()
	assert.False(t, p.Due())
	assert.Empty(t, p.NewResets())
	assert.Len(t, p.Resets(), 1)
}
