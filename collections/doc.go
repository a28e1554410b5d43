// Package collections has a reactive map, set and list, and views of them that do
// work in proportion to each change.
//
// Edits are staged like any write, apply in the order made, and roll back with
// the transaction. A reader wakes only for what it read: one key, the length, the
// keys, or everything. Every call is safe from any goroutine.
//
// Maps, sets and sorted views have an order of their own. The results of [GroupBy],
// [Index], [Join], [FlatMap] and [Merge] have none, nor have views that keep their order.
// A loop over such a view goes in the order in which the keys appeared, which depends
// on history. But [Sorted], [FlatMap] and [Reduce] take its entries in order of key, so
// that the same state gives the same results.
//
// In order of key, numbers, strings and times ascend, and false is before true. Structs and
// arrays go by the first member that differs, and interfaces by the name of their type and
// then by value. Keys that differ only in pointers or channels are left in order of appearance.
//
// Values are compared with [cells.Same] unless [View.SetEqual] says otherwise, and
// must not be changed in place.
package collections
