package node_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

func dispose(r *node.Reader) {
	r.Set(node.Disposed)
	r.Tree().Detach(r)
}

func TestAReaderThatIsDetachedIsNobodysSource(t *testing.T) {
	root := nodetest.NewRoot()
	value := nodetest.NewNumber(root).Cell
	middle := nodetest.NewReader(root, 0, value)
	top := nodetest.NewReader(root, 0, &middle.Cell, value)
	dispose(middle)
	assert.Equal(t, []*node.Cell{value}, nodetest.Sources(top))
	assert.Equal(t, nodetest.IDs(top), nodetest.Readers(value))
	assert.NoError(t, nodetest.Check(root))
}

func TestConstraintsComeFirstAmongReaders(t *testing.T) {
	root := nodetest.NewRoot()
	value := nodetest.NewNumber(root).Cell
	a, b, c := nodetest.NewReader(root, 0, value), nodetest.NewReader(root, node.Constraint, value), nodetest.NewReader(root, 0, value)
	assert.Equal(t, nodetest.IDs(b, a, c), nodetest.Readers(value))
}

func TestAScopeGivesBackTheMemoryOfReadersThatHaveGone(t *testing.T) {
	root := nodetest.NewRoot()
	var readers []*node.Reader
	for range 1000 {
		readers = append(readers, nodetest.NewReader(root, 0))
	}
	for _, r := range readers[:990] {
		dispose(r)
	}
	assert.ElementsMatch(t, nodetest.IDs(readers[990:]...), nodetest.IDs(root.Readers()...))
	assert.Less(t, cap(root.Readers()), 100)
	assert.NoError(t, nodetest.Check(root))
}
