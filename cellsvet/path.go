package cellsvet

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"regexp"
	"strconv"
	"strings"
)

// A path names a variable, or a field or element of one, so that two mentions
// of it compare equal. It is empty for anything else, such as the result of a call.
//
// The path of a.Rows[i] is "<12>{Rows}[<34>]", with the places where a and i are declared.
// A variable of a package is "<pkg.Name>". In a summary, a parameter is "<#0>".
type path string

// receiver is the index of a method's receiver among its parameters.
const receiver = -1

var (
	localInPath     = regexp.MustCompile(`<\d+>`)
	parameterInPath = regexp.MustCompile(`<#-?\d+>`)
)

func local(declared token.Pos) path { return path(fmt.Sprintf("<%d>", declared)) }
func parameter(i int) path          { return path(fmt.Sprintf("<#%d>", i)) }
func field(v *types.Var) path       { return path("{" + v.Name() + "}") }

// mentions reports whether assigning to q changes what p names.
func (p path) mentions(q path) bool { return q != "" && strings.Contains(string(p), string(q)) }

// parameter returns the index of the parameter at the start of p, if there is one.
func (p path) parameter() (i int, ok bool) {
	_, err := fmt.Sscanf(string(p), "<#%d>", &i)
	return i, err == nil
}

func (p path) then(steps path) path {
	if p == "" {
		return ""
	}
	return p + steps
}

func (p path) at(key path) path {
	if key == "" {
		return ""
	}
	return p.then("[" + key + "]")
}

// path returns the path of e.
func (c *checker) path(e ast.Expr) path {
	if value := c.TypesInfo.Types[e].Value; value != nil {
		return path(fmt.Sprintf("%x", value.ExactString()))
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		obj := c.TypesInfo.ObjectOf(e)
		if obj == nil { // the variable of a type switch
			return local(e.Pos())
		}
		if v, ok := obj.(*types.Var); ok && v.Parent() == v.Pkg().Scope() {
			return path("<" + v.Pkg().Path() + "." + v.Name() + ">")
		} else if ok {
			return local(v.Pos())
		}
	case *ast.SelectorExpr:
		if c.TypesInfo.Selections[e] == nil {
			return c.path(e.Sel)
		}
		return c.path(e.X).then(c.fields(e))
	case *ast.IndexExpr:
		return c.path(e.X).at(c.path(e.Index))
	case *ast.StarExpr:
		return c.path(e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return c.path(e.X)
		}
	}
	return ""
}

// fields returns the steps from e.X to the field that e selects, or to the
// receiver of the method, with embedded fields spelled out.
func (c *checker) fields(e *ast.SelectorExpr) (steps path) {
	for v := range c.selected(e) {
		steps += field(v)
	}
	return steps
}

// selected yields the field of each of those steps.
func (c *checker) selected(e *ast.SelectorExpr) iter.Seq[*types.Var] {
	return func(yield func(*types.Var) bool) {
		selection := c.TypesInfo.Selections[e]
		t, indexes := selection.Recv(), selection.Index()
		if selection.Kind() != types.FieldVal {
			indexes = indexes[:len(indexes)-1]
		}
		for _, i := range indexes {
			if pointer, ok := core(t).(*types.Pointer); ok {
				t = pointer.Elem()
			}
			s, ok := core(t).(*types.Struct)
			if !ok || !yield(s.Field(i)) {
				return
			}
			t = s.Field(i).Type()
		}
	}
}

// takesAddress reports whether f is a method that is given the address of its operand, as v.M() is for (&v).M().
func (c *checker) takesAddress(f function) bool {
	if f.method == nil || f.object == nil {
		return false
	}
	operand := c.TypesInfo.TypeOf(f.method.X)
	for v := range c.selected(f.method) {
		operand = v.Type()
	}
	return isPointer(f.object.Signature().Recv().Type()) && !isPointer(operand)
}

// parameters returns those of f by index, but for a variadic one.
func (f function) parameters() map[int]*types.Var {
	all := make(map[int]*types.Var)
	if v := f.signature.Recv(); v != nil {
		all[receiver] = v
	}
	for i := range f.signature.Params().Len() {
		all[i] = f.signature.Params().At(i)
	}
	if f.signature.Variadic() {
		delete(all, f.signature.Params().Len()-1)
	}
	return all
}

// generalize turns a path in f into one for its summary. That is empty if a caller could not name it.
func (c *checker) generalize(p path, f function) path {
	for i, v := range f.parameters() {
		if len(c.values[v]) == 1 { // it still holds the argument
			p = path(strings.ReplaceAll(string(p), string(local(v.Pos())), string(parameter(i))))
		}
	}
	for _, name := range localInPath.FindAllString(string(p), -1) {
		declared, _ := strconv.Atoi(strings.Trim(name, "<>"))
		if f.node.Pos() <= token.Pos(declared) && token.Pos(declared) < f.node.End() {
			return ""
		}
	}
	return p
}

// specialize turns a path in the summary of f into one for a caller with these arguments.
func (c *checker) specialize(p path, f function, args []ast.Expr) path {
	named := true
	s := parameterInPath.ReplaceAllStringFunc(string(p), func(name string) string {
		var arg path
		if operand := f.operand(path(name), args); operand != nil {
			arg = c.path(operand)
		}
		named = named && arg != ""
		return string(arg)
	})
	if !named {
		return ""
	}
	return path(s)
}

// operand returns what a call of f gives for the parameter at the start of p, or nil.
// For the receiver that is the selector of the method, whose path is the receiver's.
func (f function) operand(p path, args []ast.Expr) ast.Expr {
	switch i, ok := p.parameter(); {
	case !ok:
	case i == receiver && f.method != nil:
		return f.method
	case 0 <= i && i < len(args):
		return args[i]
	}
	return nil
}
