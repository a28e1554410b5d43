package state

import (
	"fmt"
	"net/url"
	"reflect"

	"github.com/cells/cells/internal/engine"
)

// A Leaf is a cell that holds state. It is either [Typed] or a [Table]. Its methods are called with the graph held.
type Leaf interface {
	// Cell returns the cell that takes its writes. Several leaves may share one.
	Cell() *engine.Cell
	Kind() Kind
	// Before returns what would take back its changes in the pulse that is ending, or nil if there are none.
	// In a store's update that takes in the writes that changed nothing. It runs no user code.
	Before(engine.Change) Delta
	// Snapshot returns what would give any leaf of its type its contents. It runs no user code.
	Snapshot() Delta
	// Restore is a write, for [Put] to call. The delta may be from another leaf that had the same address.
	Restore(Delta) error
}

// A Kind is a kind of leaf.
type Kind uint8

// The kinds, each with its deltas.
const (
	Value Kind = iota // a pointer to the value
	Rule              // the same, or Unknown
	Map               // Entries; a set is a map too
	List              // Splices
	Sheet             // its own
)

// A Typed is a leaf that holds values of a user's type. They are passed as pointers.
type Typed interface {
	Leaf
	// Types returns that of its keys, or nil, and that of its values.
	Types() (key, value reflect.Type)
	Len() int
	// At returns what it has for a key, for an index, or if it is one value, for nil.
	At(key any) Item
	// Equal is its test for a change. Alike also looks inside the values that == cannot compare.
	Equal(a, b any) bool
	Alike(a, b any) bool
}

// A Table is a sheet or a book, which lays out its own rows.
type Table interface {
	Leaf
	// Holds is that of this package.
	Holds([]Delta) bool
	// Without returns a function that takes out of a delta all that has changed since some others, and reports whether
	// there was any. It gives nil if nothing is left. None of the deltas is a snapshot.
	Without(since []Delta) func(Delta) (Delta, bool)
	// Head returns the value of the row that says what it is.
	Head() string
	// Rows gives those that have changed since the deltas, or all if there are none.
	Rows(since []Delta) ([]Row, error)
	// Delta is the reverse. If whole is true, there are no other rows.
	Delta(rows []Row, whole bool) (Delta, error)
}

// A Delta is a change that a leaf can make to itself.
type Delta any

// Unknown is the delta of a lazy rule that was out of date, and so is to be computed.
type Unknown struct{}

// Entries gives some keys their values and places. If it is whole, there are no others.
type Entries struct {
	Items []Item
	Whole bool
}

// An Item is an entry of a map.
type Item struct {
	Key   any
	Value any    // nil if the key is absent
	Order uint64 // its place; with 0 it only has to come after the items before it
}

// Splices changes a list. They are made last to first. If it is whole, its one splice replaces all the items.
type Splices struct {
	List  []Splice
	Whole bool
}

// A Splice removes some items from an index on, and inserts others there.
type Splice struct {
	At, Remove int
	Insert     []any
}

// A View is one whose values may have state of their own. Its methods are
// called with the graph held, and read nothing through it.
type View interface {
	Cell() *engine.Cell
	KeyType() reflect.Type
	// Get returns the value of a key, and its entry if it has one.
	Get(key any) (value any, e *Entry, ok bool)
	// Entries yields all the entries.
	Entries(yield func(*Entry) bool)
	// Maker returns the view that has made its values: itself, or one that it filters or sorts.
	Maker() View
	// HasEntries reports whether the view makes entries.
	HasEntries() bool
}

// An Entry is what a view has made for one key, in a scope of its own.
type Entry struct {
	View       View
	Key, Value any
	Scope      *engine.Scope
	Given      *engine.Cell // the cell in that scope which follows the key's value, or nil
	Number     uint64       // from engine.Graph.NextID, when it was made

	tree *Tree // nil until it is needed
}

// A Row is a key and a value, as a store has them. In a change, a nil value removes the key.
type Row struct {
	Key   string
	Value []byte
}

// Escape makes any text one segment of a row's key, which is never empty and is safe to print.
func Escape(text string) string {
	if text == "" {
		return "%"
	}
	var escaped []byte
	for i := range len(text) {
		if c := text[i]; c == '/' || c == '%' || c < ' ' || c == 0x7f {
			escaped = fmt.Appendf(escaped, "%%%02X", c)
		} else {
			escaped = append(escaped, c)
		}
	}
	return string(escaped)
}

// Unescape is the reverse of Escape.
func Unescape(segment string) (string, error) {
	if segment == "%" {
		return "", nil
	}
	return url.PathUnescape(segment)
}
