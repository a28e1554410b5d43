package cells

import (
	"reflect"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/equality"
	"github.com/cells/cells/internal/fields"
)

// This file has what a reactive structure of your own needs beyond cells.
// See docs/extending.md.

// OnUndo has fn called if the work in progress is undone: the open pulse, or the
// writes of the running action. So a rule can change memory of its own, and still
// be rolled back. The calls come newest first. fn must only put that memory
// back; it must not panic or use the graph. Outside a transaction OnUndo does nothing.
func (g *Graph) OnUndo(fn func()) {
	if g.engine.Held() {
		g.engine.OnUndo(fn)
	}
}

// InTransaction reports whether the calling goroutine holds g: whether it is in
// a rule, an action, a clean-up, or the function of an Update, Build or View.
func (g *Graph) InTransaction() bool { return g.engine.Held() }

// Tracking reports whether a Get, made now, would add a source to a running rule
// or action of g. If not, a structure can skip its bookkeeping.
func (g *Graph) Tracking() bool { return g.engine.Tracking() }

// HasSources reports whether a rule or action of g is running, and has read any
// cell so far. A rule that has read none by its end will not run again by itself.
func (g *Graph) HasSources() bool { return g.engine.HasSources() }

// Fail fails the work in progress with err, as a refused Set would, and returns.
// Outside a transaction it hands err to the [OnError] handler, or panics if there
// is none. A nil err does nothing.
func (g *Graph) Fail(err error) { g.engine.Do(func() error { return err }) }

// Report is for the failure of work that has no caller, such as a timer's. It
// hands err to the [OnError] handler, or logs it with log/slog if there is none.
// In a transaction that waits until the graph is released. A nil err does nothing.
func (g *Graph) Report(err error) { g.engine.Report(err) }

// OnReaders has fn told whether any rule or action has the cell as a source:
// once at the start, and then whenever that changes. It runs as a clean-up does,
// after the actions of the pulse, and may write. A lazy rule counts as a reader
// from its first run until it is disposed or stops reading the cell.
func OnReaders(fn func(read bool)) Option { return Option{optOnReaders, fn} }

// StandsFor is for the cell that represents a structure, and fits any kind of cell.
// While it has no name, errors call it by this kind and the place of fn, as in
// "Filter #7 (shop.go:31)". fn is the function that the structure's user gave, or nil.
func StandsFor(kind string, fn any) Option {
	return Option{optRole, &engine.Role{Kind: kind, Func: fn}}
}

// PartOf is for the other cells of a structure, and fits any kind of cell. Errors
// call such a cell "Shop.Stock[jam]", after whole and key, or "part of Shop.Stock"
// if key is nil. Package inspect leaves parts out of its drawings.
func PartOf(whole AnyCell, key any) Option {
	role := &engine.Role{Key: key}
	if !fields.IsNil(reflect.ValueOf(whole)) {
		role.Whole = whole.engineCell()
	}
	return Option{optRole, role}
}

// Same reports whether a cell with no [Equal] option would find a and b equal.
func Same[T any](a, b T) bool { return equality.Of[T]().Equal(a, b) }
