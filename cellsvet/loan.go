package cellsvet

import (
	"cmp"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A loan says that a variable or field holds a slice, map or pointer that is not the function's own.
type loan struct {
	holder   path
	source   string // the call that gave it, if it is from a cell
	argument path   // or else, in a summary, the parameter that it came in
	depth    int    // so many outer layers are the function's own, as is the slice that Stream yields
	grown    bool   // it has been through append, and may still share its array
	repaid   bool   // no loan, but a note that holder was replaced by its clone
}

// beyond ends the argument of a loan that is somewhere inside that slice, map or pointer.
const beyond = "..."

// inside turns the loans on a slice, map or pointer into those on what it holds.
func inside(outer []loan) (inner []loan) {
	for _, l := range outer {
		if l.grown { // the element may be the new one
			continue
		}
		l.depth = max(l.depth-1, 0)
		if l.argument != "" && !strings.HasSuffix(string(l.argument), beyond) {
			l.argument += beyond
		}
		inner = append(inner, l)
	}
	return inner
}

// assign updates now for the assignments of one statement.
func (c *checker) assign(all []assignment, now state[loan]) {
	var made []loan
	for i, a := range all {
		to := c.target(a)
		if to == "" || a.from == nil || a.form == combined || i == 0 && c.beginsWithKey(a) {
			continue
		}
		if c.clones(a.from, to) {
			made = append(made, loan{holder: to, repaid: true})
		}
		for _, part := range references(c.TypesInfo.TypeOf(a.to)) {
			from := c.loans(a.from, part, now)
			if a.form == element {
				from = c.elements(a.from, now)
			}
			for _, l := range from {
				l.holder = to + part
				made = append(made, l)
			}
		}
	}
	for _, a := range all {
		to := c.target(a)
		now.drop(func(l loan) bool { return l.holder.mentions(to) })
	}
	for _, l := range made {
		now.add(l)
	}
}

// target returns the path of what a assigns to. That is empty for *p = v, which leaves p as it is.
func (c *checker) target(a assignment) path {
	if _, ok := ast.Unparen(a.to).(*ast.StarExpr); ok {
		return ""
	}
	return c.path(a.to)
}

// beginsWithKey reports whether the first value that the source of a gives is a key.
// A key that is a pointer only names something, so it is not on loan.
func (c *checker) beginsWithKey(a assignment) bool {
	if a.form == result {
		call, ok := ast.Unparen(a.from).(*ast.CallExpr)
		return ok && c.resolve(call.Fun).is(collections, "At")
	}
	if a.form != element {
		return false
	}
	switch t := c.underlying(a.from).(type) {
	case *types.Chan:
		return false
	case *types.Signature: // Stream yields one value, and Events a value and an error
		if yield, ok := core(t.Params().At(0).Type()).(*types.Signature); ok {
			values := yield.Params()
			return values.Len() == 2 && !types.Identical(values.At(1).Type(), types.Universe.Lookup("error").Type())
		}
	}
	return true
}

// clones reports whether e is a clone of p, as slices.Clone(p) and p.Clone() are.
func (c *checker) clones(e ast.Expr, p path) bool {
	call, ok := ast.Unparen(e).(*ast.CallExpr)
	if !ok {
		return false
	}
	f := c.resolve(call.Fun)
	if f.method != nil {
		return strings.EqualFold(f.method.Sel.Name, "Clone") && c.path(f.method) == p
	}
	return (f.is("slices", "Clone") || f.is("maps", "Clone")) && c.path(call.Args[0]) == p
}

// loans returns the ways in which a part of the value of e may be on loan.
func (c *checker) loans(e ast.Expr, part path, now state[loan]) (found []loan) {
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		return inside(c.pointee(e.X, now))
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return c.around(e.X, now)
		}
		return c.elements(e.X, now) // a receive
	}

	holder := c.path(e).then(part)
	for l := range now {
		if l.holder == holder {
			found = append(found, l)
		}
	}
	// Code that clones on some ways only is taken to know which, as with a flag for copy on write.
	if slices.ContainsFunc(found, func(l loan) bool { return l.repaid }) {
		return nil
	}
	if found != nil {
		slices.SortFunc(found, func(a, b loan) int { return cmp.Compare(a.source, b.source) })
		return found
	}

	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		if c.TypesInfo.Selections[e] == nil {
			return nil
		}
		if behind, crosses := c.behindPointer(e, now); crosses {
			return inside(behind)
		}
		return c.loans(e.X, c.fields(e)+part, now)
	case *ast.IndexExpr:
		return c.elements(e.X, now)
	case *ast.SliceExpr:
		if _, ok := c.underlying(e.X).(*types.Slice); ok {
			return c.loans(e.X, part, now)
		}
	case *ast.TypeAssertExpr:
		return c.loans(e.X, part, now)
	case *ast.CallExpr:
		return c.loansOfCall(e, part, now)
	}
	return nil
}

