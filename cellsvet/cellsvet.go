// Package cellsvet finds mistakes in the use of package cells that the type
// system cannot. The command in cmd/cellsvet runs it under go vet.
package cellsvet

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// Analyzer reports a write in a rule or constraint, a call that always fails where
// it stands, a cell that is set from its own Get twice in one Update, waiting in a
// rule or action, and a change in place to what a cell holds.
var Analyzer = &analysis.Analyzer{
	Name: "cellsvet",
	Doc: `report mistakes in the use of package cells

It reports a write in a rule or constraint, a call that always fails where it
stands, a cell that is set from its own Get twice in one Update, waiting in a
rule or action, and a change in place to what a cell holds. A //cellsvet:ignore
comment silences its line.`,
	Run:       run,
	FactTypes: []analysis.Fact{new(summary)},
}

// A checker holds what is known of one package.
type checker struct {
	*analysis.Pass
	decls     map[*types.Func]*ast.FuncDecl
	values    map[*types.Var][]ast.Expr // all that is assigned to each; nil for a value that is unknown
	summaries map[*ast.BlockStmt]*summary
	ignored   map[line]bool
	reported  map[report]bool
}

type line struct {
	file   string
	number int
}

type report struct {
	pos      token.Pos
	category string
}

func run(pass *analysis.Pass) (any, error) {
	// Other people's packages that know nothing of cells are taken on trust.
	// Many wait on a channel somewhere, and only for a moment.
	ours := pass.Module != nil && pass.Module.Path != "" && pass.Module.Version == ""
	if !ours && !usesLibrary(pass.Pkg, make(map[*types.Package]bool)) {
		return nil, nil
	}
	c := &checker{
		Pass:      pass,
		decls:     make(map[*types.Func]*ast.FuncDecl),
		values:    make(map[*types.Var][]ast.Expr),
		summaries: make(map[*ast.BlockStmt]*summary),
		ignored:   make(map[line]bool),
		reported:  make(map[report]bool),
	}
	for _, file := range pass.Files {
		c.index(file)
		c.noteIgnored(file)
	}
	for _, file := range pass.Files {
		c.check(file)
	}
	return nil, nil
}

func (c *checker) check(file *ast.File) {
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if obj, ok := c.TypesInfo.Defs[n.Name].(*types.Func); ok {
				c.export(c.declared(obj))
			}
		case *ast.CallExpr:
			for arg, r := range c.callbacks(n) {
				c.checkEffects(arg, r, c.graphOf(n))
				c.checkSelfSets(arg, r)
				c.checkLent(arg, r, n)
			}
		}
		return true
	})
	c.checkChanges(file)
}

func (c *checker) noteIgnored(file *ast.File) {
	for _, group := range file.Comments {
		for _, comment := range group.List {
			if strings.HasPrefix(comment.Text+" ", "//cellsvet:ignore ") {
				c.ignored[c.line(comment)] = true
			}
		}
	}
}

func (c *checker) line(n ast.Node) line {
	p := c.Fset.Position(n.Pos())
	return line{p.Filename, p.Line}
}

// report makes at most one report of a category at n, which many rules may reach.
func (c *checker) report(n ast.Node, category, message string, fixes ...analysis.SuggestedFix) {
	if r := (report{n.Pos(), category}); !c.reported[r] && !c.ignored[c.line(n)] {
		c.reported[r] = true
		c.Report(analysis.Diagnostic{Pos: n.Pos(), End: n.End(), Category: category, Message: message, SuggestedFixes: fixes})
	}
}

// A finding is a place where a function does something of interest.
type finding struct {
	node    ast.Node
	what    string // as "n.Set", or the name of a helper
	through string // for a helper, where it is really done
}

func (f finding) String() string {
	if f.through == "" {
		return f.what
	}
	return fmt.Sprintf("%s (through %s)", f.what, f.through)
}

// site words f for the callers of the function that it is in.
func (c *checker) site(f finding) string {
	if f.through != "" {
		return f.through
	}
	l := c.line(f.node)
	return fmt.Sprintf("%s at %s:%d", f.what, filepath.Base(l.file), l.number)
}
