// Package state says what the state of a component is, tells those who follow it what
// has changed, and puts it back. Loading JSON, undo and the store all rest on it.
//
// The state is the writable cells, collections and sheets that package walk finds in a
// component, and in the components that its views make for each key. These are its leaves.
//
//	leaf.go      what a leaf can do, and the deltas that say what it held
//	holds.go     whether a leaf is as it was
//	tree.go      the leaves of a component, and their addresses
//	follow.go    telling undo and the store of changes
//	restore.go   the one way to put state back
package state
