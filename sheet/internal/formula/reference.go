package formula

import (
	"cmp"
	"fmt"
	"strings"
)

// This file has the nodes that work on references: ranges, intersections, @ and defined names.

// between is a range whose ends are computed, as in A1:INDEX(A:A,B1).
type between struct{ from, to expr }

func (b between) eval(e *evaluator) operand {
	from, to, failed := e.twoAreas(b.from, b.to, "the ends of a range")
	if failed.Kind == Error {
		return operand{value: failed}
	}
	return operand{area: from.through(to)}
}

// overlap is two ranges with a space between.
type overlap struct{ x, y expr }

func (o overlap) eval(e *evaluator) operand {
	x, y, failed := e.twoAreas(o.x, o.y, "the sides of an intersection")
	both := Area{x.Sheet, max(x.Top, y.Top), max(x.Left, y.Left), min(x.Bottom, y.Bottom), min(x.Right, y.Right)}
	switch {
	case failed.Kind == Error:
		return operand{value: failed}
	case both.Top > both.Bottom || both.Left > both.Right:
		return operand{value: ErrorOf(Null, "the ranges on either side of the space have no cell in common")}
	}
	return operand{area: both}
}

func (e *evaluator) twoAreas(first, second expr, what string) (x, y Area, failed Value) {
	a, b := e.eval(first), e.eval(second)
	home, _, _ := e.env.Home()
	failed, ok := firstError(a.value, b.value)
	if !ok && (!a.isReference() || !b.isReference() || !strings.EqualFold(cmp.Or(a.area.Sheet, home), cmp.Or(b.area.Sheet, home))) {
		failed = ErrorOf(BadValue, what+" must be cells of one sheet")
	}
	return a.area, b.area, failed
}

// implicit is @x: the cell of a range that is in the formula's own row or column, or the first value of an array.
type implicit struct{ x expr }

func (i implicit) eval(e *evaluator) operand { return e.intersect(e.eval(i.x)) }

func (e *evaluator) intersect(o operand) operand {
	if o.array != nil {
		return operand{value: o.array.values[0]}
	}
	_, row, col := e.env.Home()
	pick := func(first, last *int, own int) bool {
		return *first == *last || own >= *first && narrow(first, last, float64(own-*first+1))
	}
	if a := &o.area; !pick(&a.Top, &a.Bottom, row) || !pick(&a.Left, &a.Right, col) {
		return operand{value: ErrorOf(BadValue, "the range has no cell in the row or column of the formula")}
	}
	return o
}

// A name is a defined name. One such as TAX2026 is a cell, unless it is defined.
type name struct {
	sheet, text string // the text is in upper case
	otherwise   expr
}

func (n *name) eval(e *evaluator) operand {
	if n.sheet != "" && !e.env.HasSheet(n.sheet) {
		return operand{value: NoSheet(n.sheet)}
	}
	f, ok := e.env.Name(n.sheet, n.text)
	if !ok {
		return n.otherwise.eval(e)
	}
	key := n.sheet + "!" + n.text
	o, known := e.names[key]
	if !known {
		if e.names == nil {
			e.names = make(map[string]operand)
		}
		e.names[key] = operand{value: Unsupported(BadName, fmt.Sprintf("the name %s is defined by way of itself", n.text))}
		drawn := e.draws.all
		o = e.eval(f.root)
		e.names[key] = o
		if e.draws.all > drawn { // each use of a name for RAND() draws again
			if _, over := e.exhausted(); !over {
				delete(e.names, key)
			}
		}
	}
	return o
}

// A drifting area is a reference in the definition of a name. Its parts that
// have no $ are as seen from A1, and move with the formula that uses the name.
type drifting struct {
	sheet       string
	first, last corner
}

func (d drifting) eval(e *evaluator) operand {
	_, row, col := e.env.Home()
	a := d.first.moved(row-1, col-1).area().through(d.last.moved(row-1, col-1).area())
	a.Sheet = d.sheet
	return a.eval(e)
}

// Reference returns the area of a formula that is no more than a fixed reference.
func (f Formula) Reference() (Area, bool) {
	switch x := f.root.(type) {
	case Area:
		return x, true
	case *Table:
		return x.data(), true
	case nearCell, nearArea:
		return x.eval(nil).area, true
	}
	return Area{}, false
}

// OfReference returns the formula that reads the first cell of an area.
func OfReference(a Area) Formula { return Formula{Area{a.Sheet, a.Top, a.Left, a.Top, a.Left}} }
