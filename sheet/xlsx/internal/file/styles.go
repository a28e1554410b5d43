package file

import (
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// builtInFormats are those that a file names by number alone, as an Excel in the United States has them.
var builtInFormats = map[int]string{
	1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00",
	5: `"$"#,##0_);\("$"#,##0\)`, 6: `"$"#,##0_);[Red]\("$"#,##0\)`,
	7: `"$"#,##0.00_);\("$"#,##0.00\)`, 8: `"$"#,##0.00_);[Red]\("$"#,##0.00\)`,
	9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 13: "# ??/??",
	14: shortDate, 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy",
	18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss", 22: shortDate + " h:mm",
	37: "#,##0_);(#,##0)", 38: "#,##0_);[Red](#,##0)", 39: "#,##0.00_);(#,##0.00)", 40: "#,##0.00_);[Red](#,##0.00)",
	41: `_(* #,##0_);_(* \(#,##0\);_(* "-"_);_(@_)`,
	42: `_("$"* #,##0_);_("$"* \(#,##0\);_("$"* "-"_);_(@_)`,
	43: `_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)`,
	44: `_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`,
	45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0", 48: "##0.0E+0", 49: "@",

	// These differ among the languages of East Asia, and an English Excel shows them so.
	27: shortDate, 28: shortDate, 29: shortDate, 30: shortDate, 31: shortDate, 36: shortDate,
	32: "h:mm:ss", 33: "h:mm:ss", 34: "h:mm:ss", 35: "h:mm:ss",
	50: shortDate, 51: shortDate, 52: shortDate, 53: shortDate, 54: shortDate,
	55: shortDate, 56: shortDate, 57: shortDate, 58: shortDate,
}

const (
	shortDate = "m/d/yyyy" // which a book shows as its locale does
	general   = "General"
)

// styles has the number format of each style, by the index that cells know it by. That of General is "".
type styles []string

// format takes an index as an attribute has it.
func (all styles) format(index string) string {
	i, _ := strconv.Atoi(index) // the default is 0
	if i < 0 || i >= len(all) {
		return ""
	}
	return all[i]
}

// styles reads a part, which may be "". No value turns on it, so if it is damaged there are no formats.
func (a *archive) styles(part string) (all styles) {
	custom := make(map[int]string)
	var numbers []int
	err := a.parse(part, func(s *stream, _ element) error {
		for list := range s.children() {
			for e := range s.children() {
				number, _ := strconv.Atoi(e.attr("numFmtId")) // the default is 0
				switch {
				case list.name == "numFmts" && len(custom) < maxStyles:
					custom[number] = usable(unescape(e.attr("formatCode")))
				case list.name == "cellXfs" && len(numbers) < maxStyles:
					numbers = append(numbers, number)
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil
	}
	for _, number := range numbers {
		code, isCustom := custom[number]
		if !isCustom {
			code = builtInFormats[number]
		}
		all = append(all, code)
	}
	return all
}

// usable returns "" for General, and for a code that no cell can have.
func usable(code string) string {
	if strings.EqualFold(code, general) || formula.CheckFormat(code) != nil {
		return ""
	}
	return code
}
