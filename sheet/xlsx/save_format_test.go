package xlsx_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

func TestANewFormatKeepsTheRestOfAStyle(t *testing.T) {
	const links, styles = "xl/_rels/workbook.xml.rels", "xl/styles.xml"
	parts := xlsxtest.OfRows(`<row><c s="1"><v>1</v></c><c s="1"><v>2</v></c><c s="1"/></row>`).Parts()
	parts[links] = strings.Replace(parts[links], "</", `<Relationship Id="s" Type="x/styles" Target="styles.xml"/></`, 1)
	parts[styles] = `<styleSheet><cellXfs count="2"><xf/><xf fontId="3"><alignment wrapText="1"/></xf></cellXfs></styleSheet>`
	s := edit(t, parts)
	require.NoError(t, s.SetFormat("B1:C1", `0.0 "m"`))
	assert.Equal(t, `<row><c s="1"><v>1</v></c><c s="2"><v>2</v></c><c s="2"/></row>`, s.savedRows())
	assert.Equal(t, `<styleSheet><numFmts count="1"><numFmt numFmtId="164" formatCode="0.0 &quot;m&quot;"/></numFmts>`+
		`<cellXfs count="3"><xf/><xf fontId="3"><alignment wrapText="1"/></xf>`+
		`<xf fontId="3" numFmtId="164" applyNumberFormat="1"><alignment wrapText="1"/></xf></cellXfs></styleSheet>`, s.save()[styles])
}

func TestFormatsOfCellsRowsAndColumnsComeBack(t *testing.T) {
	s := edit(t, nil).enter("B1", "1", "B3", "2", "A3", "3")
	for _, formats := range [][]string{
		{"B:D", "0.0%", "3:3", "yyyy-mm-dd", "C5", "@", "A1", "m/d/yyyy"},
		{"C:C", "0.000", "C5", "", "7:7", "0", "A1", ""},
	} {
		var err error
		for i := 0; i < len(formats); i += 2 {
			err = errors.Join(err, s.SetFormat(formats[i], formats[i+1]))
		}
		require.NoError(t, err)
		again := edit(t, s.save())
		for addr := range strings.FieldsSeq("A1 B1 A3 B3 C3 Z3 C5 C7 B9 C9 D9 E9") {
			assert.Equal(t, s.Format(addr), again.Format(addr), addr)
		}
		s = again
	}
}
