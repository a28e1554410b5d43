// Package nodetest makes cells with no graph, for the tests of the engine's parts.
package nodetest

import (
	"slices"

	"github.com/cells/cells/internal/engine/node"
)

// A Number is the body of a cell that holds an int.
type Number struct {
	Cell       *node.Cell
	Value, Old int
	Func       func() // what running it calls, or nil
}

// Run implements node.Body.
func (n *Number) Run() bool {
	if n.Func != nil {
		n.Func()
	}
	return false
}

// Forget implements node.Body.
func (*Number) Forget() {}

// Holder implements node.Body.
func (n *Number) Holder() node.Holder { return n }

// Describe implements node.Body.
func (*Number) Describe() (string, any) { return "number", nil }

// Undo implements node.Holder.
func (n *Number) Undo() { n.Value = n.Old }

// Differs implements node.Holder.
func (n *Number) Differs() bool { return n.Value != n.Old }

// Any implements node.Holder.
func (n *Number) Any() any { return n.Value }

// Undoer implements node.Holder.
func (n *Number) Undoer() func() {
	old := n.Old
	return func() { n.Value = old }
}

// NewRoot returns the root of a new tree.
func NewRoot() *node.Scope {
	t := new(node.Tree)
	t.Init()
	return t.Root()
}

// NewNumber returns a value in s.
func NewNumber(s *node.Scope) *Number {
	n := &Number{Cell: new(node.Cell)}
	n.Cell.InitSource(s, n, 0)
	return n
}

// NewReader returns a reader in s that is up to date with its sources.
func NewReader(s *node.Scope, flags node.Flags, sources ...*node.Cell) *node.Reader {
	r := new(node.Reader)
	r.Init(s, &Number{Cell: &r.Cell}, flags)
	r.SetNumber(s.Tree().NextID())
	r.Clear(node.Staleness)
	r.Set(flags)
	s.Tree().Attach(r)
	highest := r.Rewire(sources)
	if !r.Is(node.Action) {
		r.SetLevel(highest + 1)
	}
	return r
}

// Check verifies the tree that s is in.
func Check(s *node.Scope) error { return s.Tree().Check(1, func(*node.Cell) {}) }

// IDs returns the numbers of some readers.
func IDs(readers ...*node.Reader) (ids []uint64) {
	for _, r := range readers {
		ids = append(ids, r.Number())
	}
	return ids
}

// Sources returns those of r.
func Sources(r *node.Reader) []*node.Cell { return slices.Collect(r.Sources()) }

// Readers returns the numbers of those of c.
func Readers(c *node.Cell) []uint64 { return IDs(slices.Collect(c.Readers())...) }
