// Package collections has a reactive map, set and list, and views of them that do
// work in proportion to each change.
//
// Edits are staged like any write, apply in the order made, and roll back with
// the transaction. A reader wakes only for what it read: one key, the length, the
// keys, or everything. Every call is safe from any goroutine.
//
// Values are compared with [cells.Same] unless [View.SetEqual] says otherwise, and
// must not be changed in place.
package collections
