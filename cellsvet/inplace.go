package cellsvet

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// checkChanges reports each change in place, in file, to a slice, map or pointer that came from a cell.
func (c *checker) checkChanges(file *ast.File) {
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Body != nil {
				c.reportChanges(n.Body, nil)
			}
		case *ast.FuncLit:
			c.reportChanges(n.Body, nil)
		default:
			return true
		}
		return false // literals are followed from the function around them
	})
}

// checkLent reports the changes that fn, an argument of call, makes to the parameters that are given what a cell holds.
func (c *checker) checkLent(fn ast.Expr, r role, call *ast.CallExpr) {
	if r.Lent == 0 {
		return
	}
	source := describe(call.Fun)
	if callee := c.resolve(call.Fun).object; callee != nil {
		source = callee.Name()
	}
	isLent := func(i int) bool { return i >= 0 && r.Lent>>i&1 != 0 }

	f := c.resolve(fn)
	if f.body == nil {
		for _, t := range c.summarize(f).Changes {
			if i, ok := t.Path.parameter(); ok && isLent(i) {
				c.reportChange(finding{fn, types.ExprString(fn), t.Site}, source)
			}
		}
		return
	}
	if c.calls(f.body, cells, "OnUndo") { // it keeps memory of its own, and puts that back
		return
	}
	entry := make(state[loan])
	for i, v := range f.parameters() {
		if isLent(i) {
			for _, part := range references(v.Type()) {
				entry.add(loan{holder: local(v.Pos()) + part, source: source})
			}
		}
	}
	c.reportChanges(f.body, entry)
}

func (c *checker) reportChanges(body *ast.BlockStmt, entry state[loan]) {
	p := inPlace{checker: c, changed: func(f finding, l loan) { c.reportChange(f, l.source) }}
	flow(c, body, entry, p.step)
}

func (c *checker) reportChange(f finding, source string) {
	c.report(f.node, "inplace", fmt.Sprintf(
		"change in place: %s alters what the cell holds, as it came from %s; change a copy, as from slices.Clone, maps.Clone or v := *p", f, source))
}

func (c *checker) summarizeChanges(f function, s *summary) {
	entry := make(state[loan])
	for i, v := range f.parameters() {
		if i == receiver && c.calls(f.body, "sync", "Lock", "Do") { // it guards its own state
			continue
		}
		for _, part := range references(v.Type()) {
			entry.add(loan{holder: local(v.Pos()) + part, argument: parameter(i) + part})
		}
	}
	p := inPlace{checker: c, changed: func(f finding, l loan) {
		if l.argument != "" && !c.ignored[c.line(f.node)] {
			s.Changes = append(s.Changes, touch{l.argument, c.site(f)})
		}
	}}
	flow(c, f.body, entry, p.step)
	s.Changes = distinct(s.Changes)
	if len(p.returned) > 0 && f.signature.Results().Len() == 1 {
		s.Lends = true
		for _, l := range p.returned {
			s.Parts, s.Depth = append(s.Parts, l.holder), max(s.Depth, l.depth)
		}
		slices.Sort(s.Parts)
		s.Parts = slices.Compact(s.Parts)
	}
}

// inPlace follows slices, maps and pointers through a function, and tells changed of each change to one that is on loan.
type inPlace struct {
	*checker
	changed  func(finding, loan)
	returned []loan // from cells; the holder of each is a part of the function's result
}

func (p *inPlace) step(n ast.Node, now state[loan], final bool) {
	evaluated(n, func(e ast.Expr) {
		switch e := e.(type) {
		case *ast.CallExpr:
			if final {
				p.call(e, now)
			}
			p.release(e, now)
		case *ast.FuncLit:
			p.literal(e, now, final)
		}
	})
	if ret, ok := n.(*ast.ReturnStmt); ok && len(ret.Results) == 1 && final {
		for _, part := range references(p.TypesInfo.TypeOf(ret.Results[0])) {
			for _, l := range p.loans(ret.Results[0], part, now) {
				if l.source != "" {
					p.returned = append(p.returned, loan{holder: part, depth: l.depth})
				}
			}
		}
	}
	all := assignments(n)
	for _, a := range all {
		if final {
			p.change(finding{node: a.to, what: "assigning to " + types.ExprString(a.to)}, p.around(a.to, now))
		}
	}
	p.assign(all, now)
}

// literal follows a function literal from the point where it is written.
func (p *inPlace) literal(lit *ast.FuncLit, now state[loan], final bool) {
	if final {
		inner := inPlace{checker: p.checker, changed: p.changed}
		flow(p.checker, lit.Body, now, inner.step)
	}
	ast.Inspect(lit.Body, func(n ast.Node) bool {
		for _, a := range assignments(n) {
			now.drop(func(l loan) bool { return l.holder.mentions(p.target(a)) })
		}
		return true
	})
}

// release forgets the loans of each variable whose address call is given, since json.Unmarshal(data, &v) or v.detach() may end them.
func (p *inPlace) release(call *ast.CallExpr, now state[loan]) {
	forget := func(e ast.Expr) {
		variable := p.path(e)
		now.drop(func(l loan) bool { return l.holder.mentions(variable) })
	}
	if f := p.resolve(call.Fun); p.takesAddress(f) {
		forget(f.method)
	}
	for _, arg := range call.Args {
		if address, ok := ast.Unparen(arg).(*ast.UnaryExpr); ok && address.Op == token.AND {
			forget(address.X)
		}
	}
}

// change tells of a change to what the loans are on, unless that layer is the function's own.
func (p *inPlace) change(f finding, loans []loan) {
	for _, l := range loans {
		if l.depth == 0 {
			p.changed(f, l)
		}
	}
}

func (p *inPlace) call(call *ast.CallExpr, now state[loan]) {
	changes := func(loans []loan, site string) { p.change(finding{call, describe(call.Fun), site}, loans) }
	switch p.builtin(call) {
	case "delete", "clear", "copy":
		changes(p.loans(call.Args[0], "", now), "")
	case "append": // append(s[:i], ...) writes over the rest of s
		if cut, ok := ast.Unparen(call.Args[0]).(*ast.SliceExpr); ok && cut.High != nil && !cut.Slice3 {
			changes(p.loans(cut, "", now), "")
		}
	}
	f := p.resolve(call.Fun)
	for _, t := range p.summarize(f).Changes {
		operand := f.operand(t.Path, call.Args)
		if f.is("sort", "Sort") && f.method != nil { // as in sort.IntSlice(s).Sort()
			operand = f.method
		}
		if operand == nil {
			continue
		}
		part, deep := strings.CutSuffix(parameterInPath.ReplaceAllString(string(t.Path), ""), beyond)
		loans := p.loans(operand, path(part), now)
		if operand == f.method && p.takesAddress(f) {
			loans = p.around(operand, now)
		}
		if deep {
			loans = inside(loans)
		}
		changes(loans, t.Site)
	}
}
