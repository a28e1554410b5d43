package formula

import (
	"fmt"
	"runtime"
	"testing"
)

func TestAnnuities(t *testing.T) {
	expect(t, `
		=ROUND(PMT(8%/12,10,10000),2) → -1037.03
		=ROUND(PMT(8%/12,10,10000,,1),2) → -1030.16
		=ROUND(PMT(6%/12,18*12,0,50000),2) → -129.08
		=PMT(0,4,100,20) → -30
		=PMT(1e-18,4,100) → -25
		=PMT(0.1,0,100) → #NUM!
		=PMT(-3,5,100) → #NUM!
		=ROUND(IPMT(10%,3,3,8000),2) → -292.45
		=ROUND(PPMT(8%,10,10,200000),2) → -27598.05
		=ROUND(IPMT(10%,2,3,8000,500,1)+PPMT(10%,2,3,8000,500,1)-PMT(10%,3,8000,500,1),9) → 0
		=IPMT(10%,1,3,8000,0,1) → 0
		=PPMT(0,4,20,300) → -15
		=IPMT(10%,4,3,8000) → #NUM!
		=ROUND(PV(8%/12,240,500),2) → -59777.15
		=PV(0,3,100,2) → -302
		=ROUND(FV(6%/12,10,-200,-500,1),2) → 2581.4
		=FV(-1,-2,1) → #DIV/0!
		=ROUND(NPER(1%,-100,-1000,10000,1),7) → 59.6738657
		=NPER(0,-10,100) → 10
		=NPER(10%,-5,100) → #NUM!
		=ROUND(RATE(48,-200,8000),14) → 0.0077014724882
		=ROUND(RATE(360,PMT(0.4%,360,5e11),5e11),12) → 0.004
		=ROUND(RATE(2,,-100,121,,),9) → 0.1
		=ROUND(RATE(10,-10,100),7) → 0
		=RATE(10,100,100) → #NUM!`)
}

func TestALoanEndsWithTheNoiseThatExcelLeaves(t *testing.T) {
	if runtime.GOARCH != "amd64" {
		t.Skip("the last bits depend on the machine")
	}
	balance := "10000"
	for period := 1; period <= 24; period++ {
		balance += fmt.Sprintf("+PPMT(0.05/12,%d,24,10000)", period)
	}
	expect(t, "=("+balance+")*2^44 → -50")
}

func TestCashFlows(t *testing.T) {
	pageOf("-10000|39448", "2750|39508", "4250|39751", "3250|39859", "2750|39904", "text").expect(t, `
		=ROUND(NPV(10%,-10000,3000,4200,6800),2) → 1188.44
		=NPV(1,A5:A9,4) → 1376
		=NPV(-1,1) → #DIV/0!
		=ROUND(XNPV(9%,A1:A5,B1:B5),2) → 2086.65
		=XNPV(9%,A1:A4,B1:B5) → #NUM!
		=XNPV(9%,A:A,B:B) → #NUM!
		=XNPV(9%,{1,2},{5,4}) → #NUM!
		=ROUND(NPV(IRR(A:A),A:A),6) → 0
		=ROUND(IRR({-70000,12000,15000,18000,21000,26000}),4) → 0.0866
		=ROUND(IRR({-20,5,5,5,5,5}),15) → 0.079308261160397
		=ROUND(IRR({0,0,-400,1,1,1,1,1}),9) → -0.673736675
		=ROUND(IRR({-100,230,-132},0.25),9) → 0.2
		=IRR({-1,1,-1}) → #NUM!
		=IRR(B:B) → #NUM!
		=IRR(A:A,-1) → #VALUE!`)
}

// The rates are from Microsoft's example, and from what Excel stored.
func TestRateOfDatedFlows(t *testing.T) {
	pageOf("-20|5|5|||5", "45292|45323|45353|45386|45782|46179").expect(t, `
		=ROUND(XIRR({-100,110},{45000,45365}),4) → 0.1
		=ROUND(XIRR({-10000,2750,4250,3250,2750},{39448,39508,39751,39859,39904}),7) → 0.3733625
		=ROUND(XIRR(A1:F1,A2:F2),7) → -0.2371315
		=ROUND(XIRR({-20,9,9,9,9,9},{23,23.67,123.69,400.992,500,500}),6) → 3.131424
		=XIRR({-1000,230,200,125,200,10},{1,2,3,4,5,6}) → #NUM!
		=XIRR({1,2},{1,2}) → #NUM!
		=XIRR({-1,2},{5,4}) → #NUM!
		=XIRR({-1,2},{1,2,3}) → #NUM!
		=XIRR({-1,2},{1,400},-1) → #NUM!
		=XIRR({-1,TRUE},{1,400}) → #VALUE!
		=XIRR({-1,#DIV/0!},{1,400}) → #DIV/0!
		=XIRR(A:B,C:D) → hard #VALUE!`)
}
