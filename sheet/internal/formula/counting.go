package formula

import "math"

// counting has the functions of whole numbers. They drop any fraction.
var counting = table{
	"FACT":   ofOne(factorial),
	"COMBIN": ofTwo(combinations),
	"GCD":    ofWholeNumbers(0, commonDivisor),
	"LCM":    ofWholeNumbers(1, commonMultiple),
}

func factorial(n float64) Value {
	if n < 0 {
		return ErrorOf(BadNum, "a negative number has no factorial")
	}
	result := 1.0
	for i := 2.0; i <= n && !math.IsInf(result, 0); i++ {
		result *= i
	}
	return NumberOf(result)
}

func combinations(n, k float64) Value {
	if n < 0 || k < 0 || math.Floor(k) > n {
		return ErrorOf(BadNum, "the number chosen must be from 0 to the number of items")
	}
	n, k = math.Floor(n), math.Floor(k)
	k = min(k, n-k)
	result := 1.0
	for i := 1.0; i <= k && !math.IsInf(result, 0); i++ {
		shared := commonDivisor(result, i) // dividing first keeps each step whole, and no larger than the last
		result = result / shared * ((n - k + i) / (i / shared))
	}
	return NumberOf(result)
}

func commonDivisor(x, y float64) float64 {
	for y != 0 {
		x, y = y, math.Mod(x, y)
	}
	return x
}

func commonMultiple(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	return x / commonDivisor(x, y) * y
}

// ofWholeNumbers makes GCD or LCM. Unlike SUM, they convert text that stands in a cell.
func ofWholeNumbers(start float64, join func(x, y float64) float64) *function {
	const limit = 1 << 53
	outside := ErrorOf(BadNum, "the numbers and the result must be from 0 to 2^53")
	return fn("a*a", func(a args) Value {
		if !a.given(0) {
			return argumentLeftOut
		}
		var failed Value
		result, hasNumber := start, false
		for i := range a.len() {
			g, filled := a.grid(i), int64(0)
			for entry := range g.filled() {
				v := a.convert(entry.Value, aStrict)
				if v.Number < 0 || v.Number > limit || result > limit {
					v = outside
				}
				failed, _ = firstError(failed, v)
				if failed.Kind != Error {
					result = join(result, math.Floor(v.Number))
				}
				filled, hasNumber = filled+1, true
			}
			if g.isMany() && filled < g.shape().places() && failed.Kind != Error {
				result, hasNumber = join(result, 0), true // an empty cell is skipped if alone, but 0 in a range
			}
		}
		switch {
		case failed.Kind == Error:
			return failed
		case !hasNumber:
			return ErrorOf(BadValue, "there are no numbers")
		case result > limit:
			return outside
		}
		return NumberOf(result)
	})
}
