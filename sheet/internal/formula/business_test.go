package formula

import "testing"

// Most of these figures are from Microsoft's pages on the functions.

func TestRoundingToMultiplesAndCounting(t *testing.T) {
	expect(t, `
		=CEILING.MATH(24.3,5)&" "&CEILING.MATH(-8.1,2)&" "&CEILING.MATH(-5.5,2,-1) → 25 -8 -6
		=FLOOR.MATH(6.7)&" "&FLOOR.MATH(-8.1,-2)&" "&FLOOR.MATH(-5.5,2,-1)&" "&FLOOR.MATH(3,0) → 6 -10 -4 0
		=EVEN(1.5)&" "&EVEN(-1)&" "&ODD(0)&" "&ODD(-2) → 2 -2 1 -3
		=FACT(5.9)&" "&COMBIN(52,5)&" "&GCD(24,36)&" "&LCM(A1:A4) → 120 2598960 12 12
		=FACT(1E300) → #NUM!
		=COMBIN(1E15,1E14) → #NUM!
		=GCD(A1:A5) → #VALUE!`)
}

func TestWhereANumberStands(t *testing.T) {
	pageOf("1", "2", "2", "7", "TRUE").expect(t, `
		=RANK.AVG(2,A:A)&" "&RANK(2,A:A)&" "&MINA(A2:A5)&" "&MAXA(A:A) → 2.5 2 1 7
		=PERCENTRANK({13,12,11,8,4,3,2,1,1,1},8)&" "&PERCENTRANK({13,12,11,8,4,3,2,1,1,1},5) → 0.666 0.583
		=PERCENTRANK(A:A,8) → #N/A
		=PERCENTILE.EXC(A:A,0.3)&" "&QUARTILE.EXC(A:A,3) → 1.5 5.75
		=PERCENTILE.EXC(A:A,0.1) → #NUM!
		=TEXTJOIN(" ",,FREQUENCY(A:A,{5,1,5})) → 2 1 0 1`)
}

func TestOtherWeekends(t *testing.T) {
	expect(t, `
		=NETWORKDAYS.INTL(DATE(2006,2,28),DATE(2006,1,31)) → -21
		=NETWORKDAYS.INTL(DATE(2006,1,1),DATE(2006,2,1),7,{38719,38733}) → 22
		=NETWORKDAYS.INTL(DATE(2006,1,1),DATE(2006,2,1),"0010001",{38719,38733}) → 20
		=NETWORKDAYS.INTL(1,99,"1111111") → 0
		=WORKDAY.INTL(DATE(2012,1,1),90,11)&" "&WORKDAY.INTL(DATE(2012,1,1),30,17) → 41013 40944
		=WORKDAY.INTL(1,30,0) → #NUM!
		=WORKDAY.INTL(1,30,"1111111") → #VALUE!`)
}

func TestTextIsCutAtADelimiter(t *testing.T) {
	expect(t, `
		=TEXTBEFORE("a-b-c","-",2)&" "&TEXTAFTER("é-b-c","-",-1)&" "&TEXTAFTER("aXb","x",,1) → a-b c b
		=TEXTAFTER("a-b c",{" ","-"},2)&TEXTBEFORE("de"," ",,,1)&TEXTBEFORE("d","-",,,,"none") → cdenone
		=TEXTBEFORE("abc","")&"|"&TEXTAFTER("abc","")&"|"&TEXTBEFORE("abc","",-1) → |abc|abc
		=TEXTAFTER("aXb","x") → #N/A
		=TEXTAFTER("a-b","-",1,0,2) → #VALUE!
		=TEXTAFTER("aaaa","aa") → aa
		=TEXTAFTER("aaaa","aa",2) → hard #VALUE!`)
}

func TestNumbersAreWrittenAndRead(t *testing.T) {
	expect(t, `
		=FIXED(1234.567,1)&" "&FIXED(1234.567,-1)&" "&FIXED(-1234.567,-1,TRUE)&" "&FIXED(44.332) → 1,234.6 1,230 -1230 44.33
		=DOLLAR(1234.567)&" "&DOLLAR(-1234.567,-2)&" "&DOLLAR(-0.123,4) → $1,234.57 ($1,200) ($0.1230)
		=NUMBERVALUE("2.500,27",",",".")&" "&NUMBERVALUE("9%%")&" "&NUMBERVALUE(" 3 000 ")&" "&NUMBERVALUE("") → 2500.27 0.0009 3000 0
		=NUMBERVALUE("1,5",",") → 1.5
		=NUMBERVALUE("1.5,0") → #VALUE!
		=NUMBERVALUE("1/2/2024") → hard #VALUE!
		=UNICHAR(8364)&UNICODE("😀") → €128512
		=UNICHAR(0) → #VALUE!`)
}

func TestKindsOfValueHaveNumbers(t *testing.T) {
	expect(t, `
		=TYPE(D9)&" "&TYPE(A4)&" "&TYPE(A5)&" "&TYPE(C1)&" "&TYPE(A1:A2) → 1 2 4 16 64
		=ERROR.TYPE(1/0)&" "&ERROR.TYPE(C1)&" "&ISFORMULA(A1) → 2 7 FALSE
		=ERROR.TYPE(1) → #N/A
		=ERROR.TYPE(BESSELJ(1,1)) → hard #NAME?`)
}

func TestALineIsFittedToOneVariable(t *testing.T) {
	expect(t, `
		=TEXTJOIN(" ",,LINEST({1,9,5,7},{0,4,2,3}),TREND(B1:B3,,{4,5}),ROUND(GROWTH({2,4,8},,4),9)) → 2 1 40 50 16
		=TEXTJOIN(" ",,ROUND(LINEST({1,3,2},,,TRUE),3)) → 0.5 1 0.866 1.871 0.25 1.225 0.333 1 0.5 1.5
		=TREND({1,3},{1,2},5,FALSE) → 7
		=GROWTH({1,0}) → #NUM!
		=TREND(A1:A3,B1:B2) → #REF!
		=LINEST(A1:A3,A1:B3) → hard #VALUE!`)
}

func TestAnArrayIsPutInOneLine(t *testing.T) {
	expect(t, `
		=CONCAT(TOCOL({1,2;3,4}),"|",TOROW({1,2;3,4},,TRUE)) → 1234|1324
		=ROWS(TOCOL(A:C,1))&" "&COLUMNS(TOROW(A:C,3))&" "&ROWS(TOCOL(A1:B9)) → 12 11 18
		=TOCOL(D1:D2,1) → #CALC!`)
}
