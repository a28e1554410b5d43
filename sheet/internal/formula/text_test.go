package formula

import "testing"

func TestPartsOfText(t *testing.T) {
	expect(t, `
		=LEFT("añb")&LEFT("añb",2.9)&LEFT("añb",) → aañ
		=RIGHT(123)&RIGHT("añb",1e300) → 3añb
		=LEFT("a",-1) → #VALUE!
		=LEFT("😀a")&RIGHT("a😀") → 😀😀
		=MID("añbc",2,2)&MID("a",5,1)&MID("xy",2,1e300) → ñby
		=MID("a",0,1) → #VALUE!
		=MID("a",1,-1) → #VALUE!
		=MID("😀ab",3,1) → a
		=MID("😀",1,1) → hard #VALUE!
		=REPLACE("abcd",2,2,"-")&REPLACE("x",9,1,"y") → a-dxy
		=FIND("a","Añaña",4)&FIND("b","😀b")&FIND("","ab",2) → 532
		=FIND("A","banana") → #VALUE!
		=FIND("a","a",0) → #VALUE!
		=FIND("","a",3) → #VALUE!
		=SEARCH("Ñ?B","añxb")&SEARCH("~*","a*")&SEARCH("a","aba",2) → 223
		=SEARCH("a?","a") → #VALUE!
		=SUBSTITUTE("a.A.a","a","x")&SUBSTITUTE("b","","x") → x.A.xb
		=SUBSTITUTE("a.a.a","a","",2.5) → a..a
		=SUBSTITUTE("a","a","x",1e300) → a
		=SUBSTITUTE("a","a","x",0) → #VALUE!`)
}

func TestChangingText(t *testing.T) {
	expect(t, `
		=UPPER("añß")&LOWER("É") → AÑßé
		=PROPER("o'NEIL 2nd-élan") → O'Neil 2Nd-Élan
		="<"&TRIM("  a   b ")&">" → <a b>
		=LEN(TRIM(CHAR(160)&CHAR(9))) → 2
		=EXACT("a","A")&EXACT(1,"1") → FALSETRUE
		=CHAR(65.9)&CHAR(128)&CHAR(159)&CHAR(233) → A€Ÿé
		=CHAR(0) → #VALUE!
		=CODE("€1") → 128
		=CODE("") → #VALUE!
		=CODE("国") → hard #VALUE!`)
}

func TestJoiningText(t *testing.T) {
	expect(t, `
		=REPT("ab",2.9)&REPT("",1e300) → abab
		=REPT("a",-1) → #VALUE!
		=CONCATENATE(A1,,A5,D1) → 1TRUE
		=CONCAT(CONCATENATE(A1:A2,"-")) → 1-2-
		=TEXTJOIN(",",TRUE,B:B,C2,"x") → 10,20,30,x
		=TEXTJOIN(",",,B3:B5,1) → 30,1
		=TEXTJOIN(",",FALSE,D1,B3:C4,D1) → ,30,TRUE,,,
		=TEXTJOIN({"-","","+"},TRUE,A1:A5) → 1-23+4-TRUE
		=TEXTJOIN("",FALSE,D:XFD,1) → 1
		=TEXTJOIN(",",TRUE,C:C) → #N/A
		=TEXTJOIN(C1,TRUE,1) → #N/A`)
}

func TestTextStaysWithinExcelsLimit(t *testing.T) {
	expect(t, `
		=LEN(REPT("ñ",32767)) → 32767
		=REPT("ab",1e300) → #VALUE!
		=SUBSTITUTE(REPT("a",30000),"a",REPT("b",30000)) → #VALUE!
		=REPLACE(REPT("a",32767),1,0,"b") → #VALUE!
		=TEXTJOIN(",",FALSE,D:XFD) → #VALUE!
		=TEXTJOIN(A:A,FALSE,1,2) → hard #VALUE!`)
}

func TestCleanDropsOnlyControls(t *testing.T) {
	expect(t, `
		=CLEAN(CHAR(9)&"a b"&CHAR(10)&"é"&CHAR(31)) → a bé
		=LEN(CLEAN(CHAR(127)&CHAR(160))) → 2`)
}
