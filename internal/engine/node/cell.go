// Package node is the engine's data: cells, the edges between them, and the tree of scopes
// that owns them. It runs nothing, and cannot see the graph.
//
// It keeps the edges, scopes and names right by itself. The flags, level and stamp of a cell are only
// kept here, for the parts that use them; flags.go says which part changes each flag.
// Unless a comment says otherwise, a caller holds the graph.
package node

import (
	"math"
	"unsafe"

	"github.com/cells/cells/internal/goroutine"
)

// A Cell is what the graph knows of anything that can be read.
type Cell struct {
	tree    *Tree
	readers *Edge // the first edge whose source is this cell
	flags   Flags
	level   int32 // 0 for a value and ActionLevel for an action; see package order
	body    Body
	about   goroutine.Beacon[about] // never nil
	id      uint64                  // rises in creation order, among readers and among the others
}

// A Reader is a cell that reads others: a rule, a constraint or an action.
type Reader struct {
	Cell
	stamp uint32  // the last pulse that settled it
	slot  int32   // its index in its scope's readers, or noSlot
	next  *Reader // the next in its bucket while it is in the queue, else nil
	first Edge    // held inline, since most readers have one source
}

// noSlot is the slot of a reader that is in no scope's list.
const noSlot = -1

// ActionLevel puts actions above every rule.
const ActionLevel = math.MaxInt32 - 1

// InitSource makes c a cell that reads nothing. It needs no hold on the graph.
func (c *Cell) InitSource(s *Scope, body Body, flags Flags) {
	c.init(s, body, flags)
	c.id = s.tree.lastValueID.Add(1)
}

func (c *Cell) init(s *Scope, body Body, flags Flags) {
	c.tree, c.body, c.flags = s.tree, body, flags
	c.about.Store(&s.about)
}

// Init makes r a reader that has never run, and is not yet in its scope.
func (r *Reader) Init(s *Scope, body Body, flags Flags) {
	r.init(s, body, flags|IsReader|Fresh|Dirty)
	r.first.reader, r.level, r.slot = r, 1, noSlot
	if r.Is(Action) {
		r.level = ActionLevel
	}
}

// Tree returns that of the graph which c belongs to, or nil if c has not been made. It needs no hold on the graph.
func (c *Cell) Tree() *Tree { return c.tree }

// Body returns the typed half of c.
func (c *Cell) Body() Body { return c.body }

// Number returns one that rises in creation order, among readers and among the others.
func (c *Cell) Number() uint64 { return c.id }

// SetNumber is for a reader that is being started.
func (r *Reader) SetNumber(n uint64) { r.id = n }

// Level returns the place of c in the order of running.
func (c *Cell) Level() int32 { return c.level }

// SetLevel is for package order, a rollback, the waking of a constraint, and a new head, part or signal.
func (c *Cell) SetLevel(level int32) { c.level = level }

// Stamp returns the number of the last pulse that settled r.
func (r *Reader) Stamp() uint32 { return r.stamp }

// SetStamp is for the scheduler, and for package order between pulses.
func (r *Reader) SetStamp(stamp uint32) { r.stamp = stamp }

// Link returns the place for the next reader in the queue.
func (r *Reader) Link() **Reader { return &r.next }

// AsReader returns the Reader that c starts; c must have the IsReader flag. Values
// go without a Reader's fields, which halves their size.
func (c *Cell) AsReader() *Reader { return (*Reader)(unsafe.Pointer(c)) }

// InScope reports whether c is on the list of a scope.
func (c *Cell) InScope() bool { return c.Is(IsReader) && c.AsReader().slot != noSlot }

// Detached reports whether the disposal of c is final.
func (c *Cell) Detached() bool { return c.Is(Disposed) && c.AsReader().slot == noSlot }

// Spent reports whether c will never change again. A disposed cell that has
// fired has yet to reset, and its readers must hear of that.
func (c *Cell) Spent() bool { return c.Detached() && !c.Is(Fired) }

// MayBeStale reports whether c could be out of date, if all the eager rules below the horizon are final.
func (c *Cell) MayBeStale(horizon int32) bool {
	return c.flags&(Stale|OnStack) != 0 || c.level >= horizon
}
