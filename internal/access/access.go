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
	// Component returns what is behind a cells.Component, or a struct that embeds one. It returns nil for anything else.
	Component func(v any) *engine.Scope
	// Face returns the state.Leaf or state.View that a cells.AnyCell is, or nil.
	Face func(cell any) any
	// Handle is the reverse of Cell and Face: it returns a cells.AnyCell for a structure to embed.
	Handle func(cell *engine.Cell, face any) any
)

// TimerOf begins the name of a part that a timer sets. Package inspect says that it went off.
const TimerOf = "the timer of "

// Graph returns the graph that is behind a cells.Scope.
func Graph(scope any) *engine.Graph { return engine.GraphAt(Scope(scope)) }
