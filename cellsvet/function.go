package cellsvet

import (
	"go/ast"
	"go/types"
	"slices"
)

// A function is what an expression of function type stands for, as far as that is known.
type function struct {
	object *types.Func       // nil for a literal
	method *ast.SelectorExpr // for a method, the expression that binds its receiver

	// These are set only for a function in this package.
	node      ast.Node
	body      *ast.BlockStmt
	signature *types.Signature
}

// is reports whether f is a function or method of pkg with one of the names.
func (f function) is(pkg string, names ...string) bool {
	return f.object != nil && f.object.Pkg() != nil && f.object.Pkg().Path() == pkg && slices.Contains(names, f.object.Name())
}

// resolve finds the function behind a literal, a name, a method value, or a
// variable that is given only one of those.
func (c *checker) resolve(e ast.Expr) function {
	for range 8 { // variables may be assigned to each other in a loop
		switch x := ast.Unparen(e).(type) {
		case *ast.FuncLit:
			signature, _ := c.TypesInfo.TypeOf(x).(*types.Signature)
			return function{node: x, body: x.Body, signature: signature}
		case *ast.IndexExpr:
			e = x.X
		case *ast.IndexListExpr:
			e = x.X
		case *ast.Ident:
			if obj, ok := c.TypesInfo.Uses[x].(*types.Func); ok {
				return c.declared(obj)
			}
			e = c.onlyValue(x)
		case *ast.SelectorExpr:
			switch selection := c.TypesInfo.Selections[x]; {
			case selection == nil, selection.Kind() == types.FieldVal:
				e = x.Sel
			case selection.Kind() == types.MethodVal:
				f := c.resolve(x.Sel)
				f.method = x
				return f
			default:
				return function{}
			}
		default:
			return function{}
		}
	}
	return function{}
}

func (c *checker) declared(obj *types.Func) function {
	f := function{object: obj.Origin()}
	if decl := c.decls[f.object]; decl != nil && (!obj.Exported() || !inLibrary(obj.Pkg())) {
		f.node, f.body, f.signature = decl, decl.Body, f.object.Signature()
	}
	return f
}

// builtin returns the name of the built-in function that call calls, or "".
func (c *checker) builtin(call *ast.CallExpr) string {
	if id, ok := ast.Unparen(call.Fun).(*ast.Ident); ok {
		if b, ok := c.TypesInfo.Uses[id].(*types.Builtin); ok {
			return b.Name()
		}
	}
	return ""
}

// variable returns the variable or field that e names, or nil.
func (c *checker) variable(e ast.Expr) *types.Var {
	switch e := ast.Unparen(e).(type) {
	case *ast.SelectorExpr:
		return c.variable(e.Sel)
	case *ast.Ident:
		if v, ok := c.TypesInfo.ObjectOf(e).(*types.Var); ok {
			return v.Origin()
		}
	}
	return nil
}

// onlyValue returns the one expression that is ever assigned to e, or nil.
func (c *checker) onlyValue(e ast.Expr) ast.Expr {
	if values := c.values[c.variable(e)]; len(values) == 1 {
		return values[0]
	}
	return nil
}

// walk is ast.Inspect for what runs when root does. It passes over the bodies of
// function literals, and over the call in a go statement but for its arguments.
func walk(root ast.Node, visit func(ast.Node) bool) {
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case nil:
			return false
		case *ast.FuncLit:
			visit(n)
			return false
		case *ast.GoStmt:
			for _, arg := range n.Call.Args {
				walk(arg, visit)
			}
			return false
		}
		return visit(n)
	})
}

// calls reports whether body itself calls a function or method of pkg with one of the names.
func (c *checker) calls(body *ast.BlockStmt, pkg string, names ...string) (found bool) {
	walk(body, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallExpr); ok && c.resolve(call.Fun).is(pkg, names...) {
			found = true
		}
		return !found
	})
	return found
}

// origin returns the call whose result e is, directly or as the one value of a variable, or nil.
func (c *checker) origin(e ast.Expr) *ast.CallExpr {
	if value := c.onlyValue(e); value != nil {
		e = value
	}
	call, _ := ast.Unparen(e).(*ast.CallExpr)
	return call
}

// describe names fn for a report.
func describe(fn ast.Expr) string {
	if _, ok := ast.Unparen(fn).(*ast.FuncLit); ok {
		return "this function"
	}
	return types.ExprString(fn)
}
