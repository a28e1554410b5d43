package formula

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// indirect is INDIRECT(text, in A1 style).
func indirect(a args) operand {
	text, ok := a.text(0), true
	if a.numberOr(1, 1) == 0 {
		text, ok = a.fromR1C1(text)
	}
	if f, err := ParseDefinition(text); err == nil && !strings.HasPrefix(trim(text), "=") {
		if _, isName := f.root.(*name); ok || isName {
			if o := a.spelledReference(f.root); o.isReference() || o.value.Is(Hard) {
				return a.chosen(o)
			}
		}
	}
	return operand{value: ErrorOf(BadRef, fmt.Sprintf("%.40q is no cell or range of this book, and no name of one", a.text(0)))}
}

// spelledReference evaluates only what INDIRECT takes. As in Excel, that is no name whose range is computed.
func (e *evaluator) spelledReference(x expr) operand {
	switch x := x.(type) {
	case drifting:
		if a := spanOf(x.sheet, x.first, x.last); e.grid(operand{area: a}).fitsExcel() {
			return a.eval(e)
		}
	case Area, nearCell, nearArea, Value:
		return e.eval(x)
	case *tableRef:
		o, _ := x.follow(e)
		return o
	case *call:
		if x.f == builtIn["ANCHORARRAY"] {
			return e.eval(&call{x.f, []expr{evaluated(e.spelledReference(x.args[0]))}})
		}
	case between:
		return between{evaluated(e.spelledReference(x.from)), evaluated(e.spelledReference(x.to))}.eval(e)
	case *name:
		if x.sheet != "" && !e.env.HasSheet(x.sheet) {
			return operand{value: NoSheet(x.sheet)}
		}
		switch f, _ := e.env.Name(x.sheet, x.text); f.root.(type) {
		case Area, nearCell, nearArea, drifting, *name, Value, *Table, *tableRef:
			return e.eval(x)
		}
	}
	return operand{}
}

type evaluated operand

func (o evaluated) eval(*evaluator) operand { return operand(o) }

var r1c1 = regexp.MustCompile(`(?i)^(R(\d{1,7}|\[[-+]?\d{1,7}\])?)?(C(\d{1,5}|\[[-+]?\d{1,5}\])?)?$`)

// fromR1C1 rewrites a reference such as Other!R1C1:R[2]C in A1 style. Any other text comes back as it is.
func (e *evaluator) fromR1C1(text string) (string, bool) {
	_, row, col := e.env.Home()
	afterSheet := strings.LastIndex(text, "!") + 1
	ends := strings.SplitN(trim(text[afterSheet:]), ":", 2)
	if len(ends) == 1 {
		ends = append(ends, ends[0])
	}
	for i, end := range ends {
		parts := r1c1.FindStringSubmatch(end)
		if parts == nil {
			return text, false
		}
		c := corner{row: coordinate(parts[1], row, excelRows), col: coordinate(parts[3], col, excelCols)}
		if (c.row > 0) != (parts[1] != "") || (c.col > 0) != (parts[3] != "") {
			return text, false
		}
		ends[i] = c.String()
	}
	return text[:afterSheet] + strings.Join(ends, ":"), true
}

// coordinate reads one half of R1C1, or returns 0. What goes off one edge comes back at the other.
func coordinate(part string, own, limit int) int {
	n, _ := strconv.Atoi(strings.Trim(part, "RCrc[]"))
	switch {
	case len(part) == 1:
		return own
	case strings.HasSuffix(part, "]"):
		limit = max(limit, own)
		return ((own-1+n)%limit+limit)%limit + 1
	}
	return n
}
