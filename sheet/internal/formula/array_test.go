package formula

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestArraysInsideAFormula(t *testing.T) {
	expect(t, `
		=SUM(A1:A3*B1:B3) → 140
		=SUM({1,2;3,4}*{10,100}) → 640
		=SUM({1;2}*{10,100}) → 330
		=SUM({1,2,3}*{1,2}) → #N/A
		=SUM(IFERROR(B1:B3/{1;0;2},0)) → 25
		=SUM(IF(A1:A3>1,B1:B3)) → 50
		=SUM(ROUND(B1:B3/7,0)) → 8
		=SUM(--(B:B>15))&" "&SUM(--(B:B=0)) → 2 1048573
		=SUM(CHOOSE({1,2},A1:A3,B1:B3)) → 66
		=INDEX({"a","b";TRUE,-4},2,2)&INDEX(A1:A3*2,3)&CONCAT(INDEX({1,2;3,4},0,2)) → -4624
		={7} → 7
		=@B1:B3&@{4,5} → 204
		=@B5:B6 → #VALUE!
		=SUM(A1:B3 B2:C9) → 50
		=SUM(A1:A3 B1:B3) → #NULL!`)
}

func TestChoices(t *testing.T) {
	expect(t, `
		=IFS(A1>1,"a",A2>1,"b",1/0,"c") → b
		=IFS(FALSE,1) → #N/A
		=SWITCH(A2,1,"a",2,"b")&SWITCH("X","x",1)&SWITCH(9,1,2,"else") → b1else
		=SWITCH(9,1,2) → #N/A
		=SUM(CHOOSE(2.9,A:A,B:B)) → 60
		=CHOOSE(3,1,2) → #VALUE!
		=IFNA(C1,"none")&XOR(1,1,1) → noneTRUE
		=IFNA(1/0,1) → #DIV/0!
		=IFS(1,2,3) → hard #VALUE!`)
}

func TestWhatExcelHasAndWeLackCannotBeSwallowed(t *testing.T) {
	for input, name := range map[string]string{
		"BESSELJ(1,2)": "BESSELJ", "_xlfn.FUTURE(1)": "FUTURE", "_xll.PRICE(1)": "PRICE", "Sales[[#This Row],[Price]]": "Sales[[#This Row]",
		"[@Price]": "table", "[1]Rates!$A$1": "other files", "'C:\\x\\[b.xlsx]Rates'!A1:B2": "other files", "[1]!rate": "other files",
		"Jan:Dec!B2": "ranges of sheets", "'Jan 1:Dec 1'!B2": "ranges of sheets", "(A1,B1:B2)": "unions",
	} {
		for _, around := range []string{"IFERROR(", "COUNT(", "COUNTA(", "IF(TRUE,"} {
			end := map[string]string{"IFERROR(": ",0"}[around] + ")"
			_, f, err := Parse("=" + around + input + end)
			if assert.NoError(t, err, input) {
				v := f.Eval(newPage())
				assert.True(t, v.Is(Hard), input)
				assert.Contains(t, v.Text, name)
			}
		}
	}
	expect(t, `
		=IF(TRUE,1,BESSELJ(1,2)) → 1
		=IFERROR(NOSUCH(1),2) → 2
		=IFERROR(SUM(INDEX(A1:B2,{0,0},1)),0) → hard #VALUE!`)
}

func TestDefinedNames(t *testing.T) {
	p := newPage()
	p.names = map[string]string{
		"RATE": "=$B$1", "ALL": "Home!$B$1:$B$3", "TWICE": "=rate*2", "LOAN1": "7", "MINE": "=$B1", "LOOP": "=1+loop", "GONE": "=Gone!$A$1",
	}
	p.expect(t, `
		=Rate+twice+SUM(all)+Home!rate → 100
		=Loan1+tax2026 → 7
		=mine → 20
		=SUM(all 2:2) → 20
		=gone → #REF!
		=IFERROR(loop,0) → hard #NAME?`)
	for text, want := range map[string]bool{"rate": true, "_a.b": true, "Loan1": true, "größe": true, "A1": false, "true": false, "1a": false, "a b": false, "": false} {
		assert.Equal(t, want, IsName(text), text)
	}
}

func TestRewriting(t *testing.T) {
	assert.Equal(t, `=D3+$A3+D$2+SUM('A1'!E:$C,2:3)&"A1"&Loan1`, Shift(`=B2+$A2+B$2+SUM('A1'!C:$C,1:2)&"A1"&Loan1`, 1, 2))
	for input, want := range map[string]string{
		"=A1:A9*2+B1":                   "=@A1:A9*2+B1",
		"=SUM(A:A,A1:A9*2,one,many+1)":  "=SUM(A:A,@A1:A9*2,one,@many+1)",
		"=IF(A:A>1,B:B,SUM(IF(1,C:C)))": "=IF(@A:A>1,@B:B,SUM(IF(1,C:C)))",
		"=INDEX(A1:A9*2,B:B)":           "=@INDEX(A1:A9*2,@B:B)",
		"=INDEX(A1:B9,0,2)+(C:C)":       "=@INDEX(A1:B9,0,2)+(@C:C)",
		"={1,2}*3":                      "=@({1,2}*3)",
		"=SUM({1,2}*3":                  "=SUM({1,2}*3",
	} {
		assert.Equal(t, want, FromLegacy(input, func(name string) bool { return name == "ONE" }))
	}
}

func TestNumbersInFormulasHaveAPointInEveryLocale(t *testing.T) {
	p := pageOf("1.125", "2")
	p.settings.Locale = LocaleNamed("de-DE")
	p.expect(t, `
		=(1.5&"")+"1,5" → 3
		=COUNTIF(A:A,">"&A1) → 1
		=IFERROR("1.500"+0,0) → hard #VALUE!
		=" 2024-01-10"+0 → #VALUE!`)
}

func TestSwitchTakesEmptyCellAsZero(t *testing.T) {
	expect(t, `
		=SWITCH(D1,"","blank",FALSE,"no",0,"zero") → zero
		=SWITCH(FALSE,D1,"hit","miss") → miss
		=SWITCH(D1,D2,"hit","miss") → hit`)
}
