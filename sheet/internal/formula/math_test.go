package formula

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestExcelHasEveryBuiltInFunction(t *testing.T) {
	assert.True(t, slices.IsSorted(excelFunctions))
	for name := range builtIn {
		assert.True(t, IsExcels(name) || spills[name] != nil, name)
	}
	expect(t, `
		=IFERROR(chisq.inv.rt(0.5,1),0) → hard #NAME?
		=IFERROR(NORM(0.5),0) → 0`)
}

func TestRoundingUpAndDown(t *testing.T) {
	expect(t, `
		=ROUNDUP(-3.14159,1) → -3.2
		=ROUNDUP(31415.9,-2.9) → 31500
		=ROUNDUP(0.1+0.2,1) → 0.3
		=ROUNDUP(1e-30,2) → 0.01
		=ROUNDUP(0,-20) → 0
		=ROUNDUP(1,-1e300) → #NUM!
		=ROUNDDOWN(4.35*100,0) → 435
		=ROUNDDOWN(1.5,1e300) → 1.5
		=TRUNC(-8.9) → -8
		=TRUNC(PI(),2) → 3.14
		=CEILING(-2.5,2)&CEILING(-2.5,-2) → -2-4
		=CEILING(0.1+0.2,0.1) → 0.3
		=CEILING(2,0) → 0
		=CEILING(2,-1) → #NUM!
		=FLOOR(-2.5,2)&FLOOR(-2.5,-2) → -4-2
		=FLOOR(7.1,0.1) → 7.1
		=FLOOR(2,0) → #DIV/0!
		=FLOOR(0,0) → 0
		=FLOOR(2,-1) → #NUM!
		=MROUND(-7.5,-5) → -10
		=MROUND(6.05,0.1)&" "&MROUND(7.05,0.1) → 6 7.1
		=MROUND(5,0) → 0
		=MROUND(5,-2) → #NUM!
		=MROUND(TRUE,2) → #VALUE!
		=MROUND(,2) → #N/A
		=QUOTIENT(-10,3) → -3
		=QUOTIENT(1,0) → #DIV/0!
		=SIGN(-0.1)&SIGN(0)&SIGN("3") → -101`)
}

func TestLogarithmsAndAngles(t *testing.T) {
	expect(t, `
		=EXP(1) → 2.71828182845905
		=EXP(709.7)>1e308 → TRUE
		=EXP(710) → #NUM!
		=LN(10) → 2.30258509299405
		=LN(0) → #NUM!
		=(LOG10(1000)-3) → 0
		=(LOG(125,5)-3) → 0
		=LOG(100) → 2
		=LOG(10,) → #NUM!
		=LOG(10,1) → #DIV/0!
		=TAN(RADIANS(45)) → 1
		=DEGREES(PI()) → 180`)
}
