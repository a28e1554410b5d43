package formula

import "math"

// floor is INT. It takes the number as it is shown, so INT((0.1+0.7)*10) is 8.
func floor(x float64) Value { return NumberOf(wholeBelow(x)) }

func wholeBelow(x float64) float64 {
	if x == math.Floor(x) {
		return x
	}
	return math.Floor(significant(x))
}

// round and its kin work on the number as it is shown too, so ROUND(2.675,2) is 2.68.
func round(x, places float64) Value {
	return toPlaces(x, places, func(rest, unit int64) int64 { return 2 * rest / unit })
}

func roundUp(x, places float64) Value {
	return toPlaces(x, places, func(rest, _ int64) int64 { return max(-1, min(rest, 1)) })
}

func roundDown(x, places float64) Value {
	return toPlaces(x, places, func(_, _ int64) int64 { return 0 })
}

// toPlaces drops the digits past some place. What they add to the last that stays is up to carry.
func toPlaces(x, places float64, carry func(rest, unit int64) int64) Value {
	const farthest = 400 // from the point, that a float has digits
	last := -int(max(-farthest, min(places, farthest)))
	digits, exponent := decimal(x)
	if last < exponent {
		return NumberOf(x)
	}
	unit := int64(math.Pow10(min(last-exponent, precision+2)))
	return NumberOf(fromDecimal(digits/unit+carry(digits%unit, unit), last))
}

var signsDiffer = ErrorOf(BadNum, "the number and the multiple have different signs")

// multipleAbove is CEILING. A negative step rounds away from zero.
func multipleAbove(x, step float64) Value {
	switch {
	case step == 0:
		return NumberOf(0)
	case x > 0 && step < 0:
		return signsDiffer
	}
	return NumberOf(-wholeBelow(-x/step) * step)
}

// multipleBelow is FLOOR. A negative step rounds towards zero.
func multipleBelow(x, step float64) Value {
	switch {
	case x == 0:
		return NumberOf(0)
	case step == 0:
		return divisionByZero
	case x > 0 && step < 0:
		return signsDiffer
	}
	return NumberOf(wholeBelow(x/step) * step)
}

// nearestMultiple is MROUND. It takes the quotient as it is, so MROUND(6.05,0.1) is 6.
func nearestMultiple(x, step float64) Value {
	switch {
	case x == 0 || step == 0:
		return NumberOf(0)
	case (x < 0) != (step < 0):
		return signsDiffer
	}
	return NumberOf(math.Round(x/step) * step)
}

// toMultiple makes CEILING.MATH or FLOOR.MATH. The sign of the step does not matter,
// and a third argument that is not 0 turns the direction round for a negative number.
func toMultiple(of func(x, step float64) Value) *function {
	return fn("n|nn", func(a args) Value {
		x, step := a.number(0), math.Abs(a.numberOrOne(1))
		switch {
		case step == 0:
			return NumberOf(0)
		case x < 0 && a.numberOr(2, 0) != 0:
			return of(x, -step)
		}
		return of(x, step)
	})
}

// toParity makes EVEN or ODD, which round away from zero.
func toParity(rest float64) *function {
	return ofOne(func(x float64) Value {
		size := -wholeBelow(-math.Abs(x))
		if math.Mod(size, 2) != rest {
			size++
		}
		if x < 0 {
			return NumberOf(-size)
		}
		return NumberOf(size)
	})
}
