package formula

// dataTable is DATA.TABLE(range, row input, column input), which is Excel's what-if table. It gives what lies
// inside the top row and the left column of the range. The top row has values for the row input, and
// the left column has those for the column input. With both, the formula is in the corner:
//
//	=Payment  12  24
//	4%         .   .
//	5%         .   .
//
// With one input, the edge that has no values has the formulas.
func dataTable(e *evaluator, exprs []expr) operand {
	whole := e.eval(exprs[0])
	across, down := e.eval(exprs[1]), operand{}
	if len(exprs) == 3 {
		down = e.eval(exprs[2])
	}
	if failed := checkDataTable(whole, across, down); failed.Kind == Error {
		return operand{value: failed}
	}
	edges := e.grid(whole)
	rows, cols := edges.size()
	return e.tabulate(rows-1, cols-1, rows-1, func(row, col int) Value {
		var given []Given
		formula := whole.area
		if across.isReference() {
			given = append(given, Given{across.area, edges.at(0, col+1)})
		} else {
			formula.Left += col + 1
		}
		if down.isReference() {
			given = append(given, Given{down.area, edges.at(row+1, 0)})
		} else {
			formula.Top += row + 1
		}
		if e.inCycle() {
			return e.cycle
		}
		return e.env.Suppose(given, formula)
	})
}

// A Given is a cell, and the value that it is supposed to have.
type Given struct {
	Cell  Area
	Value Value
}

func checkDataTable(whole, across, down operand) Value {
	if failed, ok := firstError(needsRange(whole), across.value, down.value); ok {
		return failed
	}
	isInput := func(o operand) bool { return o == operand{} || o.isReference() && !o.isMany() }
	switch {
	case whole.area.Top == whole.area.Bottom || whole.area.Left == whole.area.Right:
		return ErrorOf(BadValue, "the range of DATA.TABLE must include its top row and its left column")
	case !isInput(across) || !isInput(down) || !across.isReference() && !down.isReference():
		return ErrorOf(BadValue, "DATA.TABLE needs one cell for its row input, its column input, or each")
	case across == down:
		return ErrorOf(BadValue, "the two inputs of DATA.TABLE must be different cells")
	}
	return Value{}
}
