package cellsvet

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// checkEffects reports the writes, calls and waits of fn that its role forbids. graph is that of fn, if it is named.
func (c *checker) checkEffects(fn ast.Expr, r role, graph ast.Expr) {
	if !r.is(readOnly|prompt) && r.Denies == 0 {
		return
	}
	f := c.resolve(fn)
	e := effects{checker: c, body: f.body, graph: graph}
	if f.body == nil {
		e.call(fn, fn)
	} else {
		e.find(f.body)
		if r.is(yields) {
			e.findInResults(f.body)
		}
	}

	// One call gets one report: Undo in a rule is a write, and async.Wait in an action is refused.
	if r.is(readOnly) {
		for _, f := range e.writes {
			c.report(f.node, "write", fmt.Sprintf("write in %s: %s; %s", r.Name, f, cureForWrite(r)))
		}
	}
	for _, refusal := range refusals {
		if r.Denies&refusal.need == 0 {
			continue
		}
		for _, f := range e.demands(refusal.need) {
			if !c.reported[report{f.node.Pos(), "write"}] {
				c.report(f.node, "refused", fmt.Sprintf("refused in %s: %s %s", r.Name, f, refusal.advice))
			}
		}
	}
	if r.is(prompt) {
		for _, f := range e.waits {
			if !c.reported[report{f.node.Pos(), "refused"}] {
				c.report(f.node, "wait", fmt.Sprintf("wait in %s: %s holds up the whole graph; %s", r.Name, f, cureForWait(r)))
			}
		}
	}
}

func cureForWrite(r role) string {
	switch r.Name {
	case view.Name, look.Name, editor.Name, comparison.Name:
		return "write before or after it"
	case builder.Name:
		return "give a new cell its value in its constructor, or write from an action"
	}
	return "compute that value in a rule of its own, or write from an action"
}

func cureForWait(r role) string {
	if r.is(readOnly) {
		return "use async.Load or async.Feed to bring the result into a cell"
	}
	return "do it in a goroutine that is not waited for, or use async.Load or async.Watch"
}

func (c *checker) summarizeEffects(f function, s *summary) {
	e := effects{checker: c, body: f.body}
	e.find(f.body)
	s.Write, s.Wait = c.first(e.writes), c.first(e.waits)
	for _, refusal := range refusals {
		if first := c.first(e.demands(refusal.need)); first.Does {
			s.Needs = append(s.Needs, demand{refusal.need, first.Site})
		}
	}
}

// first returns the first of the findings that is not ignored, as an effect.
func (c *checker) first(findings []finding) effect {
	for _, f := range findings {
		if !c.ignored[c.line(f.node)] {
			return effect{true, c.site(f)}
		}
	}
	return effect{}
}

// effects collects the writes, waits and demands that a function makes on its own goroutine.
type effects struct {
	*checker
	body          *ast.BlockStmt // nil for a function of another package
	graph         ast.Expr       // that runs it, or nil
	writes, waits []finding
	needs         map[needs][]finding
}

func (e *effects) find(root ast.Node) {
	walk(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.CallExpr:
			e.call(n, ast.Unparen(n.Fun))
			for arg, r := range e.callbacks(n) {
				if r.is(inline) {
					e.call(arg, arg)
				}
			}
		case *ast.SendStmt:
			if !e.buffered(n.Chan) {
				e.wait(n, "the send on "+types.ExprString(n.Chan))
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				e.wait(n, "the receive from "+types.ExprString(n.X))
			}
		case *ast.RangeStmt:
			if _, ok := e.underlying(n.X).(*types.Chan); ok {
				e.wait(n.X, "the range over "+types.ExprString(n.X))
			}
			e.loop(n.X)
		case *ast.SelectStmt:
			e.findInSelect(n)
			return false
		}
		return true
	})
}

func (e *effects) findInSelect(s *ast.SelectStmt) {
	if !slices.ContainsFunc(s.Body.List, func(s ast.Stmt) bool { return s.(*ast.CommClause).Comm == nil }) {
		e.wait(s, "a select with no default")
	}
	for _, clause := range s.Body.List {
		clause := clause.(*ast.CommClause)
		if send, ok := clause.Comm.(*ast.SendStmt); ok {
			e.find(send.Value)
		}
		for _, statement := range clause.Body {
			e.find(statement)
		}
	}
}

// findInResults looks in the functions that body returns.
func (e *effects) findInResults(body *ast.BlockStmt) {
	walk(body, func(n ast.Node) bool {
		if ret, ok := n.(*ast.ReturnStmt); ok {
			for _, fn := range ret.Results {
				e.call(fn, fn)
			}
		}
		return true
	})
}

// call collects the effects of calling fn at a node.
func (e *effects) call(at ast.Node, fn ast.Expr) {
	if lit, ok := fn.(*ast.FuncLit); ok {
		e.find(lit.Body)
		return
	}
	s := e.summarize(e.resolve(fn))
	if s.Write.Does {
		e.writes = append(e.writes, finding{at, types.ExprString(fn), s.Write.Site})
	}
	if s.Wait.Does {
		e.waits = append(e.waits, finding{at, types.ExprString(fn), s.Wait.Site})
	}
	for _, d := range s.Needs {
		e.demand(d.Need, finding{at, types.ExprString(fn), d.Site}, at)
	}
}

func (e *effects) wait(at ast.Node, what string) {
	e.waits = append(e.waits, finding{node: at, what: what})
}

// buffered reports whether every channel that this package assigns to ch is made with a buffer.
func (c *checker) buffered(ch ast.Expr) bool {
	values := c.values[c.variable(ch)]
	for _, value := range values {
		call, ok := value.(*ast.CallExpr)
		if !ok || c.builtin(call) != "make" || len(call.Args) < 2 {
			return false
		}
		if size := c.TypesInfo.Types[call.Args[1]].Value; size != nil && constant.Sign(size) == 0 {
			return false
		}
	}
	return len(values) > 0
}

func (c *checker) underlying(e ast.Expr) types.Type { return core(c.TypesInfo.TypeOf(e)) }

// core returns the underlying type of t, and sees through a type parameter such as S ~[]E.
func core(t types.Type) types.Type {
	if t == nil {
		return nil
	}
	if constraint, ok := t.Underlying().(*types.Interface); ok && constraint.NumEmbeddeds() == 1 {
		if union, ok := constraint.EmbeddedType(0).(*types.Union); ok && union.Len() == 1 {
			return union.Term(0).Type().Underlying()
		}
	}
	return t.Underlying()
}
