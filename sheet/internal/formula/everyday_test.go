package formula

import "testing"

// Most of these figures are from Microsoft's pages on the functions.

func TestDepreciation(t *testing.T) {
	expect(t, `
		=SLN(30000,7500,10) → 2250
		=SLN(1,0,0) → #DIV/0!
		=ROUND(SYD(30000,7500,10,10),2) → 409.09
		=ROUND(DB(1000000,100000,6,2,7),2)&" "&ROUND(DB(1000000,100000,6,7,7),2) → 259639.42 15845.1
		=ROUND(DDB(2400,300,10,10),2)&" "&ROUND(DDB(2400,300,10,2,1.5),2) → 22.12 306
		=DDB(2400,300,10,11) → #NUM!`)
}

func TestInterestIsAddedUpAndConverted(t *testing.T) {
	expect(t, `
		=ROUND(CUMIPMT(0.09/12,360,125000,13,24,0),2)&" "&ROUND(CUMPRINC(0.09/12,360,125000,13,24,0),2) → -11135.23 -934.11
		=ROUND(CUMPRINC(0.1,9,100,1,3,1)-SUM(PPMT(0.1,{1,2,3},9,100,0,1)),9) → 0
		=CUMIPMT(0.1,9,100,3,2,0) → #NUM!
		=ROUND(EFFECT(0.0525,4),7)&" "&ROUND(NOMINAL(0.053543,4),7) → 0.0535427 0.0525003
		=ROUND(RRI(96,10000,11000),7) → 0.0009933
		=ROUND(MIRR({-120000,39000,30000,21000,37000,46000},0.1,0.12),4) → 0.1261
		=MIRR({1,2},0.1,0.1) → #DIV/0!`)
}

func TestWhereNumbersGatherAndHowTheyLean(t *testing.T) {
	expect(t, `
		=AVERAGEA(A1:A5)&" "&MODE(3,2,2,3,1) → 1.4 3
		=MODE.SNGL(A:A) → #N/A
		=ROUND(SKEW(3,4,5,2,3,4,5,6,4,7),6)&" "&ROUND(KURT(3,4,5,2,3,4,5,6,4,7),6) → 0.359543 -0.1518
		=SKEW(1,1,1) → #DIV/0!
		=ROUND(LOGNORM.DIST(4,3.5,1.2,TRUE),7)&" "&ROUND(LOGNORM.DIST(4,3.5,1.2,FALSE),7) → 0.0390836 0.0176176
		=ROUND(LOGNORM.INV(0.039084,3.5,1.2),4) → 4`)
}
