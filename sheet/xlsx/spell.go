package xlsx

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/xlsx/internal/file"
)

// A speller writes a formula that a book has read as a file has to have it. It is the reverse of a translator.
// Each of its methods reads some of the input, and returns the text for that.
type speller struct {
	*saver
	sheet    *file.Sheet // nil for a name of the book
	table    string      // the one that the formula is in
	ownSheet string      // for a name, what goes before a reference that has no sheet

	rest       string
	params     []string // those of LET and LAMBDA that are in scope, in upper case
	ranges     int      // how many operands it has read that may have many values
	usesArrays bool     // it has read what only a dynamic formula computes rightly
	err        error
}

func (w *speller) spell(input string) (string, error) {
	w.rest = input[1:]
	text := w.list()
	return "=" + text, cmp.Or(w.err, file.CheckText("its formula", text, 8192))
}

func (w *speller) fail(err error) { w.err = cmp.Or(w.err, err) }

func (w *speller) token() string {
	token := w.rest[:tokenLength(w.rest)]
	w.rest = w.rest[len(token):]
	if text, isText := strings.CutPrefix(token, `"`); isText {
		w.fail(file.CheckText("a text in its formula", strings.ReplaceAll(strings.TrimSuffix(text, `"`), `""`, `"`), 255))
	}
	return token
}

// take reads a token, with the spaces before it, if it comes next.
func (w *speller) take(token string) bool {
	rest, found := strings.CutPrefix(strings.TrimSpace(w.rest), token)
	if found {
		w.rest = rest
	}
	return found
}

// match reads what a pattern matches, which may be nothing.
func (w *speller) match(pattern *regexp.Regexp) string {
	text := pattern.FindString(w.rest)
	w.rest = w.rest[len(text):]
	return text
}

var (
	operandStart = regexp.MustCompile(`^[$\pL\pN_.'"\[({#@]`)
	intersection = regexp.MustCompile(`^\s+[$\pL\pN_'(\[]`)
	signs        = regexp.MustCompile(`^[-+\s]*`)
	word         = regexp.MustCompile(`^[$\pL\pN\pM_.]*`)
	wholeColumns = regexp.MustCompile(`^\$?[a-zA-Z]{1,3}:\$?[a-zA-Z]{1,3}(?:$|[^\w.($])`)
	withExponent = regexp.MustCompile(`^[\d.]+[eE][-+]\d+`)
	errorValue   = regexp.MustCompile(`(?i)^#(?:N/A|DIV/0!|\w+[!?])`)
	sheetPrefix  = regexp.MustCompile(`^(?:'(?:[^']|'')+'|[\pL\pN\pM_.]+)\s*!\s*`)
	sheetRange   = regexp.MustCompile(`^[\pL\pN\pM_.]+:[\pL\pN\pM_.]+!`)
	linkPrefix   = regexp.MustCompile(`^\[[^][]*][\pL\pN\pM_.]*!`)
)

// list reads expressions with commas between them, and the bracket that closes them.
func (w *speller) list() string {
	text := w.expression()
	for w.take(",") {
		text += "," + w.expression()
	}
	w.take(")")
	return text
}

func (w *speller) expression() string {
	var text strings.Builder
	for w.rest != "" && w.rest[0] != ',' && w.rest[0] != ')' {
		if operandStart.MatchString(w.rest) {
			text.WriteString(w.operand())
		} else {
			text.WriteString(w.token())
		}
	}
	return text.String()
}

// operand reads all that an @ would apply to.
func (w *speller) operand() string {
	if w.take("@") {
		return "_xlfn.SINGLE(" + w.match(signs) + w.operand() + ")"
	}
	text := w.term()
	for w.take(":") {
		w.rest = strings.TrimSpace(w.rest)
		last := w.term()
		w.placed(text) // each end of a computed range must be in the sheet too
		w.placed(last)
		text += ":" + last
	}
	text = w.placed(text)
	if strings.ContainsAny(text, ":[{") || w.names.isDefined(w.sheet, text) {
		w.ranges++
	}
	if name := strings.ToUpper(text); formula.IsBuiltIn(name) && formula.IsName(name) && !w.names.isDefined(w.sheet, name) {
		text = "_xleta." + name // a function as an argument, as in BYROW(A1:B9,SUM)
	}
	if intersection.MatchString(w.rest) {
		w.rest = strings.TrimSpace(w.rest)
		text += " " + w.operand()
	}
	return text
}

