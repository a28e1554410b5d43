package formula

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestPrecedence(t *testing.T) {
	expect(t, `
		=1+2*3 → 7
		=-2^2 → 4
		=0-2^2 → -4
		=2^3^2 → 64
		=2^-1 → 0.5
		=4^50% → 2
		=-50%% → -0.005
		=8/4/2 → 1
		=1--+-1 → 0
		=1+2&3*4 → 312
		=1&2=12 → FALSE
		=1<2<3 → FALSE
		= ( a1 + .5 ) * 1e1 → 15
		=sum ( $a$1 : b$2 , 5. ) → 38`)
}

func TestCoercion(t *testing.T) {
	expect(t, `
		=A4+A5+D1 → 5
		=" 50% "*"$1,200.00" → 600
		=A6+1 → #VALUE!
		=C2+1 → #VALUE!
		="1,500"+1 → hard #VALUE!
		=C3+1 → #VALUE!
		=+A6 → text
		=-A5 → -1
		=D1 → 0
		=D1&A5&1/4&"a""b" → TRUE0.25a"b
		=C1+1/0 → #N/A
		=#div/0!&C1 → #DIV/0!
		=Other!#REF! → #REF!
		=price → #NAME?
		=A1:A2+1 → 2
		='It''s here'!b2&Größe!A1 → It's here B2Größe A1`)
}

func TestComparison(t *testing.T) {
	expect(t, `
		=0.1+0.2=0.3 → TRUE
		=10.1-10=0.1 → FALSE
		="äB"="Äb" → TRUE
		=4=A4 → FALSE
		=AND(1e300<"", "z"<FALSE, FALSE<TRUE, "a"<"B", "_"<"1", "1"<"a", "ab"<"a-b", "a-b"<"ac") → TRUE
		=AND(D1=0, D1="", D1=FALSE, D1=D2, D1>-1, 1<>2, 2>=2, 2<=2) → TRUE`)
}

func TestNumbersShowFifteenDigits(t *testing.T) {
	expect(t, `
		=1/3 → 0.333333333333333
		=0.1+0.2 → 0.3
		=-0 → 0
		=2^53 → 9007199254740990
		=1234567890123445 → 1234567890123450
		=1e19 → 10000000000000000000
		=-1e20 → -1E+20
		=1.23456789e-5 → 0.0000123456789
		=1/81000 → 1.23456790123457E-05
		=1e100/3 → 3.3333333333333E+99
		=1e308*10 → #NUM!
		=1e-300/1e10 → 0
		=0.3-0.2-0.1 → 0
		=(0.3-0.2-0.1) → -2.77555756156289E-17`)
}

func TestAggregates(t *testing.T) {
	expect(t, `
		=SUM(A:A) → 6
		=SUM(B3:A1) → 66
		=SUM(2:2) → 22
		=SUM(A4,A5,"4",TRUE) → 5
		=SUM("x") → #VALUE!
		=SUM(A1:C1,1/0) → #N/A
		=SUM(0.3,-0.2,-0.1) → 0
		=AVERAGE(A:A,) → 1.5
		=AVERAGE(D:D) → #DIV/0!
		=MIN(B:B)&MAX(-1,-2)&MIN(A6)&MAX(D:D) → 10-100
		=PRODUCT(A:A,"2")&PRODUCT(D:D) → 120
		=COUNT(A:C,"1","x",TRUE,1/0) → 8
		=COUNTA(A:C,"",1/0,D1) → 14
		=_xlfn.CONCAT(A1:B2,"-",A5) → 110220-TRUE
		=CONCAT("a",C1) → #N/A
		=LEN("é😀")&LEN(1/4)&LEN(D1) → 340
		=myf(A1:A2,D1,"x") → MYF/1/2//x`)
}

