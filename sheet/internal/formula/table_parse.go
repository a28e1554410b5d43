package formula

import (
	"fmt"
	"strings"
)

// String returns the definition of t, as [ParseDefinition] reads it.
func (t *Table) String() string {
	columns := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		columns[i] = `"` + strings.ReplaceAll(column, `"`, `""`) + `"`
	}
	first := corner{row: t.Area.Top, col: t.Area.Left, fixedRow: true, fixedCol: true}
	last := corner{row: t.Area.Bottom, col: t.Area.Right, fixedRow: true, fixedCol: true}
	return fmt.Sprintf("=TABLE(%s!%v:%v,{%s},%v,%v)",
		sheetInAddress(t.Area.Sheet), first, last, strings.Join(columns, ","), BoolOf(t.Headers), BoolOf(t.Totals))
}

// tableDefinition reads TABLE(Data!$A$1:$B$9,{"Qty","Price"},headers,totals), if the input starts as that does.
// Nothing in it nests, so it may be longer than a formula, as that of a wide table is.
func (p *parser) tableDefinition() (*Table, bool) {
	before := p.scanner
	p.skipSpace()
	isTable := strings.EqualFold(p.word(), "TABLE") && p.take("(")
	p.skipSpace()
	start := p.at
	sheet := p.sheetPrefix()
	first, last, isRange := p.ends()
	if !isTable || !isRange || !p.take(",") || !p.take("{") { // it may call a function of the user's that is named TABLE
		p.scanner = before
		return nil, false
	}
	if sheet == "" {
		p.fail(start, `a table has a range with its sheet and the names of its columns, as in TABLE(Data!$A$1:$B$9,{"Qty","Price"})`)
	}
	t := &Table{Area: spanOf(sheet, first, last), places: make(map[string]int)}
	p.tableColumns(t)
	t.Headers = p.tableFlag(true)
	t.Totals = p.tableFlag(false)
	p.expect(")")
	p.skipSpace()
	switch data := t.data(); {
	case p.rest() != "":
		p.fail(p.at, "nothing can follow the definition of a table")
	case data.Right-data.Left+1 != len(t.Columns):
		p.fail(start, "the range has %d columns, and the list of their names has %d", data.Right-data.Left+1, len(t.Columns))
	case data.Top > data.Bottom:
		p.fail(start, "a table needs a row of data, which may be empty")
	}
	return t, true
}

func (p *parser) tableColumns(t *Table) {
	for more := true; more; more = p.take(",") {
		p.skipSpace()
		start := p.at
		v, _ := p.literal()
		name := v.String()
		if _, taken := t.places[strings.ToUpper(name)]; taken || name == "" {
			p.fail(start, "each column of a table needs a name of its own, in double quotes")
		}
		t.places[strings.ToUpper(name)] = len(t.Columns)
		t.Columns = append(t.Columns, name)
	}
	if !p.take("}") {
		p.unexpected("a comma or }")
	}
}

func (p *parser) tableFlag(absent bool) bool {
	if !p.take(",") {
		return absent
	}
	p.skipSpace()
	start := p.at
	v, ok := parseBool(p.word())
	if !ok {
		p.fail(start, "write TRUE or FALSE for whether a table has a row of headers, and then one of totals")
	}
	return v.Number != 0
}

// tableRef reads the square brackets that come next. The reference began at start, with a sheet and a name that may be "".
func (p *parser) tableRef(start int, sheet, name string) expr {
	r := &tableRef{sheet: sheet, name: strings.ToUpper(name)}
	open := p.at
	p.expect("[")
	if p.take("@") {
		r.rows = thisRow
	}
	switch {
	case p.take("]"):
	case p.peek("["):
		p.tableItems(r)
	default: // Sales[Price] is short for Sales[[Price]]
		p.tableItem(r)
	}
	switch r.rows {
	case 0:
		r.rows = dataRows
	case headerRow, dataRows, totalsRow, thisRow, headerRow | dataRows, dataRows | totalsRow, headerRow | dataRows | totalsRow:
	default:
		p.fail(open, "these rows of a table cannot be taken together")
	}
	r.text = p.input[start:p.at]
	return r
}

// tableItems reads a list such as [#Headers],[#Data],[First]:[Last], and the ] after it.
func (p *parser) tableItems(r *tableRef) {
	for more := true; more; more = p.take(",") {
		p.expect("[")
		isColumn := p.tableItem(r)
		if isColumn && p.take(":") {
			p.expect("[")
			r.last = p.columnName()
		}
	}
	p.expect("]")
}

func (p *parser) expect(token string) {
	if !p.take(token) {
		p.unexpected(token)
	}
}

var rowsNamed = map[string]tableRows{
	"#ALL": headerRow | dataRows | totalsRow, "#HEADERS": headerRow, "#DATA": dataRows, "#TOTALS": totalsRow, "#THIS ROW": thisRow,
}

// tableItem reads some rows or a column, from after the [. It reports whether that was a column.
func (p *parser) tableItem(r *tableRef) bool {
	start, isRows := p.at, p.peek("#")
	item := p.columnName()
	switch {
	case isRows && rowsNamed[trim(item)] == 0:
		p.fail(start, "the rows of a table are #All, #Data, #Headers, #Totals or #This Row; write '# for a # in the name of a column")
	case isRows:
		r.rows |= rowsNamed[trim(item)]
	case r.first != "":
		p.fail(start, "write one column of a table, or a range of them as [First]:[Last]")
	default:
		r.first, r.last = item, item
	}
	return !isRows
}

// columnName reads up to a ], and returns the name in upper case. An apostrophe escapes the next character.
func (p *parser) columnName() string {
	var name []byte
	for ; p.at < len(p.input) && p.input[p.at] != ']' && p.input[p.at] != '['; p.at++ {
		if p.input[p.at] == '\'' && p.at+1 < len(p.input) {
			p.at++
		}
		name = append(name, p.input[p.at])
	}
	if len(name) == 0 {
		p.unexpected("the name of a column")
	}
	p.expect("]")
	return strings.ToUpper(string(name))
}
