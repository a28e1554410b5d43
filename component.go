package cells

import (
	"errors"
	"fmt"
	"iter"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/fields"
)

// A Scope owns the cells created in it, and the scopes inside it. A [*Graph], a
// [*Component] and a pointer to any struct that embeds Component are scopes.
type Scope interface {
	// Graph returns the graph that the scope belongs to.
	Graph() *Graph

	// OnDispose has a clean-up run when the scope is disposed, or at once if it
	// has been. It runs as an action does: after the commit, and free to write.
	// If the transaction that registers it is undone, it runs then, and its
	// writes are dropped.
	OnDispose(func())

	// Dispose disposes the scopes and cells in this one, newest first, and then
	// runs its clean-ups, newest first. Its actions never run again, its rules
	// keep their last values, and its values stay usable. Dispose is safe
	// twice, and from anywhere. In a pulse that fails it is undone.
	Dispose()

	engineScope() *engine.Scope
	anyScope
}

// RunScope returns the scope of the current run of a rule or action. It is
// disposed when that cell runs again or is disposed, and its cells do not run
// in the pulse that replaces them. RunScope fails if no cell is running.
func (g *Graph) RunScope() Scope { return componentOf(g.engine.RunScope(), nil) }

func scopeOf(s Scope) *engine.Scope {
	if s == nil {
		panic("cells: the scope is nil; pass a Graph or a Component")
	}
	return s.engineScope()
}

// A Component is a [Scope] inside another. Embed it in a struct of cells and
// make that with [Build], or get a bare one from [NewComponent]. If the struct
// is to be saved, tag the field `json:"-"`, which encoding/json/v2 requires.
type Component struct {
	sunk
}

// sunk puts the UnmarshalJSON of a component behind that of any cell which is embedded
// beside it. Such a cell's MarshalJSON is the one that saves the struct, so it must load it too.
type sunk struct{ deeper }

type deeper struct{ core }

type core struct {
	isScope
	scope *engine.Scope
	built any // the struct that Build made round it, or nil
}

func componentOf(scope *engine.Scope, built any) *Component {
	return &Component{sunk{deeper{core{scope: scope, built: built}}}}
}

// NewComponent returns an empty scope inside parent. If parent is disposed, so
// is the component.
func NewComponent(parent Scope) *Component {
	return componentOf(engine.NewScope(scopeOf(parent), ""), nil)
}

// Build makes a T, which must embed [Component], and calls define to fill in its
// cells, all in one transaction. Rules first run when define has returned, so
// they may read fields that are assigned further down, and a Set in define
// gives a starting value.
//
// Each cell that define creates is named after the field that holds it, as in
// "Order.Total". An exported cell field that is left nil is an error.
//
// On failure Build returns nil and nothing is left behind, unless the error
// matches [ErrAfterCommit]: the component then exists, and is returned.
func Build[T any, P interface {
	*T
	Scope
	component() *Component
}](parent Scope, define func(P)) (P, error) {
	p, outer, layout := P(new(T)), scopeOf(parent), fields.Of[T, AnyCell]()
	g := engine.GraphAt(outer)
	err := g.Update(func() error {
		if layout.EmbedsPointerTo("Component") {
			return fmt.Errorf("cells: %s embeds a pointer to its Component; embed cells.Component itself", layout.Name)
		}
		if outer.Disposed() {
			return engineErrors{}.Disposed(layout.Name, "create")
		}
		scope := engine.NewScope(outer, layout.Name)
		*p.component() = *componentOf(scope, p)
		g.Tree().WhileNaming(func() { nameCells(layout.All((*T)(p)), scope) }, func() { define(p) })
		if name := layout.FirstNil((*T)(p)); name != "" {
			return fmt.Errorf("cells: %s was left nil; assign it in the function given to Build", name)
		}
		return nil
	})
	if err != nil && !errors.Is(err, ErrAfterCommit) {
		return nil, err
	}
	return p, err
}

// nameCells passes over the cells that are older than the scope: they came from the caller.
func nameCells(fields iter.Seq2[string, AnyCell], scope *engine.Scope) {
	for name, cell := range fields {
		if c := cell.engineCell(); c != nil && c.NewerThan(scope) {
			c.SetName(name)
		}
	}
}

// Graph returns the graph that c belongs to.
func (c *Component) Graph() *Graph { return engine.GraphAt(c.engineScope()).Public().(*Graph) }

// OnDispose has fn run when c is disposed. See [Scope].
func (c *Component) OnDispose(fn func()) { engine.OnDispose(c.engineScope(), fn) }

// Dispose stops the cells of c and runs its clean-ups. See [Scope].
func (c *Component) Dispose() { engine.DisposeScope(c.engineScope()) }

func (c *Component) component() *Component { return c }

func (c *Component) engineScope() *engine.Scope {
	if c == nil || c.scope == nil {
		panic("cells: a Component must come from Build or NewComponent")
	}
	return c.scope
}
