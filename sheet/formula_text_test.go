package sheet_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/sheet"
)

func TestFormulaTextFollowsWhatIsEntered(t *testing.T) {
	s := withOptions(t, sheet.Options{}, "B1", "=FORMULATEXT(A1:A2)", "B2", "=FORMULATEXT(B2)", "B3", "=FORMULATEXT(1)")
	assert.Equal(t, "#N/A =FORMULATEXT(B2) #VALUE!", shows(s, "B1", "B2", "B3"))
	for _, step := range [][2]string{{"=1+1", "=1+1"}, {"=2", "=2"}, {"2", "#N/A"}, {`=_xlfn.T("_xlfn.")`, `=T("_xlfn.")`}, {"", "#N/A"}} {
		enter(t, s, "A1", step[0])
		assert.Equal(t, step[1], shows(s, "B1"))
	}
}
