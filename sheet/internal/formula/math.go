package formula

import (
	"cmp"
	"math"
)

var mathematics = table{
	"ABS":      ofOne(func(x float64) Value { return NumberOf(math.Abs(x)) }),
	"SIGN":     ofOne(func(x float64) Value { return NumberOf(float64(cmp.Compare(x, 0))) }),
	"MOD":      ofTwo(modulo),
	"QUOTIENT": ofTwoStrict(quotient),

	"INT":       ofOne(floor),
	"ROUND":     ofTwo(round),
	"ROUNDUP":   ofTwo(roundUp),
	"ROUNDDOWN": ofTwo(roundDown),
	"TRUNC":     fn("n|n", func(a args) Value { return roundDown(a.number(0), a.numberOr(1, 0)) }),
	"CEILING":   ofTwo(multipleAbove),
	"FLOOR":     ofTwo(multipleBelow),
	"MROUND":    ofTwoStrict(nearestMultiple),

	"CEILING.MATH": toMultiple(multipleAbove),
	"FLOOR.MATH":   toMultiple(multipleBelow),
	"EVEN":         toParity(0),
	"ODD":          toParity(1),

	"POWER": ofTwo(power),
	"SQRT":  ofOne(squareRoot),
	"EXP":   ofOne(exponential),
	"LN":    ofOne(func(x float64) Value { return logarithm(x, math.E) }),
	"LOG10": ofOne(func(x float64) Value { return logarithm(x, 10) }),
	"LOG":   fn("n|n", func(a args) Value { return logarithm(a.number(0), a.numberOr(1, 10)) }),
}

var argumentLeftOut = ErrorOf(NotAvailable, "an argument is left out")

// ofTwoStrict is ofTwo for a function that came from an add-in.
func ofTwoStrict(of func(x, y float64) Value) *function {
	return fn("ss", func(a args) Value {
		if !a.given(0) || !a.given(1) {
			return argumentLeftOut
		}
		return of(a.number(0), a.number(1))
	})
}

func quotient(x, y float64) Value {
	if y == 0 {
		return divisionByZero
	}
	return NumberOf(math.Trunc(x / y))
}

func ratio(x, y float64) Value {
	if y == 0 {
		return divisionByZero
	}
	return NumberOf(x / y)
}

// maxQuotient is where Excel's MOD gives up.
const maxQuotient = 1.1259e12

// modulo has the sign of its divisor.
func modulo(x, y float64) Value {
	switch {
	case y == 0:
		return divisionByZero
	case math.Abs(x/y) >= maxQuotient:
		return ErrorOf(BadNum, "the quotient is too large for MOD")
	}
	rest := math.Mod(x, y)
	if rest != 0 && (rest < 0) != (y < 0) {
		rest += y
	}
	return NumberOf(rest)
}

func power(x, y float64) Value {
	switch {
	case x == 0 && y == 0:
		return ErrorOf(BadNum, "0 to the power of 0 has no value")
	case x == 0 && y < 0:
		return divisionByZero
	case x < 0 && math.Abs(y) < 1 && y != 0 && math.Abs(math.Mod(significant(1/y), 2)) == 1:
		return NumberOf(-math.Pow(-x, y)) // an odd root
	}
	return NumberOf(math.Pow(x, y))
}

func squareRoot(x float64) Value {
	if x < 0 {
		return ErrorOf(BadNum, "a negative number has no square root")
	}
	return NumberOf(math.Sqrt(x))
}

func exponential(x float64) Value {
	if x > 709 { // on amd64, math.Exp overflows a little too soon
		return NumberOf(math.Exp(x-1) * math.E)
	}
	return NumberOf(math.Exp(x))
}

func logarithm(x, base float64) Value {
	switch {
	case x <= 0 || base <= 0:
		return ErrorOf(BadNum, "a logarithm needs numbers above 0")
	case base == 1:
		return divisionByZero
	}
	exponent := math.Log(x) / math.Log(base)
	if whole := math.Round(exponent); math.Pow(base, whole) == x && math.Abs(exponent-whole) < 1e-12 {
		exponent = whole // the division makes that of 1000 a little less than 3
	}
	return NumberOf(exponent)
}
