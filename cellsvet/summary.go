package cellsvet

import (
	"cmp"
	"go/ast"
	"iter"
	"reflect"
	"slices"
)

// A summary is what a caller needs to know of a function. It reaches other
// packages as a fact, so its fields are exported.
type summary struct {
	Write, Wait effect
	Needs       []demand // at most one for each need
	Runs        []role   // how it runs each argument
	SelfSets    []touch  // the cells that it sets from their own Get
	Modifies    []touch  // the cells that it calls Modify on
	Twice       effect   // it sets a cell from its own Get after either of those
	Changes     []touch  // the slices, maps and pointers of its caller that it changes in place
	Lends       bool     // it returns what a cell holds
	Parts       []path   // in these parts of its result, or else in all
	Depth       int      // inside so many slices, channels or iterators that are the caller's
}

// An effect is something that a function may do. Site is empty if it is one of the known functions.
type effect struct {
	Does bool
	Site string
}

// A touch is an effect on something that the caller can name.
type touch struct {
	Path path
	Site string
}

// distinct sorts touches, and keeps one for each path.
func distinct(touches []touch) []touch {
	slices.SortFunc(touches, func(a, b touch) int { return cmp.Or(cmp.Compare(a.Path, b.Path), cmp.Compare(a.Site, b.Site)) })
	return slices.CompactFunc(touches, func(a, b touch) bool { return a.Path == b.Path })
}

// AFact marks summary as an analysis.Fact.
func (*summary) AFact() {}

// summarize returns the summary of f, which is empty if nothing is known.
func (c *checker) summarize(f function) summary {
	if f.body == nil {
		var s summary
		if f.object != nil && f.object.Pkg() != nil && !c.ImportObjectFact(f.object, &s) {
			s = lookUp(f.object)
		}
		return s
	}
	s := c.summaries[f.body]
	if s == nil {
		s = new(summary)
		c.summaries[f.body] = s // a recursive call sees what has been found so far
		c.summarizeRuns(f, f.body, called, s)
		c.summarizeEffects(f, s)
		c.summarizeSelfSets(f, s)
		c.summarizeChanges(f, s)
	}
	return *s
}

func (c *checker) export(f function) {
	if f.body == nil || !f.object.Exported() {
		return
	}
	if s := c.summarize(f); !reflect.ValueOf(s).IsZero() {
		c.ExportObjectFact(f.object, &s)
	}
}

// callbacks yields each argument of call that the callee runs, with its role.
func (c *checker) callbacks(call *ast.CallExpr) iter.Seq2[ast.Expr, role] {
	return func(yield func(ast.Expr, role) bool) {
		for i, r := range c.summarize(c.resolve(call.Fun)).Runs {
			if r != none && i < len(call.Args) && !yield(ast.Unparen(call.Args[i]), r) {
				return
			}
		}
	}
}

// summarizeRuns finds the roles of the parameters of f in body, which is a part of f with the role outer.
func (c *checker) summarizeRuns(f function, body *ast.BlockStmt, outer role, s *summary) {
	params := slices.Collect(f.signature.Params().Variables())
	note := func(e ast.Expr, r role) {
		if lit, ok := e.(*ast.FuncLit); ok {
			c.summarizeRuns(f, lit.Body, r, s)
		} else if i := slices.Index(params, c.variable(e)); i >= 0 {
			if s.Runs == nil {
				s.Runs = make([]role, len(params))
			}
			if s.Runs[i] == none {
				s.Runs[i] = r
			}
		}
	}
	walk(body, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok {
			note(ast.Unparen(call.Fun), called.within(outer))
			for arg, r := range c.callbacks(call) {
				note(arg, r.within(outer))
			}
		}
		return true
	})
}

// within returns the role of a function that is given r by one with the role outer.
func (r role) within(outer role) role {
	if !r.is(inline) {
		return r
	}
	if r.is(settles) {
		outer.Traits &^= instant
	}
	if outer.Name == "" {
		outer.Name = r.Name
	}
	return role{outer.Name, outer.Traits&^yields | r.Traits&^inline, outer.Denies | r.Denies, r.Lent}
}
