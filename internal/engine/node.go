package engine

import (
	"unsafe"

	"github.com/cells/cells/internal/engine/node"
)

// The data is in package node. These are its names here, and for the packages above.

//nolint:revive // package node describes each
type (
	Cell         = node.Cell
	Reader       = node.Reader
	Scope        = node.Scope
	Flags        = node.Flags
	Role         = node.Role
	ID           = node.ID
	Origin       = node.Origin
	Body         = node.Body
	Holder       = node.Holder
	WritableBody = node.WritableBody
	EventBody    = node.EventBody
	PartBody     = node.PartBody
	SignalBody   = node.SignalBody
	NoValue      = node.NoValue
)

// The flags that a cell can be made with.
const (
	Action      = node.Action
	Constraint  = node.Constraint
	Writable    = node.Writable
	Lazy        = node.Lazy
	Parallel    = node.Parallel
	Pointers    = node.Pointers
	OwnEquality = node.OwnEquality
	Dormant     = node.Dormant
)

const (
	reader, headRule, owned, scoped, looped  = node.IsReader, node.Head, node.Owned, node.Scoped, node.Looped
	fresh, dirty, doubtful, notified         = node.Fresh, node.Dirty, node.Doubtful, node.Notified
	cyclic, fired, disposed, queued, onStack = node.Cyclic, node.Fired, node.Disposed, node.Queued, node.OnStack
	discard, staged, assigned, saved, seen   = node.Discard, node.Staged, node.Assigned, node.Saved, node.Seen
	shaken, stale, staleness                 = node.Shaken, node.Stale, node.Staleness
)

// GraphOf returns the graph that c belongs to, or nil if c has not been made. A Graph begins with its tree.
func GraphOf(c *Cell) *Graph { return (*Graph)(unsafe.Pointer(c.Tree())) }

// GraphAt returns the graph that s belongs to.
func GraphAt(s *Scope) *Graph { return (*Graph)(unsafe.Pointer(s.Tree())) }
