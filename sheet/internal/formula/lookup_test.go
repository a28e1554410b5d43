package formula

import (
	"iter"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func fruit() *page {
	return pageOf(
		"10 | apple  | 1    | 40 | head",
		"20 | Banana | '1   | 30 | 1",
		"20 | cherry | TRUE | 30 |",
		"30 | Éclair | #N/A | 20 | 5",
		"40 | fig*   | '    | 10 | note",
	)
}

func TestLookUps(t *testing.T) {
	fruit().expect(t, `
		=VLOOKUP(20,A:B,2,FALSE)&VLOOKUP(20,A:B,2)&VLOOKUP(39,A1:B5,2.9)&VLOOKUP(20,A:B,2,) → BananacherryÉclairBanana
		=VLOOKUP("B*A",B:D,3,0)&VLOOKUP("*~*",B:D,3,0)&VLOOKUP("f",B:D,3) → 301020
		=VLOOKUP(9,A:B,2) → #N/A
		=VLOOKUP("10",A:B,2,0) → #N/A
		=VLOOKUP(10,A:B,3) → #REF!
		=VLOOKUP(10,A:B,0) → #VALUE!
		=VLOOKUP(10,Gone!A:B,2) → #REF!
		=VLOOKUP(H1,{0,"F";50,"P"},2)&HLOOKUP("APPLE",1:2,2,0)&HLOOKUP(2,{1,2,3;4,5,6},2) → FBanana5
		=SUM(VLOOKUP({10,40},A:D,4,0)) → 50
		=MATCH("1",C:C,0)&MATCH(TRUE,C:C,0)&MATCH("",C:C,0)&MATCH(40,1:1,0) → 2354
		=MATCH(1E+99,E:E)&MATCH("zz",E:E)&MATCH(4,E:E)&MATCH(1E+99,3:3) → 4524
		=MATCH(30,D:D,-1)&MATCH(25,D:D,-1)&MATCH(1,D:D,-1) → 235
		=MATCH(41,D:D,-1) → #N/A
		=MATCH(10,A:B,0) → #N/A
		=MATCH(0.1+0.2,{0.3},0) → #N/A
		=LOOKUP(25,A:A,B:B)&LOOKUP(10,A1:B5)&LOOKUP(2,{1,2,3;4,5,6})&LOOKUP(40,A1:A5,B1:B2) → cherryapple5fig*
		=LOOKUP(2,1/(A:A=20),B:B)&LOOKUP(2,1/(E1:E9<>""),E1:E9) → cherrynote
		=LOOKUP(3,{1,2,3},{1,2}) → #N/A`)
}

func TestXLookUp(t *testing.T) {
	fruit().expect(t, `
		=XLOOKUP(20,A:A,B:B)&XLOOKUP(20,A:A,B:B,,,-1)&XLOOKUP(1,A:A,B:B,"none") → Bananacherrynone
		=XLOOKUP(25,D:D,B:B,,-1)&XLOOKUP(25,D:D,B:B,,1)&XLOOKUP(25,D:D,B:B,,1,-1) → ÉclairBananacherry
		=XLOOKUP(20,A:A,B:B,,0,2)&XLOOKUP(25,A:A,B:B,,-1,2)&XLOOKUP(25,A:A,B:B,,1,2) → BananacherryÉclair
		=XLOOKUP(30,D1:D5,A1:A5,,0,-2)&XLOOKUP(25,D1:D5,A1:A5,,-1,-2)&XLOOKUP(35,D1:D5,A1:A5,,1,-2) → 203010
		=XLOOKUP("*a*",B:B,A:A,0)&XLOOKUP("*a*",B:B,A:A,,2,-1)&XLOOKUP(H1,E:E,B:B) → 030cherry
		=SUM(XLOOKUP(10,A:A,D:D):XLOOKUP(30,A:A,D:D))&CONCAT(XLOOKUP(10,A:A,B:C))&SUM(XLOOKUP(40,A1:D1,A2:D3)) → 120apple160
		=XLOOKUP(1,A:A,B:B) → #N/A
		=XLOOKUP(10,A1:A5,B1:B4) → #VALUE!
		=XLOOKUP(10,A:A,B:B,,2,2) → #VALUE!
		=XLOOKUP(10,A:A,B:B,,0,0) → #VALUE!
		=XLOOKUP("a",B:B,A:A,,3) → hard #VALUE!`)
}

func TestComputedReferences(t *testing.T) {
	p := fruit()
	p.names = map[string]string{"KEYS": "$A$1:$A$5", "MOVING": "OFFSET($A$1,1,0)", "SELF": `INDIRECT("SELF")`}
	p.expect(t, `
		=ROW()&COLUMN()&ROW(Z9)&COLUMN(Z9)&SUM(ROW(A2:B4))&SUM(COLUMN(B:C)) → 21092695
		=ROWS(A:A)&" "&COLUMNS(1:1)&" "&ROWS({1;2})&COLUMNS(A1:C9)&ROWS(7) → 1048576 16384 231
		=ROW(1) → #VALUE!
		=OFFSET(A1,1.9,1)&SUM(OFFSET(A1:A2,1,3))&SUM(OFFSET(A5,0,0,-2))&SUM(OFFSET(A:A,0,3))&OFFSET(A1,,,0.5) → Banana607013010
		=OFFSET(A1,-1,0) → #REF!
		=OFFSET(A1,0,0,0) → #REF!
		=OFFSET(A1,1E+300,0) → #REF!
		=ROWS(OFFSET(A:A,1,0)) → #REF!
		=INDIRECT("b"&2)&SUM(INDIRECT("$A:$A"))&INDIRECT("'x y'!C3")&SUM(INDIRECT("keys")) → Banana120x y C3120
		=INDIRECT("R1C2",FALSE)&INDIRECT("r[1]c[-8]",0)&SUM(INDIRECT("C1",0))&INDIRECT("x!RC",0) → applecherry120x J2
		=SUM(INDIRECT("R1C1:R2C1",0),INDIRECT("keys",0),INDIRECT("Home!A1:Home!A2")) → 180
		=SUMPRODUCT(ROW(INDIRECT("1:4"))) → 10
		=INDIRECT("A1",FALSE) → #REF!
		=INDIRECT("R0C1",FALSE) → #REF!
		=INDIRECT("A1+1") → #REF!
		=INDIRECT("XFE1") → #REF!
		=INDIRECT("Gone!A1") → #REF!
		=INDIRECT("moving") → #REF!
		=SELF → #REF!
		=IFERROR(INDIRECT("[1]!Sales[Total]"),0) → hard #REF!`)
}

func TestConditions(t *testing.T) {
	fruit().expect(t, `
		=COUNTIF(A:A,20)&COUNTIF(A:A,">=20")&COUNTIF(A:A,"<20")&COUNTIF(A:D,"=30") → 2413
		=COUNTIF(C:C,1)&COUNTIF(C1:C6,"<>1")&COUNTIF(C:C,"true")&COUNTIF(C:C,C4)&COUNTIF(C:C,H1) → 25110
		=COUNTIF(C1:C7,"")&COUNTIF(C1:C7,"=")&COUNTIF(C1:C7,"<>")&COUNTIF(C:C,"*")&COUNTBLANK(C1:C7) → 32523
		=COUNTIF(B:B,"*A*")&COUNTIF(B1:B6,"<>?????")&COUNTIF(B:B,"fig~*")&COUNTIF(B:B,"<d") → 3513
		=COUNTIF(A:A,"<>20")&" "&COUNTIFS(A1:A9,"<>20",D1:D9,"<>20") → 1048574 6
		=COUNTIFS(A:A,">10",D:D,30,E:E,"")&SUM(COUNTIF(A:A,{10,20})) → 13
		=SUMIF(A:A,">20")&SUMIF(A:A,20,D1)&SUMIF(E:E,"",A:A)&AVERAGEIF(A:A,"<30",C:C) → 7060201
		=SUMIFS(D:D,A:A,">10",B:B,"<>c*")&MINIFS(D:D,A:A,"<40")&MAXIFS(D:D,A:A,99)&AVERAGEIFS(A:A,D:D,30) → 6020020
		=SUMIF(A:A,30,C:C) → #N/A
		=AVERAGEIF(A:A,99) → #DIV/0!
		=SUMIFS(A1:A2,D1:D3,1) → #VALUE!
		=COUNTIF({1,2},1) → #VALUE!
		=SUMPRODUCT(A:A,E:E)&SUMPRODUCT((A1:A5=20)*D1:D5)&SUMPRODUCT(A1:A5=20)&SUMPRODUCT(2,3) → 1706006
		=SUMPRODUCT(--(A:A="")) → 1048571
		=SUMPRODUCT(A:A,C:C) → #N/A
		=SUMPRODUCT(A1:A2,A1:A3) → #VALUE!`)
}

func TestSearchesPassOverNoAmount(t *testing.T) {
	pageOf("1,500 | 1 | x", "7 | 2 | 1,500").expect(t, `
		=MATCH(7,A:A,0) → hard #VALUE!
		=MATCH(1,A:A) → hard #VALUE!
		=XLOOKUP(A1,B:B,C:C,0) → hard #VALUE!
		=COUNTIF(A:A,">1") → hard #VALUE!
		=COUNTIF(B:B,">1,500") → hard #VALUE!
		=SUMIF(B:B,1,A:A) → hard #VALUE!
		=SUMPRODUCT(A:A,B:B) → hard #VALUE!
		=SUMIF(B:B,2,A:A)&COUNTIF(C:C,"x")&MATCH(A1,C:C,0) → 712`)
}

// An indexedPage finds candidates as a sheet does, and will not say where a column ends.
type indexedPage struct{ *page }

func (indexedPage) LastRow(Area) int { panic("the formula would wake at each new cell") }

func (p indexedPage) Candidates(a Area, v Value) (iter.Seq[Entry], bool) {
	return func(yield func(Entry) bool) {
		for entry := range (&page{inputs: p.inputs}).Filled(a) {
			if p.settings.KeyOf(entry.Value) == p.settings.KeyOf(v) || !IsIndexable(entry.Value) {
				if p.Cell(a.Sheet, entry.Row, entry.Col); !yield(entry) {
					return
				}
			}
		}
	}, true
}

func TestSearchesReadLittle(t *testing.T) {
	for input, want := range map[string]string{
		"=VLOOKUP(20,A:D,4,0)":          "A2 D2",
		`=XLOOKUP("FIG*",B:B,A:A)`:      "B5 A5",
		"=INDEX(B:B,MATCH(30,A:A,0))":   "A4 B4",
		`=SUMIFS(D:D,E:E,">0",A:A,20)`:  "A2 E2 D2 A3 E3",
		"=COUNTIF(C:C,1)":               "C1 C2",
		"=ROW(J2)+ROWS(OFFSET(J2,1,1))": "",
		"=Z9+VLOOKUP(20,A:D,4,0)":       "Z9",
	} {
		_, f, err := Parse(input)
		require.NoError(t, err)
		p := fruit()
		f.Eval(indexedPage{p})
		assert.Equal(t, want, strings.Join(p.reads, " "), input)
	}
}

func TestBinarySearchAgreesWithAScan(t *testing.T) {
	for _, run := range []int{1, 2, shortRun, shortRun + 1, 100} {
		var values []string
		for i := range 5 * run {
			values = append(values, strconv.Itoa(i/run*2))
		}
		for sought := range 10 {
			expect(t, "=MATCH("+strconv.Itoa(sought)+",{"+strings.Join(values, ";")+"}) → "+strconv.Itoa((sought/2+1)*run))
		}
	}
}

func TestCriteriaReadAsTheBookDoes(t *testing.T) {
	p := pageOf("'1.500", "1500", "1.5", "'1.2.2026", "46054")
	for tag, want := range map[string]string{"en-US": "121", "de-DE": "212"} {
		p.settings.Locale = LocaleNamed(tag)
		_, f, err := Parse(`=COUNTIF(A:A,1500)&COUNTIF(A:A,1.5)&COUNTIF(A:A,"2026-02-01")`)
		require.NoError(t, err)
		assert.Equal(t, want, f.Eval(p).String(), tag)
		assert.Equal(t, want, f.Eval(indexedPage{p}).String(), tag)
	}
}

func TestXMatch(t *testing.T) {
	expect(t, `
		=_xlfn.XMATCH(20,B:B) → 2
		=XMATCH(25,B1:B3,1)&XMATCH(25,B1:B3,-1)&XMATCH(30,B1:B3,0,2) → 323
		=XMATCH(1,{1,2,1},,-1) → 3
		=XMATCH("te*",A:A,2) → 6
		=XMATCH("te*",A:A) → #N/A
		=XMATCH(1,A1:B2) → #VALUE!
		=XMATCH(1,A:A,0,0) → #VALUE!
		=XMATCH("t.*",A:A,3) → hard #VALUE!`)
}
