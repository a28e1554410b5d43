package cellsvet

import (
	"go/ast"
	"go/types"
)

// needs is a set of things that a call asks of the place where it stands.
type needs uint8

const (
	newBatch    needs = 1 << iota // a Batch may begin
	freeGraph                     // no transaction is open
	storeTurn                     // no transaction is open, but for a store's Update, which it joins
	permanence                    // what it starts or disposes will stay so
	graphAccess                   // it may use the graph at all
	runningCell                   // a rule or action is running
)

// refusals has the words for each need that is denied.
var refusals = []struct {
	need   needs
	advice string
}{
	{newBatch, "begins a Batch, which cannot be done there; call it before or after, or from an action or another Batch"},
	{freeGraph, "cannot be used while the graph is held; do it before or after, or in a goroutine that is not waited for"},
	{storeTurn, "would hold the graph while it waits for the store; make it the outermost call, or use a goroutine or async.Reconcile"},
	{permanence, "starts or disposes something, and the function is undone until it is durable; do that when Update has returned"},
	{graphAccess, "uses the graph from another goroutine; read the cell in the input function, and pass its value"},
	{runningCell, "needs a running rule or action; call it inside one"},
}

// A demand is a need of a function. Site is empty if it is one of the known functions.
type demand struct {
	Need needs
	Site string
}

// demand notes that f has a need of the graph that call is about.
func (e *effects) demand(n needs, f finding, call ast.Node) {
	if call, ok := call.(*ast.CallExpr); ok && e.isOther(e.graphOf(call)) {
		return
	}
	if e.needs == nil {
		e.needs = make(map[needs][]finding)
	}
	e.needs[n] = append(e.needs[n], f)
}

// demands returns the calls with a need. A function that asks InTransaction is taken to know where it stands.
func (e *effects) demands(n needs) []finding {
	found := e.needs[n]
	if found != nil && e.body != nil && e.calls(e.body, cells, "InTransaction") {
		return nil
	}
	return found
}

// loop notes a range over a sequence that blocks. Only to make one is allowed anywhere.
func (e *effects) loop(over ast.Expr) {
	if call := e.origin(over); call != nil && e.resolve(call.Fun).is(async, "Stream", "Events") {
		e.demand(freeGraph, finding{node: over, what: "the loop over " + types.ExprString(call.Fun)}, call)
	}
}

// graphOf returns the receiver or first argument of call that is a *cells.Graph, or nil.
func (c *checker) graphOf(call *ast.CallExpr) ast.Expr {
	operands := call.Args
	if method := c.resolve(call.Fun).method; method != nil {
		operands = append([]ast.Expr{method.X}, operands...)
	}
	for _, operand := range operands {
		if t := typeName(c.TypesInfo.TypeOf(operand)); t != nil && t.Pkg().Path() == cells && t.Name() == "Graph" {
			return operand
		}
	}
	return nil
}

// isOther reports whether graph seems not to be the one that runs the function: the
// function has made it, or both have names and those differ, as in a.Update(… b.Batch(…) …).
func (e *effects) isOther(graph ast.Expr) bool {
	if graph == nil {
		return false
	}
	if call := e.origin(graph); call != nil && e.body != nil && e.resolve(call.Fun).is(cells, "New") {
		if e.body.Pos() <= call.Pos() && call.Pos() < e.body.End() {
			return true
		}
	}
	named := func(graph ast.Expr) bool { return graph != nil && e.path(graph) != "" }
	return named(graph) && named(e.graph) && types.ExprString(graph) != types.ExprString(e.graph)
}
