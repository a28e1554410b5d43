package file

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/internal/formula"
)

// A sheetReader fills in one Sheet.
type sheetReader struct {
	*Sheet
	archive   *archive
	texts     []string
	styles    styles
	dates1904 bool
	inherited inherited

	row, col int            // the last that were read; a row or cell with no address comes next
	sharers  map[string]int // by the number of a shared formula, the index of the cell that has its text
	copies   []sharedCopy
}

// A sharedCopy is a cell, by its index, that takes its formula from another.
type sharedCopy struct {
	cell   int
	number string
}

func (a *archive) worksheet(into *Sheet, part string, texts []string, styles styles, dates1904 bool) error {
	r := &sheetReader{Sheet: into, archive: a, texts: texts, styles: styles, dates1904: dates1904, sharers: make(map[string]int)}
	r.part, r.DefaultWidth = part, usualWidth
	if err := a.parse(part, r.read); err != nil {
		return err
	}
	slices.Sort(r.Hidden)
	if err := r.copyShared(); err != nil {
		return err
	}
	return r.readTables(part)
}

func (r *sheetReader) read(s *stream, _ element) error {
	for e := range s.children() {
		switch e.name {
		case "sheetPr":
			r.Filtered = r.Filtered || isTrue(e.attr("filterMode"))
		case "autoFilter":
			r.readFilter(s)
		case "sheetFormatPr":
			r.readDefaultWidth(e)
		case "cols":
			r.readColumns(s)
		case "sheetData":
			for row := range s.children() {
				if err := r.readRow(s, row); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (r *sheetReader) readFilter(s *stream) {
	for e := range s.children() {
		r.Filtered = r.Filtered || e.name == "filterColumn"
	}
}

func (r *sheetReader) readTables(part string) error {
	links, err := r.archive.links(part)
	for _, l := range links {
		if l.kind != "table" || err != nil {
			continue
		}
		err = r.archive.parse(l.target, r.readTable)
	}
	return err
}

func (r *sheetReader) readTable(s *stream, root element) error {
	t := Table{
		Name:    unescape(root.attr("displayName")),
		Headers: root.attr("headerRowCount") != "0",
		Totals:  cmp.Or(root.attr("totalsRowCount"), "0") != "0",
	}
	for e := range s.children() {
		switch e.name {
		case "autoFilter":
			r.readFilter(s)
		case "tableColumns":
			for column := range s.children() {
				t.Columns = append(t.Columns, unescape(column.attr("name")))
			}
		}
	}
	a, err := parseArea(root.attr("ref"))
	if err == nil && a.Right-a.Left+1 == len(t.Columns) {
		t.Area = a
	}
	r.Tables = append(r.Tables, t)
	return nil
}

func (r *sheetReader) readRow(s *stream, row element) error {
	r.row, r.col = r.row+1, 0
	if number := row.attr("r"); number != "" {
		r.row, _ = strconv.Atoi(number) // what is no number is out of range
	}
	if r.row < 1 || r.row > MaxRow {
		s.fail(fmt.Errorf("a row is outside 1 to %d", MaxRow))
	}
	if isTrue(row.attr("hidden")) {
		r.Hidden = append(r.Hidden, r.row)
	}
	r.formatRow(row)
	for e := range s.children() {
		if e.name != "c" {
			continue
		}
		c, err := r.readCell(s, e)
		if err != nil {
			s.fail(fmt.Errorf("at %s: %w", sheet.Addr(r.row, r.col), err))
			continue
		}
		if err := r.add(c); err != nil {
			return err
		}
		r.formatCell(c, e.attr("s"))
	}
	return nil
}

func (r *sheetReader) readCell(s *stream, e element) (c Cell, err error) {
	c.Row, c.Col = r.row, r.col+1
	if addr := e.attr("r"); addr != "" {
		if c.Row, c.Col, err = parseCell(addr); err != nil {
			return c, err
		}
	}
	if r.row, r.col = c.Row, c.Col; c.Col > MaxCol {
		return c, fmt.Errorf("a row has more than %d columns", MaxCol)
	}
	c.Area = Area{c.Row, c.Col, c.Row, c.Col}
	hasFormula := false
	for child := range s.children() {
		switch {
		case child.name == "v":
			c.Value, err = r.value(e.attr("t"), s.text())
		case child.name == "is":
			c.Value = Value{Kind: sheet.KindText, Text: richText(s)}
		case child.name == "f" && !hasFormula:
			hasFormula = true
			if err := r.readFormula(&c, child, formulaOf(s.text())); err != nil {
				return c, err
			}
		}
	}
	if c.Role == Array && isIndex(e.attr("cm")) {
		c.Role = Dynamic
	}
	c.Value.Rich = isIndex(e.attr("vm"))
	if hasFormula { // which needs no stored value, so a bad one does no harm
		return c, nil
	}
	return c, err
}

// readFormula gives c, which is to be the next of the cells, its formula and role.
func (r *sheetReader) readFormula(c *Cell, f element, text string) (err error) {
	kind, hasText := f.attr("t"), text != "="
	switch {
	case kind == "dataTable":
		c.Role = DataTable
	case !hasText:
		if c.Role = Lost; kind == "shared" {
			r.copies = append(r.copies, sharedCopy{len(r.Cells), f.attr("si")})
		}
		return nil
	case kind == "array":
		c.Role, c.Formula = Array, text
	default:
		if c.Formula = text; kind == "shared" && (f.attr("ref") != "" || !r.isShared(f.attr("si"))) {
			r.sharers[f.attr("si")] = len(r.Cells)
		}
		return nil
	}
	c.Area, err = parseArea(cmp.Or(f.attr("ref"), c.Area.String()))
	if c.Role == DataTable {
		c.Formula = dataTable(c.Area, f)
	}
	return err
}

func (r *sheetReader) isShared(number string) bool {
	_, ok := r.sharers[number]
	return ok
}

func (r *sheetReader) add(c Cell) error {
	if c.isEmpty() {
		return nil
	}
	if len(r.Cells) == cap(r.Cells) { // append alone would copy a large sheet many times
		r.Cells = slices.Grow(r.Cells, len(r.Cells))
	}
	r.Cells = append(r.Cells, c)
	return cmp.Or(r.archive.cells.take(c.Area.Size()), r.archive.text.take(uint64(len(c.Formula)+len(c.Value.Text))))
}

// copyShared gives each copy of a shared formula its text. It judges the size of them all first.
func (r *sheetReader) copyShared() error {
	r.copies = slices.DeleteFunc(r.copies, func(c sharedCopy) bool { return !r.isShared(c.number) })
	for _, c := range r.copies {
		if err := r.archive.text.take(uint64(len(r.Cells[r.sharers[c.number]].Formula))); err != nil {
			return err
		}
	}
	for _, c := range r.copies {
		from, to := &r.Cells[r.sharers[c.number]], &r.Cells[c.cell]
		to.Role, to.Formula = Plain, formula.Shift(from.Formula, to.Row-from.Row, to.Col-from.Col)
	}
	return nil
}