func TestLogic(t *testing.T) {
	expect(t, `
		=IF(A1,"y","n")&IF(D1,"y","n")&IF("false",1) → ynFALSE
		=IF(A1,,2) → 0
		=IF(A6,1,2) → #VALUE!
		=SUM(IF(A1,B:B,A:A)) → 60
		=IFERROR(C1,"none")&IFERROR(1,1/0) → none1
		=AND(A:A)&OR(0,C3,FALSE())&NOT(D1) → TRUEFALSETRUE
		=AND(A6) → #VALUE!
		=OR(TRUE,C1) → #N/A
		=NOT("x") → #VALUE!`)
}

func TestMath(t *testing.T) {
	expect(t, `
		=ROUND(2.675,2)&" "&ROUND(1.005,2)&" "&ROUND(-2.5,0) → 2.68 1.01 -3
		=ROUND(1250,-2.9)&" "&ROUND(0.5,0)&" "&ROUND(5,-1) → 1300 1 10
		=ROUND(1.5,1e9)&" "&ROUND(1.5,-1e9) → 1.5 0
		=INT(-8.9)&" "&INT((0.1+0.7)*10)&" "&ABS("-2") → -9 8 2
		=MOD(-3,2)&" "&MOD(3,-2)&" "&MOD(-4,2)&" "&MOD(5.5,2) → 1 -1 0 1.5
		=MOD(1,0) → #DIV/0!
		=MOD(1e15,7) → #NUM!
		=0^0 → #NUM!
		=POWER(0,-1) → #DIV/0!
		=(-8)^(1/3) → -2
		=(-8)^0.5 → #NUM!
		=SQRT(-1) → #NUM!
		=SQRT(16)+SIN(PI()/2)+COS(0) → 6
		=SIN(2^27) → #NUM!`)
}

func TestIndex(t *testing.T) {
	expect(t, `
		=INDEX(A1:B3,3,2)&INDEX(B:B,2.9)&INDEX(A1:B1,2)&INDEX(7,1) → 3020107
		=SUM(INDEX(A1:B3,0,2))&SUM(INDEX(A1:B3,2,)) → 6022
		=SUM(B1:INDEX(home!B:B,A2)) → 30
		=SUM(B1:INDEX(Other!B:B,2)) → #VALUE!
		=INDEX(A1:B3,4,1) → #REF!
		=INDEX(A:A,1e300) → #REF!
		=INDEX(A1:B3,2) → #REF!
		=INDEX(A1:B3,1,1,2) → #REF!
		=INDEX(A1:B3,-1,1) → #VALUE!`)
}

func TestWhatIsRead(t *testing.T) {
	for input, want := range map[string]string{
		"=IF(A1,A2,A3)": "A1 A2", "=IFERROR(A1,A2)": "A1", "=INDEX(B:B,A2)": "A2 B2", "=C1+A1": "C1 A1",
		"=IFERROR(Z9,A1)+IF(A2,A3)+INDEX(B:B,A1)": "Z9 A2 A1",
	} {
		g := newPage()
		_, f, _ := Parse(input)
		assert.Equal(t, strings.Contains(input, "Z9"), f.Eval(g).Code == Cycle, input)
		assert.Equal(t, want, strings.Join(g.reads, " "), input)
	}
}

func TestTextHasALimit(t *testing.T) {
	assert.Equal(t, Text, boundedText(strings.Repeat("é", maxText)).Kind)
	assert.Equal(t, Error, boundedText(strings.Repeat("e", maxText+1)).Kind)
}

