// Package access lets other packages of this module reach the engine behind
// the public types. Package cells fills in the functions.
package access

import "github.com/cells/cells/internal/engine"

var (
	// Scope returns what is behind a cells.Scope.
	Scope func(scope any) *engine.Scope
	// Cell returns what is behind a cells.AnyCell, which is nil for a constant.
	Cell func(cell any) *engine.Cell
	// Built returns the struct that cells.Build made round a cells.Scope, or nil.
	Built func(scope any) any
	// Handle is the reverse of Cell: it returns a cells.AnyCell for a structure to embed.
	Handle func(cell *engine.Cell) any
)
