// Package core is the collections and their views, for keys and values of any type. It holds
// them in boxes, so it is compiled once. Package collections is a thin typed shell round it.
//
// Read it in this order:
//
//   - hub.go and signals.go: how a collection's memory joins the graph, and wakes its readers.
//   - table.go and log.go: the entries, and the log of changes that undoes them and passes them on.
//   - view.go, map.go and list.go: reads and edits.
//   - follow.go and parts.go: what every view needs. derive.go is the simplest view.
//   - compact.go and snapshot.go: how memory is given back, and how contents are frozen.
//
// Each of the other files is one kind of view, or one way in or out.
package core

import "github.com/cells/cells/collections/internal/box"

// A Box holds a key or a value.
type Box = box.Box

// Types are those of the keys and values of a view.
type Types struct {
	Keys   *box.Keys
	Values *box.Type
}

// A pair is a key and its value.
type pair struct{ key, value Box }
