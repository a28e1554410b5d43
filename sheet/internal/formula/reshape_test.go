package formula

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// expectArrays is expect for arrays, with commas between columns and semicolons between rows.
func (p *page) expectArrays(t *testing.T, table string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(table)) {
		input, want, _ := strings.Cut(line, "→")
		a := p.arrayOf(t, input)
		var rows []string
		for row := range a.rows {
			var values []string
			for col := range a.cols {
				values = append(values, a.at(row, col).String())
			}
			rows = append(rows, strings.Join(values, ","))
		}
		assert.Equal(t, strings.TrimSpace(want), strings.Join(rows, ";"), input)
	}
}

func (p *page) arrayOf(t *testing.T, input string) *array {
	t.Helper()
	_, f, err := Parse(input)
	require.NoError(t, err, input)
	e := &evaluator{env: p}
	return e.arrayOf(e.eval(f.root))
}

func TestArraysAreMadeCutAndJoined(t *testing.T) {
	newPage().expectArrays(t, `
		=SEQUENCE(2.3,2,7) → 7,8;9,10
		=SEQUENCE(,3,,2.5) → 1,3.5,6
		=SEQUENCE(0.3) → #CALC!
		=SEQUENCE(-1) → #VALUE!
		=SEQUENCE(1e300,1e300) → #NUM!
		=TRANSPOSE(A1:B2) → 1,2;10,20
		=TAKE(A:B,2,-1) → 10;20
		=TAKE({1,2;3,4},,9) → 1,2;3,4
		=DROP(A1:B3,-1,1) → 10;20
		=DROP(A1:B3,3) → #CALC!
		=VSTACK(A1:B1,5,D1:D2) → 1,10;5,#N/A;,#N/A;,#N/A
		=HSTACK(A1:A2,5) → 1,5;2,#N/A
		=CHOOSEROWS(A1:B3,-1,{1,1}) → 3,30;1,10;1,10
		=CHOOSECOLS(A1:B2,2) → 10;20
		=CHOOSECOLS(A1:B2,3) → #VALUE!
		=MMULT({1,2;3,4},{5,6;7,8}) → 19,22;43,50
		=MMULT({1,2},{1,2}) → #VALUE!
		=MMULT({1,2},A3:A4) → #VALUE!`)
}

func TestRecordsAreFilteredAndSorted(t *testing.T) {
	pageOf("b|2|1,500", "A|1", "|3", "a|1", "7|2").expectArrays(t, `
		=FILTER(A:B,B:B=2) → b,2;7,2
		=FILTER(A1:B2,{0,1}) → 2;1
		=FILTER(B1:B8,A1:A8="") → 3;;;
		=FILTER(A:A,B:B>5) → #CALC!
		=FILTER(A:A,B:B>5,"none") → none
		=FILTER(A1:A3,B1:B2) → #VALUE!
		=FILTER(A1:A2,{1;#N/A}) → #N/A
		=UNIQUE(A:B) → b,2;A,1;,3;7,2;,
		=UNIQUE(B:B,,TRUE) → 3
		=UNIQUE({1,"1",1,TRUE},TRUE) → 1,1,TRUE
		=SORT(A1:A7) → 7;A;a;b;;;
		=SORT(A1:A5,,-1) → b;A;a;7;
		=SORT(B1:B8-2) → -2;-2;-2;-1;-1;0;0;1
		=SORT(A1:B5,{2,1},{-1,1}) → ,3;7,2;b,2;A,1;a,1
		=SORT({3,1;4,5},1,1,TRUE) → 1,3;5,4
		=SORT(A1:B5,3) → #VALUE!
		=SORT(A1:B5,1,0) → #VALUE!
		=SORT(C1:C2) → #VALUE!
		=SORTBY(A1:A5,B1:B5,-1,A1:A5) → ;7;b;A;a
		=SORTBY(A1:A5,B1:B4) → #VALUE!`)
}

func TestAWholeColumnCostsItsFilledRows(t *testing.T) {
	for _, input := range []string{
		`=FILTER(A:B,B:B<>10)`, "=SORT(A:B,2,-1)", "=SORTBY(A:A,B:B)", "=HSTACK(A:A,B:B,1)", "=VSTACK(1,A:A)",
		"=DROP(A:B,1)", "=CHOOSECOLS(A:C,2)", "=MAP(B:B,LAMBDA(x,x))", "=BYROW(A:B,SUM)",
	} {
		a := newPage().arrayOf(t, input)
		assert.Greater(t, a.rows, 1_000_000, input)
		assert.Less(t, a.kept(), 10, input)
	}
}

func TestAPatternIsMatchedAsInExcelOrRefused(t *testing.T) {
	expect(t, `
		=REGEXTEST("CRANE","^[A-Z]{5}$")&REGEXTEST("crane","^[A-Z]{5}$")&REGEXTEST("crane","^[A-Z]+$",1) → TRUEFALSETRUE
		=REGEXTEST(B1,"\d{1,2}") → TRUE
		=REGEXTEST("a","a",2) → #VALUE!
		=REGEXTEST("ab","a(?=b)") → hard #VALUE!
		=REGEXTEST("aa","a{,2}") → hard #VALUE!
		=REGEXTEST("é","\w") → hard #VALUE!
		=REGEXTEST("a"&CHAR(10),"a$") → hard #VALUE!`)
}
