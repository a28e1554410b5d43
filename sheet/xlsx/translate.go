package xlsx

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// lacking, before the name of a function, makes a call of it an unsupported one unless the book defines it.
const lacking = "_xlfn."

// A translator turns the formulas of a file into input that means the same in a book,
// or says why there is none. Its maps are keyed in upper case.
type translator struct {
	sheets      map[string]*file.Sheet // by their names in the book
	definitions map[scopedName]formula.Formula
	isLocal     map[string]bool // whether some sheet defines a name
	missing     map[string]bool // names that are used and not defined, and that a book would take for cells

	asDisplayed bool
	trimmed     string      // the name of a sheet that starts or ends with a space, as that in a book cannot
	hiding      *file.Sheet // a sheet with hidden rows
	filtering   *file.Sheet // a sheet with rows that a filter may have hidden
}

type scopedName struct {
	sheet *file.Sheet // nil for the book
	name  string
}

func newTranslator(w *file.Workbook) *translator {
	t := &translator{
		sheets:      make(map[string]*file.Sheet),
		definitions: make(map[scopedName]formula.Formula),
		isLocal:     make(map[string]bool),
		missing:     make(map[string]bool),
		asDisplayed: w.PrecisionAsDisplayed,
	}
	t.note(nil, w.Names)
	for _, s := range w.Sheets {
		t.sheets[sheetKey(s.Name)] = s
		t.note(s, s.Names)
		t.note(nil, tableNames(s))
		if s.Name != strings.TrimSpace(s.Name) {
			t.trimmed = s.Name
		}
		if len(s.Hidden) > 0 {
			if t.hiding = s; s.Filtered {
				t.filtering = s
			}
		}
	}
	return t
}

func sheetKey(name string) string { return strings.ToUpper(strings.TrimSpace(name)) }

func (t *translator) note(scope *file.Sheet, names []file.Name) {
	for _, n := range names {
		name := strings.ToUpper(n.Name)
		t.definitions[scopedName{scope, name}], _ = formula.ParseDefinition(n.Formula) // zero if it cannot be read
		t.isLocal[name] = t.isLocal[name] || scope != nil
	}
}

// lookUp returns what a name stands for in a sheet.
func (t *translator) lookUp(in *file.Sheet, name string) (formula.Formula, bool) {
	f, ok := t.definitions[scopedName{in, name}]
	if !ok {
		f, ok = t.definitions[scopedName{nil, name}]
	}
	return f, ok
}

// areaNamed returns the cell or range that a name stands for in a sheet.
func (t *translator) areaNamed(in *file.Sheet, name string) (formula.Area, bool) {
	f, _ := t.lookUp(in, name)
	return f.Reference()
}

// cellFormula returns the input for c. That may not parse.
func (t *translator) cellFormula(in *file.Sheet, c file.Cell) (string, error) {
	if t.asDisplayed {
		return "", errors.New(`the workbook's option "precision as displayed" is not supported`)
	}
	if c.Role == file.DataTable {
		return c.Formula, nil
	}
	input, err := t.translate(site{in, c.Row, c.Col}, c.Formula)
	if err == nil && c.Role == file.Array {
		return t.fixedArray(in, input, c.Area), nil
	}
	if err != nil || c.Role != file.Plain {
		return input, err
	}
	return t.fromLegacy(input), nil
}

// fromLegacy returns what a formula from before dynamic arrays means.
func (t *translator) fromLegacy(input string) string {
	return formula.FromLegacy(input, func(name string) bool {
		// The name may have had another sheet's before it, so one that any sheet defines anew is in doubt.
		a, ok := t.areaNamed(nil, name)
		return ok && !t.isLocal[name] && a.Top == a.Bottom && a.Left == a.Right
	})
}

// definition returns the input for a name, which parses. Excel has always computed those as arrays.
func (t *translator) definition(n file.Name) (string, error) {
	input, err := t.translate(site{}, withoutOwnSheet(n.Formula))
	if err != nil {
		return "", err
	}
	if _, err := formula.ParseDefinition(input); err != nil {
		return "", fmt.Errorf("the formula %.80q cannot be read: %w", n.Formula, err)
	}
	return input, nil
}

