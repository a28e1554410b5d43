package file

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// plainStyles is the least that Excel takes.
const plainStyles = `<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
	`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
	`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
	`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
	`<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>` +
	`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>`

// styleSheet returns the root of the styles, which it adds if need be.
func (d *Draft) styleSheet() *splice.Element {
	name := d.linked("styles")
	if name == "" {
		name, _ = d.addLinked(d.main, "styles", "styles", "styleSheet", plainStyles)
	}
	return d.root(name)
}

// A restyle is a style, by its index, with another number format.
type restyle struct {
	style  int
	format string
}

// styleWith returns the index of a style that is like another but for its number format. The old one stays, as other cells may have it.
func (d *Draft) styleWith(style int, format string) string {
	if index, ok := d.styles[restyle{style, format}]; ok {
		return index
	}
	root := d.styleSheet()
	styles := root.Ensure("cellXfs", "numFmts", "fonts", "fills", "borders", "cellStyleXfs")
	if len(styles.Children()) == 0 {
		appendCounted(styles, styles.New("xf"))
	}
	made := styles.New("xf")
	if 0 <= style && style < len(styles.Children()) {
		made = styles.Children()[style].Clone()
	}
	if id := formatID(root, format); id != number(made, "numFmtId") {
		made.Set("numFmtId", strconv.Itoa(id))
		made.Set("applyNumberFormat", "1")
	}
	xml := made.String()
	i := slices.IndexFunc(styles.Children(), func(other *splice.Element) bool { return other.String() == xml })
	if i < 0 {
		i = appendCounted(styles, made) - 1
	}
	d.styles[restyle{style, format}] = strconv.Itoa(i)
	return strconv.Itoa(i)
}

// formatID returns the number by which the styles know a format, which it adds if need be.
func formatID(root *splice.Element, format string) int {
	if format == "" || strings.EqualFold(format, general) {
		return 0
	}
	if id, ok := builtInID(root, format); ok {
		return id
	}
	const firstCustom = 164
	formats, id := root.Ensure("numFmts"), firstCustom
	for _, f := range formats.Children() {
		if f.Get("formatCode") == escape(format) {
			return number(f, "numFmtId")
		}
		id = max(id, number(f, "numFmtId")+1)
	}
	appendCounted(formats, formats.New("numFmt", "numFmtId", strconv.Itoa(id), "formatCode", escape(format)))
	return id
}

// builtInID passes over the formats that the file defines anew, and those whose currency is that of whoever opens it.
func builtInID(root *splice.Element, format string) (int, bool) {
	isRedefined := make(map[int]bool)
	for _, formats := range root.All("numFmts") {
		for _, f := range formats.Children() {
			isRedefined[number(f, "numFmtId")] = true
		}
	}
	for _, id := range slices.Sorted(maps.Keys(builtInFormats)) {
		if builtInFormats[id] == format && !isRedefined[id] && !strings.Contains(format, "$") {
			return id, true
		}
	}
	return 0, false
}