func TestConstantsAsPeopleTypeThem(t *testing.T) {
	for input, want := range map[string]float64{
		".5": .5, "5.": 5, "1e3": 1000, "1E-2": .01, "1.1%": .011, "50 %": .5, " 42\r\n": 42, "\uFEFF\u00A07": 7, "+3": 3, "−3": -3,
		"007": 7, "１２．５": 12.5, "$5": 5, "-$5": -5, "$-5": -5, "(5)": -5, "1,234.5": 1234.5, "1,234,567": 1234567,
	} {
		assert.Equal(t, NumberOf(want), parseConstant(input), input)
	}
	for _, input := range []string{
		"1,5", "1,500", "1.234,5", "1,23.4", "0,123.4", "1 000", "1.2.3", "1/2", "12:30", "1e", "1e999", "0x10", "1_000",
		"Inf", "NaN", "-", ".", "%", "--1", "(-1)", "$1%", " ", "#CYCLE!", "#N/A?", "٣",
	} {
		v := parseConstant(input)
		assert.Equal(t, []any{Text, input}, []any{v.Kind, v.Text})
	}
	assert.Equal(t, TextOf("=1"), parseConstant("'=1"))
	assert.Equal(t, BoolOf(true), parseConstant(" tRuE "))
	assert.Contains(t, TextOf("1,5").ToNumber().Text, "comma")
}

func TestASyntaxErrorGivesItsPositionAndCause(t *testing.T) {
	nested := func(n int) string { return "=" + strings.Repeat("ABS(", n) + "1" + strings.Repeat(")", n) }
	for input, want := range map[string]string{
		"=":                             "2: the formula ends",
		`="é"+*2`:                       `6: expected a value, but found "*"`,
		"=1 2":                          "4: expected an operator",
		"=(1":                           "4: the formula ends",
		"=1 )":                          "4: this ) closes nothing",
		`=1&"a""`:                       `4: this " is never closed`,
		"=1,5":                          "3: a comma",
		"=(1,5)":                        "4: a comma",
		"=ROUND(1,5;0)":                 "11: a semicolon",
		"='a'":                          "2: write text between straight double quotes",
		"=“a”":                          "2: write text between straight double quotes",
		"=SUM({1,2;3})":                 "11: each row of an array",
		"={A1}":                         "3: an array constant holds only",
		"=A1 B1":                        "5: expected an operator",
		"=Sales[Price":                  "7: this [ is never closed",
		"=1+round(1)":                   "4: ROUND takes 2 arguments, but has 1",
		"=SUM()":                        "2: SUM takes at least 1",
		"=Other!":                       "8: the formula ends where it needs a cell",
		"=1e999":                        "2: this number is too large",
		nested(257):                     "1029: the formula is nested more than 256",
		"=" + strings.Repeat("é", 8192): "8193: the formula is longer",
	} {
		_, f, err := Parse(input)
		assert.True(t, f.IsZero())
		assert.ErrorContains(t, err, "at character "+want, "%.40s", input)
	}
	expect(t, nested(256)+"→1\n="+strings.Repeat("-", 8190)+"1→1")
}