// placed checks a text that is one reference, and gives it the sheet that it needs in a name.
func (w *speller) placed(text string) string {
	a, err := formula.ParseArea(text)
	_, name, _ := formula.CutName(text)
	if err != nil || w.isVariable(name) || w.names.isDefined(w.names.sheetNamed(w.sheet, a.Sheet), name) {
		return text
	}
	if a.Bottom > file.MaxRow && a.Bottom != formula.MaxRow || a.Right > file.MaxCol && a.Right != formula.MaxCol {
		w.fail(fmt.Errorf("its formula refers to %s, and %w", text, errOutside))
	}
	if a.Sheet == "" {
		return w.ownSheet + text
	}
	return text
}

func (w *speller) term() string {
	switch {
	case w.take("("):
		return "(" + w.list() + ")"
	case strings.HasPrefix(w.rest, `"`):
		return w.token()
	case w.take("{"):
		text := "{"
		for w.rest != "" && !strings.HasSuffix(text, "}") {
			text += strings.TrimSpace(w.token())
		}
		return text
	}
	if number := w.match(withExponent); number != "" {
		return number
	}
	prefix := w.prefix()
	if wholeColumns.MatchString(w.rest) && len(w.params) > 0 { // a:a is a column, though there is a variable a
		return prefix + w.match(word) + w.token() + w.match(word)
	}
	if code := w.match(errorValue); code != "" {
		return prefix + strings.ToUpper(code)
	}
	name := w.match(word)
	switch {
	case strings.HasPrefix(w.rest, "["):
		return w.tableReference(prefix, name)
	case prefix == "" && isCalled(name, w.rest):
		return w.call(name)
	case prefix+name == "" && w.rest != "":
		return w.token()
	case prefix == "" && w.isVariable(name):
		name = w.variable(name)
	}
	if rest, isSpill := strings.CutPrefix(w.rest, "#"); isSpill {
		w.rest, w.usesArrays = rest, true
		return "_xlfn.ANCHORARRAY(" + w.placed(prefix+name) + ")"
	}
	return prefix + name
}

// prefix reads a sheet's name with its "!", if one comes next. In the file that name may have spaces at its ends.
func (w *speller) prefix() string {
	if link := w.match(linkPrefix); link != "" {
		return link
	}
	if first, _, _ := strings.Cut(w.rest, ":"); sheetRange.MatchString(w.rest) && !isCell(first) {
		return w.match(sheetRange)
	}
	prefix := w.match(sheetPrefix)
	name, _, _ := formula.CutName(prefix + "x")
	if prefix == "" || strings.ContainsAny(name, "]:") { // another file, or a range of sheets
		return prefix
	}
	if s := w.sheets[sheetKey(name)]; s != nil {
		return formula.QuoteSheet(s.Name) + "!"
	}
	w.fail(fmt.Errorf("its formula refers to the sheet %.40q, which the book lacks", name))
	return prefix
}

func isCell(word string) bool {
	_, err := formula.ParseArea(word)
	return err == nil && !formula.IsName(word)
}

// tableReference writes [@Qty] as Sales[[#This Row],[Qty]]. The name of a table takes no sheet.
func (w *speller) tableReference(prefix, name string) string {
	brackets := w.token()
	if strings.Contains(prefix, "]") {
		return prefix + name + brackets
	}
	name = cmp.Or(name, w.table)
	if w.names.definitions[scopedName{nil, strings.ToUpper(name)}].Table() == nil {
		w.fail(fmt.Errorf("its formula has %.40s, which is of no table", name+brackets))
	}
	columns, isThisRow := strings.CutPrefix(strings.TrimSpace(brackets[1:len(brackets)-1]), "@")
	switch {
	case !isThisRow:
		return name + brackets
	case columns == "":
		return name + "[#This Row]"
	case !strings.HasPrefix(strings.TrimSpace(columns), "["):
		columns = "[" + columns + "]"
	}
	return name + "[[#This Row]," + columns + "]"
}
