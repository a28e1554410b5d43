package xlsx

import (
	"regexp"
	"slices"
	"strings"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// This file turns references to tables, such as Sales[Price], into the ranges that they cover.

type placedTable struct {
	file.Table
	sheet *file.Sheet
}

// withoutTables leaves alone a reference that it cannot follow, which a book then calls unsupported.
func (t *translator) withoutTables(at site, input string) string {
	if len(t.tables) == 0 || !strings.Contains(input, "[") {
		return input
	}
	tokens := slices.Collect(tokensOf(input))
	for i, token := range tokens {
		if token[0] != '[' || i+1 < len(tokens) && (tokens[i+1] == "!" || isWord(tokens[i+1])) { // [1]Other!A1 is a link
			continue
		}
		first, table := i, tableRound(at)
		if i > 0 && isWord(tokens[i-1]) {
			first, table = i-1, t.tables[strings.ToUpper(tokens[i-1])]
		}
		if first > 0 && tokens[first-1] == "!" { // [1]!Sales[Price] is in another file
			continue
		}
		if ref, ok := table.reference(at, token); ok {
			tokens[first] = ""
			tokens[i] = ref
		}
	}
	return strings.Join(tokens, "")
}

func isWord(token string) bool { return strings.TrimLeftFunc(token, inWord) == "" }

// tableRound returns the table that a cell is in, or the zero one.
func tableRound(at site) placedTable {
	if at.sheet == nil {
		return placedTable{}
	}
	for _, t := range at.sheet.Tables {
		if a := t.Area; a.Top <= at.row && at.row <= a.Bottom && a.Left <= at.col && at.col <= a.Right {
			return placedTable{t, at.sheet}
		}
	}
	return placedTable{}
}

// reference returns the range, or the error value, for some square brackets after the name of t.
func (t placedTable) reference(at site, brackets string) (string, bool) {
	rows, columns, ok := parseSpecifier(brackets)
	if !ok || t.Area == (file.Area{}) {
		return "", false
	}
	a := t.Area
	if len(columns) > 0 {
		first, last := t.column(columns[0]), t.column(columns[len(columns)-1])
		if first < 0 || last < 0 {
			return "", false
		}
		a.Left, a.Right = t.Area.Left+min(first, last), t.Area.Left+max(first, last)
	}
	top, bottom := t.dataRows()
	switch rows {
	case "", "#data":
		a.Top, a.Bottom = top, bottom
	case "#all":
	case "#headers":
		a.Bottom = top - 1
	case "#totals":
		a.Top = bottom + 1
	case "#headers#data":
		a.Bottom = bottom
	case "#data#totals":
		a.Top = top
	case thisRow:
		if at.sheet == nil {
			return "", false
		}
		if at.row < top || at.row > bottom {
			return "#VALUE!", true
		}
		a.Top, a.Bottom = at.row, at.row
	default:
		return "", false
	}
	if a.Top > a.Bottom { // it has no such row
		return "#REF!", true
	}
	if t.sheet == at.sheet {
		return fixed(a), true
	}
	return "'" + strings.ReplaceAll(strings.TrimSpace(t.sheet.Name), "'", "''") + "'!" + fixed(a), true
}

func (t placedTable) column(name string) int {
	return slices.IndexFunc(t.Columns, func(c string) bool { return strings.EqualFold(c, name) })
}

func (t placedTable) dataRows() (top, bottom int) {
	top, bottom = t.Area.Top, t.Area.Bottom
	if t.Headers {
		top++
	}
	if t.Totals {
		bottom--
	}
	return top, bottom
}

// fixed returns an address such as $B$2:$C$9.
func fixed(a file.Area) string {
	corner := func(row, col int) string {
		addr := sheet.Addr(row, col)
		digits := strings.IndexAny(addr, "123456789")
		return "$" + addr[:digits] + "$" + addr[digits:]
	}
	if a.Size() == 1 {
		return corner(a.Top, a.Left)
	}
	return corner(a.Top, a.Left) + ":" + corner(a.Bottom, a.Right)
}

const (
	thisRow = "#this row"
	// columnName is the pattern of one, in which an apostrophe escapes the next character.
	columnName = `((?:[^][#@']|'.)(?:[^][']|'.)*)`
)

var (
	// specifier matches [#Headers],[#Data],[First]:[Last], of which any part may be missing.
	specifier = regexp.MustCompile(`(?s)^((?:\s*\[#[\w ]+]\s*,?)*)\s*(?:\[` + columnName + `](?:\s*:\s*\[` + columnName + `])?)?\s*$`)
	rowsName  = regexp.MustCompile(`#[\w ]+`)
	escaped   = regexp.MustCompile(`(?s)'(.)`)
)

// parseSpecifier returns the names of the rows, joined and in lower case, and those of up to two columns.
func parseSpecifier(brackets string) (rows string, columns []string, ok bool) {
	inside, closed := strings.CutSuffix(brackets[1:], "]")
	inside, isThisRow := strings.CutPrefix(inside, "@")
	if inside != "" && !strings.HasPrefix(strings.TrimSpace(inside), "[") { // Sales[Price] is short for Sales[[Price]]
		inside = "[" + inside + "]"
	}
	m := specifier.FindStringSubmatch(inside)
	if m == nil || !closed {
		return "", nil, false
	}
	if isThisRow {
		rows = thisRow
	}
	rows += strings.ToLower(strings.Join(rowsName.FindAllString(m[1], -1), ""))
	for _, name := range m[2:] {
		if name != "" {
			columns = append(columns, escaped.ReplaceAllString(name, "$1"))
		}
	}
	return rows, columns, true
}
