package formula

import "math"

var trigonometry = table{
	"PI":      constant(NumberOf(math.Pi)),
	"DEGREES": ofReal(func(x float64) float64 { return x * (180 / math.Pi) }),
	"RADIANS": ofReal(func(x float64) float64 { return x * (math.Pi / 180) }),

	"SIN": ofOne(ofAngle(math.Sin)),
	"COS": ofOne(ofAngle(math.Cos)),
	"TAN": ofOne(ofAngle(math.Tan)),
	"CSC": reciprocalOf(ofAngle(math.Sin)),
	"SEC": reciprocalOf(ofAngle(math.Cos)),
	"COT": reciprocalOf(ofAngle(math.Tan)),

	"ASIN":  ofReal(func(x float64) float64 { return math.Atan2(x, otherLeg(x)) }),
	"ACOS":  ofReal(func(x float64) float64 { return math.Atan2(otherLeg(x), x) }),
	"ATAN":  ofReal(math.Atan),
	"ACOT":  ofReal(func(x float64) float64 { return math.Atan2(1, x) }),
	"ATAN2": ofTwo(angleOfPoint),

	"SINH": ofReal(math.Sinh),
	"COSH": ofReal(math.Cosh),
	"TANH": ofReal(math.Tanh),
	"CSCH": ofOne(func(x float64) Value { return ratio(1, math.Sinh(x)) }),
	"SECH": ofOne(func(x float64) Value { return ratio(1, math.Cosh(x)) }),
	"COTH": ofOne(func(x float64) Value { return ratio(1, math.Tanh(x)) }),

	"ASINH": ofReal(math.Asinh),
	"ACOSH": ofReal(math.Acosh),
	"ATANH": ofReal(math.Atanh),
	"ACOTH": ofReal(func(x float64) float64 { return math.Atanh(1 / x) }),
}

// maxAngle is where Excel's SIN, COS and TAN give up.
const maxAngle = 1 << 27

func ofAngle(fn func(float64) float64) func(float64) Value {
	return func(x float64) Value {
		if math.Abs(x) >= maxAngle {
			return ErrorOf(BadNum, "the angle is too large")
		}
		return NumberOf(fn(x))
	}
}

func reciprocalOf(of func(float64) Value) *function {
	return ofOne(func(x float64) Value {
		v := of(x)
		if v.Kind == Error {
			return v
		}
		return ratio(1, v.Number)
	})
}

// otherLeg is the cosine that goes with a sine, or the reverse. It keeps the digits that math.Acos loses near 1.
func otherLeg(x float64) float64 { return math.Sqrt((1 - x) * (1 + x)) }

func angleOfPoint(x, y float64) Value {
	if x == 0 && y == 0 {
		return ErrorOf(Div0, "the point 0,0 has no angle")
	}
	return NumberOf(math.Atan2(y, x))
}
