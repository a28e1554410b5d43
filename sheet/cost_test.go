package sheet_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
)

// A fill is a row that is filled down. In its inputs # is the row, Av the cell below in A, and $N the last row.
type fill struct {
	name   string
	inputs []string
	last   func(n float64) float64 // what the last cell of the last row holds
}

var fills = []fill{
	{"running total", []string{"#", "=SUM($A$1:A#)"}, func(n float64) float64 { return n * (n + 1) / 2 }},
	{"share", []string{"#", "=A#/SUM(A:A)"}, func(n float64) float64 { return 2 / (n + 1) }},
	{"look-up", []string{"key #", "#", "=VLOOKUP(A#,$A$1:$B$N,2,FALSE)"}, func(n float64) float64 { return n }},
	{"index and match", []string{"key #", "#", "=INDEX($B$1:$B$N,MATCH(A#,$A$1:$A$N,0))"}, func(n float64) float64 { return n }},
	{"total under a heading", []string{"#", "=SUM($A$2:Av)"}, func(n float64) float64 { return n*(n+1)/2 - 1 }},
	{"total to come", []string{"#", "=SUM(A#:$A$N)"}, func(n float64) float64 { return n }},
	{"count so far", []string{"#", "=COUNTIF($A$1:A#,A#)"}, func(float64) float64 { return 1 }},
	{"total for a key", []string{"key #", "#", "=SUMIF(A:A,A#,B:B)"}, func(n float64) float64 { return n }},
	{"its own column", []string{"=MAX(Av:$A$1000000)+1"}, func(float64) float64 { return 1 }},
}

func (f fill) enterRow(tb testing.TB, s *sheet.Sheet, row, rows int) {
	tb.Helper()
	r := strings.NewReplacer("#", fmt.Sprint(row), "Av", fmt.Sprint("A", row+1), "$N", fmt.Sprint("$", rows))
	for col, input := range f.inputs {
		enter(tb, s, sheet.Addr(row, col+1), r.Replace(input))
	}
}

// build enters the rows one cell at a time, and computes them all.
func (f fill) build(tb testing.TB, g *cells.Graph, rows int, listening bool) *sheet.Sheet {
	tb.Helper()
	s := sheet.New(g)
	if listening {
		s.OnChange(g, func([]sheet.Change) {})
	}
	for row := 1; row <= rows; row++ {
		f.enterRow(tb, s, row, rows)
	}
	require.Equal(tb, sheet.Number(float64(rows)), s.Between(1, len(f.inputs), rows, len(f.inputs)).Count())
	require.InEpsilon(tb, f.last(float64(rows)), s.At(rows, len(f.inputs)).Float(), 1e-12)
	return s
}

func steps(g *cells.Graph) float64 { return float64(access.Graph(g).Steps()) }

func TestFillingDownIsNearlyLinearAndKeepsLittle(t *testing.T) {
	rows := cellstest.Size(3000, 10_000)
	for _, f := range fills {
		few, many, before := cells.New(), cells.New(), heap()
		s := f.build(t, many, rows, false)
		if !testing.Short() { // as under the race detector, which pads small objects
			assert.Less(t, (heap()-before)/float64(rows), 2112.0, f.name)
		}
		runtime.KeepAlive(s)
		f.build(t, few, rows/10, false)
		assert.Less(t, steps(many)/steps(few), 15.0, f.name)
	}
}

func TestEnteringWithAListenerCostsWhatChanges(t *testing.T) {
	for _, f := range []fill{fills[0], fills[2], fills[6]} { // in these, a new row changes no other
		few, many := cells.New(), cells.New()
		f.build(t, few, 400, true)
		f.build(t, many, 4000, true)
		assert.Less(t, steps(many)/steps(few), 15.0, f.name)
	}
}

func TestOneEditUnderASumOrALookUpCostsLittle(t *testing.T) {
	const rows = 10_000
	g := cells.New()
	s := fills[2].build(t, g, rows, false)
	enter(t, s, "D1", "=SUM(B:B)")
	require.Equal(t, "50005000", shows(s, "D1"))
	before := g.Stats().Runs
	enter(t, s, "B77", "0", "A78", "another key", "B10001", "7")
	assert.Less(t, g.Stats().Runs-before, uint64(100))
	assert.Equal(t, "50004930 0 78", shows(s, "D1", "C77", "C78"))
}

func TestSummariesGoWithTheirLastReader(t *testing.T) {
	g := cells.New()
	s := fills[0].build(t, g, 1000, false)
	for row := range 1000 {
		enter(t, s, sheet.Addr(row+1, 2), "")
	}
	assert.Less(t, g.Stats().Live, uint64(1010))
}

func TestALongSumIsTheSameHoweverItIsRead(t *testing.T) {
	g := cells.New()
	s := sheet.New(g)
	for row := range 1000 {
		enter(t, s, sheet.Addr(row+1, 1), "0.1")
	}
	enter(t, s, "B1", "=SUM(A:A)", "B2", "=SUM(A1:A1000*1)")
	followed := cells.NewRule(g, s.Block("A:A").Sum)
	for _, v := range []sheet.Value{s.Get("B1"), s.Get("B2"), s.Block("A:A").Sum(), followed.Get()} {
		assert.Equal(t, sheet.Number(100), v)
	}
}
