package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

func TestWhatIsShownIsPrinted(t *testing.T) {
	save(t, map[string]xlsxtest.Book{"a.xlsx": {
		Sheets: []xlsxtest.Sheet{
			{Name: "In", Rows: `<row><c><v>2.5</v></c></row>`},
			{Name: "Out", Rows: `<row><c s="1"><v>46023</v></c><c><f>1/0</f></c></row>`},
		},
		Settings: `<definedNames><definedName name="Both">Out!$A$1:$B$1</definedName><definedName name="Day">Out!$A$1</definedName></definedNames>`,
		Styles:   `<cellXfs><xf/><xf numFmtId="14"/></cellXfs>`,
	}})
	assert.Equal(t, "In!A1\t2,5\nOut!A1\t01.01.2026\nOut!B1\t#DIV/0!\n", output(t, 0, "-shown", "-locale", "de-DE", "a.xlsx"))
	assert.Equal(t, "Day\t1/1/2026\nA1\t1/1/2026\nB1\t#DIV/0!\nOut!A1\t1/1/2026\n", output(t, 0, "-shown", "a.xlsx", "Day", "Both", "Out!A:A"))
	assert.Equal(t, "Day\t46023\n", output(t, 0, "a.xlsx", "Day"))
}
