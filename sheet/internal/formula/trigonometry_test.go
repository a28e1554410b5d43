package formula

import "testing"

// The numbers are those of Python's math.
func TestTrigonometry(t *testing.T) {
	expect(t, `
		=ROUND(ASIN(-0.5),9) → -0.523598776
		=ROUND(ACOS(-0.5),9) → 2.094395102
		=ROUND(ACOS(1-2^-40)*1e6,9) → 1.348699152
		=ROUND(ATAN("1"),9) → 0.785398163
		=ROUND(ATAN2(-1,2),9) → 2.034443936
		=ROUND(_xlfn.ACOT(-2),9) → 2.677945045
		=ROUND(COT(30),9) → -0.156119952
		=ROUND(SEC(45),9) → 1.903594407
		=ROUND(CSC(15),9) → 1.537780562
		=ROUND(SINH(TRUE),9) → 1.175201194
		=ROUND(COSH(4),9) → 27.308232836
		=ROUND(TANH(-2),9) → -0.96402758
		=ROUND(COTH(2),9) → 1.037314721
		=ROUND(SECH(2),9) → 0.265802229
		=ROUND(CSCH(1.5),9) → 0.469642441
		=ROUND(ASINH(-2.5),9) → -1.647231146
		=ROUND(ACOSH(10),9) → 2.993222846
		=ROUND(ATANH(-0.1),9) → -0.100335348
		=ROUND(ACOTH(6),9) → 0.168236118
		=COTH(1e9)&SECH(1e9)&CSCH(-1e9) → 100
		=ASIN(1.1) → #NUM!
		=ACOSH(0) → #NUM!
		=ATANH(1) → #NUM!
		=ACOTH(0) → #NUM!
		=ATAN2(0,D1) → #DIV/0!
		=COT(0) → #DIV/0!
		=CSCH(0) → #DIV/0!
		=SEC(2^27) → #NUM!
		=ATAN(A6) → #VALUE!`)
}
