// Package container has the data structures under the collections. They know nothing of cells.
//
//   - [Finder] finds the slots of a table by hash.
//   - [Map] is a Go map that gives its memory back.
//   - [BTree] is a list to search and to edit at any index. It has snapshots.
//   - [Trie] is a hash table that has snapshots.
//   - [Tree] is a search tree that keeps a total of its values. It is never changed.
package container

// Small is the length up to which spare room is always worth keeping.
const Small = 64

// Sparse reports whether it is time to give back room, as little of it is used.
// The removals that have led to that pay for the copy.
func Sparse(used, room int) bool { return room > Small && used < room/4 }
