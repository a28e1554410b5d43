package xlsx_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet/xlsx/internal/file"
	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// recalculated returns a workbook as LibreOffice saves it, once that has computed every formula.
func recalculated(t *testing.T, parts map[string]string) []byte {
	t.Helper()
	const alwaysRecalculate = `<oor:items xmlns:oor="http://openoffice.org/2001/registry">` +
		`<item oor:path="/org.openoffice.Office.Calc/Formula/Load"><prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>`
	dir := t.TempDir()
	require.NoError(t, os.MkdirAll(filepath.Join(dir, "profile", "user"), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "profile", "user", "registrymodifications.xcu"), []byte(alwaysRecalculate), 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "book.xlsx"), xlsxtest.Zip(parts), 0o600))
	convert := exec.CommandContext(t.Context(), "soffice", "-env:UserInstallation=file://"+filepath.ToSlash(dir)+"/profile",
		"--headless", "--convert-to", "xlsx", "--outdir", "out", "book.xlsx")
	convert.Dir = dir
	output, err := convert.CombinedOutput()
	require.NoError(t, err, "%s", output)
	data, err := os.ReadFile(filepath.Join(dir, "out", "book.xlsx"))
	require.NoError(t, err, "%s", output)
	return data
}

func storedValues(t *testing.T, data []byte) map[[3]int]file.Value {
	t.Helper()
	w, err := file.Read(bytes.NewReader(data))
	require.NoError(t, err)
	values := make(map[[3]int]file.Value)
	for i, s := range w.Sheets {
		for _, c := range s.Cells {
			values[[3]int{i, c.Row, c.Col}] = c.Value
		}
	}
	return values
}

func TestLibreOfficeComputesWhatWasStored(t *testing.T) {
	if _, err := exec.LookPath("soffice"); err != nil || testing.Short() {
		t.Skip("it needs LibreOffice, and some seconds")
	}
	s := edit(t, nil).enter("A1", "Qty", "B1", "Total", "A2", "2", "A3", "5", "D1", "4", "D2", "' =1+1")
	require.NoError(t, s.Book().DefineName("Sales", `=TABLE(Sheet1!$A$1:$B$3,{"Qty","Total"})`))
	require.NoError(t, s.Book().DefineName("Price", "=Sheet1!$D$1"))
	require.NoError(t, s.SetFormat("B:B", "0.00"))
	s.enter("B2", "=[@Qty]*Price", "B3", "=[@Qty]*Price", "E1", "=SUM(Sales[Total])", "E2", `=CONCAT(D2,E1)`, "E3", "=@A:A+1")

	s = edit(t, s.save())
	_, err := s.Book().AddSheet("What if")
	require.NoError(t, err)
	s.enter("Price", "12.5", "F1", "=SUM(A2:A3*B2:B3)", "F2", "=A2:A3*Price", "G1", "=ARRAY.FIXED(TRANSPOSE(B2:B3),1,2)",
		"'What if'!A1", "=IFNA(MATCH(9,Sheet1!A2:A3,0),Sheet1!F3)", "'What if'!A2", "=1/0")
	saved := s.save()
	want := storedValues(t, xlsxtest.Zip(saved))
	assert.Equal(t, 87.5, want[[3]int{0, 1, 5}].Number)

	// With wrong values in the file, LibreOffice can agree only by computing.
	const first = "xl/worksheets/sheet1.xml"
	saved[first] = regexp.MustCompile(`</f><v>[^<]*`).ReplaceAllString(saved[first], "</f><v>-1")
	assert.Equal(t, want, storedValues(t, recalculated(t, saved)))
}