func TestAddresses(t *testing.T) {
	for text, want := range map[string]Area{
		"\u00A0$aa$10": {"", 10, 27, 10, 27}, "S!C3:b1": {"S", 1, 2, 3, 3}, "c:$b": {"", 1, 2, MaxRow, 3}, "3:3": {"", 3, 1, 3, MaxCol},
		Addr(MaxRow, MaxCol): {"", MaxRow, MaxCol, MaxRow, MaxCol},
	} {
		got, err := ParseArea(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "A", "1", "A0", "A1:", "A1:B", "A1B", "A 1", "A$", "AAAAAAA1", "A2147483648", "!A1", "'S!A1", "''!A1"} {
		_, err := ParseArea(text)
		assert.Error(t, err, text)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		`=IF(a1>=2,SUM($A:B,'x y'!1:2)&"q""",-.5e1%^2)`, "=A1:INDEX(A:C,2,)", "=round(mod(1,3),len(concat(A:A)))", "=f(#N/A)", "($1,000.5)",
		`=SUM(IFERROR(A:A/{1,-2;"a",TRUE},@B1:B3))`, "=Sales[[#This Row],[a']]]+[1]S!A1+A1#+S:T!A1+'[b]S'!x", "=SUM((A1,B2),A:B 1:2,tax2026,S!rate)",
		`=VLOOKUP("t*",A:C,2,0)&TEXT(DATE(2020,1,A1),"d mmm yyyy")&COUNTIF(A:A,">1")`, `=SUM(OFFSET(INDIRECT("A1"),1,1,2))+PMT(.1,2,3)`,
		"=LET(x,A1:B3,f,LAMBDA(a,[b],IF(ISOMITTED(b),a,b)),SUM(f(x),f(1,2)))", "=LAMBDA(f,f(f))(LAMBDA(_xlpm.f,_xlpm.f(_xlpm.f)))",
		"=SUM(SORT(UNIQUE(FILTER(A:B,B:B>1,0)),{2,1},-1),TAKE(VSTACK(A1:B2,SEQUENCE(2,3)),-2,1))", "=SUM(SORTBY(HSTACK(A1:A3,1),B1:B3,-1),CHOOSECOLS(A1:B2,-1))",
		"=REDUCE(0,MAP(A1:B2,LAMBDA(x,x*2)),LAMBDA(a,x,a+x))+SUM(BYROW(MMULT(A1:B2,TRANSPOSE(A1:B2)),MAX))", `=REGEXTEST(A6,"^t.+")&RANDBETWEEN(1,6)`,
		`=[@[a b]]*T[[#Data],[#Totals],[a]:['#b]] S!T[]+INDIRECT("T[@]")`, `=TABLE('S 1'!$A$1:$B$9,{"a",2},FALSE,TRUE)`,
		"=ARRAY.FIXED(A1:A2*{1,2},3,3)+SUM(A1#)", "=DATA.TABLE(A1:C3,B5,)", "=INDEX(A1:C3,0,MATCH(1,A:A))&XLOOKUP(2,A1:A3,B1:C3)", "=OFFSET(A1,0,0,2)+ROW(1:2)",
		"=LET(f,LAMBDA(x,TRANSPOSE(x)),f(A1:B3)&f(1))", "=FILTER(A1:B3,B1:B3>99,SEQUENCE(,4))", "=BYROW(TAKE(A1:C3,2),SUM)+SCAN(0,A1:A2,MAX)",
		"=TOCOL(A1:B3)", "=TOROW(A1:B3)", "=FREQUENCY(A:A,A1:B3)", "=TREND(B1:B3)", "=GROWTH(B1:B3,A1:A3,{1,2;3,4})", "=LINEST({1,3,2},,,TRUE)",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		_, _ = ParseArea(input)
		_, _ = ParseDefinition(input)
		if _, _, err := Parse(input); err == nil && len(input) < 1000 && strings.Count(input, "(") < 200 {
			for _, rewritten := range []string{Shift(input, 3, 2), FromLegacy(input, nil)} {
				_, _, err := Parse(rewritten)
				require.NoError(t, err, rewritten)
			}
		}
		v, formula, err := Parse(input)
		if syntax := (*SyntaxError)(nil); err != nil {
			require.ErrorAs(t, err, &syntax)
			require.True(t, 1 <= syntax.Position && syntax.Position <= len([]rune(input))+1, syntax)
			return
		}
		if !formula.IsZero() {
			p := newPage()
			r := formula.Eval(p)
			if reach := formula.Reach(p.Name); r.Spill != nil {
				require.Equal(t, reach, reach.orLarger(r.Spill.Size()), "no result is larger than the reach")
			}
			v = r.Value
			require.NotEqual(t, Empty, v.Kind)
		}
		if n, ok := parseNumber(v.String()); v.Kind == Number && v.Number != 0 {
			require.True(t, ok, v)
			require.InEpsilon(t, v.Number, n, 1e-13, "what a number shows reads back as that number")
		}
	})
}

func TestASpaceBeforeABracket(t *testing.T) {
	expect(t, `
		=SUM(A1:B2 (B:B)) → 30
		=SUM($A$1:$B$2 (B1:B5 1:1)) → 10
		=MY1 (A1) → MY1/1
		=MY1 () → MY1
		=LOG10 (100) → 2
		=A1:B2 (3) → #NAME?`)
}
