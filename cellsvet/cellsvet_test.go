package cellsvet_test

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/cells/cells/cellsvet"
)

// The module in testdata uses the real library. Each of its packages has the forms
// of one mistake, marked with what is reported, and correct code that looks like them.
func TestEachMistakeIsReportedAndNothingElse(t *testing.T) {
	analysistest.Run(t, analysistest.TestData(), cellsvet.Analyzer, "./writes", "./stale", "./waits", "./inplace", "./lent", "./refused")
}

// The program in testdata/refused makes each call that is reported there, and each that is not.
func TestWhatIsReportedAsRefusedFailsAndTheRestWorks(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "-C", "testdata", "run", "./refused").CombinedOutput()
	require.NoError(t, err, "%s", out)
	assert.Empty(t, string(out))
}

func TestSetBecomesModifyOnlyWhereThatIsSafe(t *testing.T) {
	analysistest.RunWithSuggestedFixes(t, analysistest.TestData(), cellsvet.Analyzer, "./fixes")
}

func TestTheCommandRunsUnderGoVet(t *testing.T) {
	tool := filepath.Join(t.TempDir(), "cellsvet.exe")
	out, err := exec.CommandContext(t.Context(), "go", "build", "-o", tool, "./cmd/cellsvet").CombinedOutput()
	require.NoError(t, err, "%s", out)
	vet := func(pkg string) (string, error) {
		out, err := exec.CommandContext(t.Context(), "go", "-C", "testdata", "vet", "-vettool="+tool, pkg).CombinedOutput()
		return string(out), err
	}

	said, err := vet("./helper")
	assert.NoError(t, err)
	assert.Empty(t, said)

	said, err = vet("./waits")
	assert.Error(t, err)
	assert.Contains(t, said, "wait in an action: helper.Pause (through time.Sleep at helper.go:")
}
