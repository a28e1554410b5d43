package formula

import "testing"

// The numbers are those that Excel stored, and FORECAST follows from the first two.
func TestTwoSeriesSkipPairsThatAreNotBothNumbers(t *testing.T) {
	pageOf("1|2", "2|3", "3|'4", "5|5", "7|Helo", "8|1", "TRUE|2", "'12|3", "Hello|3", "FALSE|4", "12|3", "3|4").expect(t, `
		=ROUND(SLOPE(A:A,B:B),9) → -0.4
		=ROUND(INTERCEPT(A1:A12,B1:B12),9) → 6.366666667
		=ROUND(_xlfn.FORECAST.LINEAR(10,A:A,B:B),9) → 2.366666667
		=ROUND(CORREL(A:A,B:B),9) → -0.135742785
		=ROUND(RSQ(A:A,B:B),9) → 0.018426104
		=ROUND(STEYX(A:A,B:B),9) → 4.616095031
		=ROUND(PEARSON({1,2,3,4,5},{2;-2;3;3;1}),9) → 0.228747855
		=COVAR({3,2,4,5,6},{9,7,12,15,17}) → 5.2
		=_xlfn.COVARIANCE.S({3,2,4,5,6},{9,7,12,15,17}) → 6.5`)
}

func TestTwoSeriesThatGiveNoAnswer(t *testing.T) {
	expect(t, `
		=COVARIANCE.P({1,2,3},{1,2}) → #N/A
		=COVARIANCE.P({"a","b"},{1,2}) → #DIV/0!
		=COVARIANCE.S({5},{10}) → #DIV/0!
		=SLOPE(A1:A3,C1:C3) → #N/A
		=SLOPE(A1:A3,{0.1,0.1,0.1}) → #DIV/0!
		=SLOPE("x",1) → #VALUE!
		=CORREL({1,1,1},A1:A3) → #DIV/0!
		=RSQ({1,1,1},A1:A3) → #DIV/0!
		=STEYX(A1:A2,B1:B2) → #DIV/0!
		=FORECAST(A6,A1:A3,B1:B3) → #VALUE!`)
}

func TestTwoSeriesSkipNoTypedAmount(t *testing.T) {
	pageOf("1|2", "€40|3", "3|5").expect(t, `
		=SLOPE(A:A,B:B) → hard #VALUE!`)
}
