package formula

import (
	"fmt"
	"strings"
)

// This file parses the references that Excel has and we lack, so that the error can name them.

func lacking(what, text string) Value {
	return Unsupported(BadRef, fmt.Sprintf("%s, such as %.60s, are not supported", what, text))
}

func lackingFunc(name string) func(*evaluator, []expr) operand {
	return func(*evaluator, []expr) operand {
		return operand{value: Unsupported(BadName, fmt.Sprintf("the function %s is not supported", name))}
	}
}

// foreign reads a table reference, a link to another file or a range of sheets, if one comes next.
func (p *parser) foreign() (x expr, ok bool) {
	start := p.at
	sheet := p.sheetPrefix()
	name := p.word()
	if open := p.at; strings.HasPrefix(p.rest(), "[") {
		p.squareBrackets()
		if sheet+name == "" && (p.sheetPrefix() != "" || p.take("!")) {
			return p.lackingReference("links to other files", start), true
		}
		return p.tableRefOrError(start, open, sheet, name), true
	}
	if sheet == "" && name != "" && p.sheetRange(name) {
		return p.lackingReference("ranges of sheets", start), true
	}
	p.backTo(start)
	return nil, false
}

// tableRefOrError reads the square brackets from open on a second time. What makes no sense in
// them is an error value, and no syntax error, as books that were saved with such formulas must load.
func (p *parser) tableRefOrError(start, open int, sheet, name string) expr {
	inner := parser{scanner: scanner{input: p.input[:p.at], at: open}}
	x := inner.tableRef(start, sheet, name)
	if inner.rest() != "" {
		inner.unexpected("nothing more")
	}
	if inner.err != nil {
		return Unsupported(BadRef, fmt.Sprintf("in %.60s: %s", p.input[start:p.at], inner.err.Reason))
	}
	return x
}

func (p *parser) backTo(at int) {
	if p.err == nil {
		p.at = at
	}
}

// lackingReference reads what follows the ! of a reference that began at start.
func (p *parser) lackingReference(what string, start int) expr {
	if first, last, ok := p.ends(); ok {
		p.reference("", first, last) // so that it moves when the formula is copied
	} else if p.word() == "" {
		p.errorValue()
	}
	if strings.HasPrefix(p.rest(), "[") {
		p.squareBrackets()
	}
	return lacking(what, p.input[start:p.at])
}

// sheetRange reads the rest of First:Last!, if that comes next. A1:Other!B2 is a range of cells.
func (p *parser) sheetRange(first string) bool {
	if c := (&scanner{input: first}).corner(); c.isCell() && !c.mayBeName() || !strings.HasPrefix(p.rest(), ":") {
		return false
	}
	p.at++
	return p.sheetPrefix() != ""
}

func (p *parser) squareBrackets() {
	start := p.at
	for depth := 0; p.at < len(p.input); p.at++ {
		switch p.input[p.at] {
		case '\'': // it escapes the next
			p.at++
		case '[':
			depth++
		case ']':
			if depth--; depth == 0 {
				p.at++
				return
			}
		}
	}
	p.fail(start, "this [ is never closed")
}
