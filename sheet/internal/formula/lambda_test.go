package formula

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// expectReads takes formulas, and the cells that each reads.
func expectReads(t *testing.T, table map[string]string) {
	t.Helper()
	for input, want := range table {
		p := newPage()
		_, f, err := Parse(input)
		require.NoError(t, err, input)
		assert.Equal(t, strings.Contains(input, "Z9"), f.Eval(p).Code == Cycle, input)
		assert.Equal(t, want, strings.Join(p.reads, " "), input)
	}
}

func TestLetNamesValuesAndRanges(t *testing.T) {
	expect(t, `
		=LET(x,A2,y,x*3,X+y) → 8
		=2+LET(x,8,LET(x,x-6,x+x)*x) → 34
		=LET(x,1,x)+x → #NAME?
		=_xlfn.LET(_xlpm.x,1,SUM(_xlpm.x,3)) → 4
		=LET(a,5,SUM(a:a)+a$1+a) → 12
		=LET(first,B1,last,B3,SUM(first:last)&ROW(last)) → 603
		=LET(year,40000,rate1,2,YEAR(year)+rate1) → 2011
		=LET(other,1,other!A1&other) → other A11
		=LET(x,1/0,2) → 2
		=LET(A1,1,2) → hard #VALUE!
		=LET(x,1) → hard #VALUE!
		=LET(x,1,y,2) → hard #VALUE!`)
}

func TestALambdaIsCalledBoundAndPassed(t *testing.T) {
	expect(t, `
		=LAMBDA(x,y,SQRT(x*x+y*y))(3,4) → 5
		=(LAMBDA(7))() → 7
		=LET(area,LAMBDA(x,y,x*y),area(6,7)+area (1,1)) → 43
		=LET(_xlpm.f,_xlfn.LAMBDA(_xlpm.x,_xlpm.x+1),_xlpm.f(1)) → 2
		=LET(twice,LAMBDA(f,x,f(f(x))),twice(LAMBDA(x,x*3),2)) → 18
		=LAMBDA(x,LAMBDA(y,x-y))(5)(2) → 3
		=LET(n,1,f,LAMBDA(n),LET(n,2,f())) → 1
		=IF(A1,LAMBDA(x,-x),LAMBDA(x,x))(2) → -2
		=LAMBDA(x,[y],IF(ISOMITTED(y),x/2,x*y))(12) → 6
		=LAMBDA(_xlop.y,ISOMITTED(_xlpm.y))()&LAMBDA(x,y,ISOMITTED(x)&ISOMITTED(y))(D1,) → TRUEFALSETRUE
		=LAMBDA(x,x) → #CALC!
		=LAMBDA(x,x)+1 → #CALC!
		=LAMBDA(x,x)(1,2) → #VALUE!
		=LAMBDA(x,x)() → #VALUE!
		=LET(x,1,x(2)) → #VALUE!
		=LAMBDA(1,2)(3) → hard #VALUE!`)
	assert.Equal(t, Text, parseConstant("#CALC!").Kind)
}

func TestADefinedNameIsAFunction(t *testing.T) {
	p := newPage()
	p.names = map[string]string{
		"FAC": "LAMBDA(n,IF(n<2,1,n*fac(n-1)))", "DEEP": "LAMBDA(n,IF(n=0,0,1+deep(n-1)))", "X": "100", "ADDX": "LAMBDA(n,n+x)",
		"FOREVER": "LAMBDA(n,forever(n)+forever(n))", "MYF": "LAMBDA(n,0)", "ADDER": "LAMBDA(n,LAMBDA(m,n+m))", "INC": "adder(1)",
		"WIDE": "LAMBDA(n,s,IF(n=0,0,wide(n-1,s)+wide(n-1,s)))",
	}
	p.expect(t, `
		=fac(5)+fac(3)+_xlfn.fac(1) → 127
		=deep(1024) → 1024
		=LET(x,1,addx(x))+x → 201
		=inc(1)&adder(5)(1)&inc(2) → 263
		=SUM(MAP({1,2,3},fac)) → 9
		=myf(1) → MYF/1
		=x(1) → #NAME?
		=fac → #CALC!
		=IFERROR(forever(1),0) → hard #NUM!
		=IFERROR(wide(60,REPT("x",30000)),0) → hard #NUM!
		=fac(Z9) → #CYCLE!`)
}

// ownLet is a page whose user has defined LET.
type ownLet struct{ *page }

func (p ownLet) Func(name string) func([]Arg) Value { return p.page.Func("MY" + name) }

func TestAUsersLetBindsNothing(t *testing.T) {
	_, f, err := Parse("=LET(x,1,x)")
	require.NoError(t, err)
	assert.Equal(t, "MYLET/7/1/7", f.Eval(ownLet{&page{names: map[string]string{"X": "7"}}}).Text)
}

func TestALambdaIsMappedAndFolded(t *testing.T) {
	expect(t, `
		=CONCAT(MAP(A1:A3,B1:B3,LAMBDA(x,y,x+y))) → 112233
		=CONCAT(MAP(D1:D3,LAMBDA(x,ROW(x)))) → 123
		=CONCAT(BYROW(A1:B3,LAMBDA(r,MAX(r))),BYCOL(A:B,SUM),BYROW({1,2;3,4},_xleta.SUM)) → 10203066037
		=REDUCE(1,A1:A3,LAMBDA(a,x,a*2+x))&REDUCE(,{2,3},LAMBDA(a,x,a*x)) → 196
		=CONCAT(REDUCE(0,{1,2},LAMBDA(a,x,VSTACK(a,x)))) → 012
		=CONCAT(SCAN("",{"a","b"},LAMBDA(a,x,a&x))) → aab
		=ROWS(MAP(B:B,LAMBDA(x,x+1)))&" "&INDEX(MAP(B:B,LAMBDA(x,x+1)),99999) → 1048576 1
		=MAP(1,LAMBDA(x,{1,2})) → #CALC!
		=MAP(1,2) → #VALUE!`)
}

func TestALambdaReadsOnlyWhatItMustAfterACycle(t *testing.T) {
	expectReads(t, map[string]string{
		"=LET(x,A1,y,A2+0,A3)":                 "A2 A3",
		"=LET(x,Z9+0,IF(x,A1,A2)+A3)":          "Z9 A3",
		"=LAMBDA(x,A1+INDEX(B:B,x))(Z9+0)":     "Z9 A1",
		"=IF(Z9,LAMBDA(A1),LAMBDA(A2))()":      "Z9",
		"=SUM(MAP({1,2},LAMBDA(x,Z9+A1)))":     "Z9 A1",
		"=Z9+SUM(TAKE(B:B,A1),FILTER(1,0,A2))": "Z9 A1",
	})
}