// withoutOwnSheet takes the ! off a reference such as !$B$2, which in a name means the sheet of the formula that uses it.
func withoutOwnSheet(input string) string {
	tokens := slices.Collect(tokensOf(input))
	for i := len(tokens) - 1; i > 0; i-- {
		if tokens[i] == "!" && len(tokens[i-1]) == 1 && strings.ContainsAny(tokens[i-1], "=(,+-*/^&<> ") {
			tokens[i] = ""
		}
	}
	return strings.Join(tokens, "")
}

// A site is the cell that has a formula. It is zero for that of a name.
type site struct {
	sheet    *file.Sheet
	row, col int
}

func (t *translator) translate(at site, input string) (string, error) {
	if len(input) > maxFormula {
		return "", fmt.Errorf("the formula %.80q is too long", input)
	}
	in, tokens := at.sheet, slices.Collect(tokensOf(input))
	t.noteMissing(in, tokens)
	for i, token := range tokens[:len(tokens)-1] {
		next := tokens[i+1]
		if next == "!" && len(token) > 2 && token[0] == '\'' {
			tokens[i] = "'" + strings.TrimSpace(token[1:len(token)-1]) + "'"
		}
		if startsSpacedBracket(tokens[i+1:]) && t.isReference(in, tokens[:i+1]) {
			bracketName(tokens, i)
		}
		if next != "(" || !formula.IsFunctionName(token) {
			continue
		}
		switch name := strings.ToUpper(token); {
		case name == "SUBTOTAL":
			if s := t.skipsRowsOf(at, arguments(tokens[i+2:])); s != nil {
				return "", fmt.Errorf("SUBTOTAL over hidden or filtered rows, such as %q has, is not supported", s.Name)
			}
		case name == "INDIRECT" && t.trimmed != "":
			return "", fmt.Errorf("INDIRECT is not supported, as it would not find the sheet %q; take the spaces off the ends of that name", t.trimmed)
		case !formula.IsExcels(name) && !t.mayBeLambda(in, name): // a macro or an add-in, whose #NAME? IFERROR would swallow
			tokens[i] = lacking + token
		}
	}
	return strings.Join(tokens, ""), nil
}

// noteMissing finds the names such as Rate1 that nothing defines. Excel's columns end at XFD, so they are no cells.
func (t *translator) noteMissing(in *file.Sheet, tokens []string) {
	for i, token := range tokens {
		isPrefix := i+1 < len(tokens) && strings.ContainsAny(tokens[i+1][:1], "!([") // of a sheet, a call or a table
		if isPrefix || !formula.IsName(token) || t.isDefined(in, token) {
			continue
		}
		if _, err := formula.ParseArea(token); err == nil {
			t.missing[strings.ToUpper(token)] = true
		}
	}
}

// isReference reports whether some tokens end in a name, or in a cell that could be taken for a function.
func (t *translator) isReference(in *file.Sheet, tokens []string) bool {
	last := tokens[len(tokens)-1]
	if formula.IsExcels(strings.ToUpper(last)) {
		return false
	}
	_, err := formula.ParseArea(last)
	standsAlone := len(tokens) < 2 || !slices.Contains([]string{"$", ":"}, tokens[len(tokens)-2])
	return err == nil && standsAlone || t.isDefined(in, last)
}

func (t *translator) isDefined(in *file.Sheet, name string) bool {
	_, inSheet := t.definitions[scopedName{in, strings.ToUpper(name)}]
	_, inBook := t.definitions[scopedName{nil, strings.ToUpper(name)}]
	return inSheet || inBook
}

// mayBeLambda reports whether a name is defined by a formula. That of an old macro is a cell.
func (t *translator) mayBeLambda(in *file.Sheet, name string) bool {
	_, isArea := t.areaNamed(in, name)
	return t.isDefined(in, name) && !isArea
}