// elements returns the ways in which what is inside a slice, a map, a channel or an iterator may be on loan.
func (c *checker) elements(e ast.Expr, now state[loan]) []loan {
	outer := c.loans(e, "", now)
	switch c.underlying(e).(type) {
	case *types.Chan, *types.Signature: // a cell that holds a channel does not hold what comes out of it
		outer = slices.DeleteFunc(outer, func(l loan) bool { return l.depth == 0 })
	}
	return inside(outer)
}

// around returns the loans on the slice, map or pointer in which e is stored, and which an assignment to e would change.
func (c *checker) around(e ast.Expr, now state[loan]) []loan {
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		return c.pointee(e.X, now)
	case *ast.SelectorExpr:
		if c.TypesInfo.Selections[e] == nil {
			return nil
		}
		if behind, crosses := c.behindPointer(e, now); crosses {
			return behind
		}
		return c.around(e.X, now)
	case *ast.IndexExpr:
		if _, ok := c.underlying(e.X).(*types.Array); ok {
			return c.around(e.X, now)
		}
		// After an append, the element may be the new one.
		return slices.DeleteFunc(c.loans(e.X, "", now), func(l loan) bool { return l.grown })
	}
	return nil
}

// pointee returns the loans on the pointer e, if it points to plain data.
func (c *checker) pointee(e ast.Expr, now state[loan]) []loan {
	if pointer, ok := c.underlying(e).(*types.Pointer); ok && isData(pointer.Elem()) {
		return c.loans(e, "", now)
	}
	return nil
}

// behindPointer reports whether the way from e.X to what e selects crosses a pointer, and returns the loans on that.
func (c *checker) behindPointer(e *ast.SelectorExpr, now state[loan]) (found []loan, crosses bool) {
	var steps path
	t := c.TypesInfo.TypeOf(e.X)
	for v := range c.selected(e) {
		if pointer, ok := core(t).(*types.Pointer); ok {
			switch {
			case !isData(pointer.Elem()):
				return nil, true
			case !crosses:
				found, crosses = c.loans(e.X, steps, now), true
			}
		}
		steps, t = steps+field(v), v.Type()
	}
	return found, crosses
}

func (c *checker) loansOfCall(call *ast.CallExpr, part path, now state[loan]) []loan {
	f := c.resolve(call.Fun)
	switch {
	case c.TypesInfo.Types[call.Fun].IsType():
		if basic, ok := c.underlying(call.Args[0]).(*types.Basic); ok && basic.Info()&types.IsString != 0 {
			return nil // []byte(s) copies
		}
		return c.loans(call.Args[0], part, now)
	case f.is("sort", "Reverse"):
		return c.loans(call.Args[0], part, now)
	case c.builtin(call) == "append":
		if cut, ok := ast.Unparen(call.Args[0]).(*ast.SliceExpr); ok && cut.Slice3 {
			return nil // append(s[:0:0], s...) copies
		}
		found := c.loans(call.Args[0], part, now)
		for i := range found {
			found[i].grown = true
		}
		return found
	}
	if s := c.summarize(f); s.Lends && (s.Parts == nil || slices.Contains(s.Parts, part)) {
		return []loan{{source: describe(call.Fun), depth: s.Depth}}
	}
	return nil
}
