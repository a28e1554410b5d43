package formula

import (
	"fmt"
	"math"
	"slices"
)

var statistics = table{
	"MEDIAN":         ofAllNumbers(median),
	"SMALL":          ofNumbersAnd(kthSmallest),
	"LARGE":          ofNumbersAnd(kthLargest),
	"PERCENTILE":     ofNumbersAnd(percentile),
	"PERCENTILE.INC": ofNumbersAnd(percentile),
	"QUARTILE":       ofNumbersAnd(quartile),
	"QUARTILE.INC":   ofNumbersAnd(quartile),
	"PERCENTILE.EXC": ofNumbersAnd(exclusivePercentile),
	"QUARTILE.EXC":   ofNumbersAnd(exclusiveQuartile),

	"VAR":     ofAllNumbers(sampleVariance),
	"VAR.S":   ofAllNumbers(sampleVariance),
	"VARP":    ofAllNumbers(populationVariance),
	"VAR.P":   ofAllNumbers(populationVariance),
	"STDEV":   ofAllNumbers(sampleDeviation),
	"STDEV.S": ofAllNumbers(sampleDeviation),
	"STDEVP":  ofAllNumbers(populationDeviation),
	"STDEV.P": ofAllNumbers(populationDeviation),
	"DEVSQ":   ofAllNumbers(squaredDeviations),
	"AVEDEV":  ofAllNumbers(meanDeviation),
	"GEOMEAN": ofAllNumbers(geometricMean),
	"SUMSQ":   ofAllNumbers(sumOfSquares),

	"SUBTOTAL": fn("nr*r", subtotal),
}

// ofAllNumbers makes a function of the numbers in all its arguments.
func ofAllNumbers(of func([]float64) Value) *function {
	return fn("r*r", func(a args) Value {
		numbers, failed := a.numbers(0, a.len())
		if failed.Kind == Error {
			return failed
		}
		return of(numbers)
	})
}

// ofNumbersAnd makes a function of the numbers in its first argument, and of one more.
func ofNumbersAnd(of func(numbers []float64, k float64) Value) *function {
	return fn("rn", func(a args) Value {
		numbers, failed := a.numbers(0, 1)
		if failed.Kind == Error {
			return failed
		}
		return of(numbers, a.number(1))
	})
}

func kthSmallest(numbers []float64, k float64) Value {
	if k < 1 || k > float64(len(numbers)) {
		return ErrorOf(BadNum, fmt.Sprintf("there is no such place among %d numbers", len(numbers)))
	}
	slices.Sort(numbers)
	return NumberOf(numbers[int(significant(k))-1])
}

// kthLargest counts from the other end, so a fraction in k rounds up.
func kthLargest(numbers []float64, k float64) Value {
	return kthSmallest(numbers, float64(len(numbers)+1)-k)
}

var noNumbers = ErrorOf(BadNum, "there are no numbers")

func median(numbers []float64) Value {
	if len(numbers) == 0 {
		return noNumbers
	}
	slices.Sort(numbers)
	return NumberOf(numbers[(len(numbers)-1)/2]/2 + numbers[len(numbers)/2]/2)
}

func percentile(numbers []float64, share float64) Value {
	switch {
	case len(numbers) == 0:
		return noNumbers
	case share < 0 || share > 1:
		return ErrorOf(BadNum, "a percentile is from 0 to 1, and a quartile from 0 to 4")
	}
	return interpolated(numbers, share*float64(len(numbers)-1)+1)
}

func exclusivePercentile(numbers []float64, share float64) Value {
	place := significant(share * float64(len(numbers)+1))
	if place < 1 || place > float64(len(numbers)) {
		return ErrorOf(BadNum, fmt.Sprintf("there is no such percentile among %d numbers", len(numbers)))
	}
	return interpolated(numbers, place)
}

// interpolated returns what is at a place among the sorted numbers. Place 1.5 is halfway from the least to the next.
func interpolated(numbers []float64, at float64) Value {
	slices.Sort(numbers)
	place, fraction := math.Modf(at)
	below, above := numbers[int(place)-1], numbers[min(int(place), len(numbers)-1)]
	return NumberOf(below + fraction*(above-below))
}

func quartile(numbers []float64, k float64) Value { return percentile(numbers, math.Floor(k)/4) }

func exclusiveQuartile(numbers []float64, k float64) Value {
	return exclusivePercentile(numbers, math.Floor(k)/4)
}

// notRanges returns an error if one of some arguments is no reference.
func (a args) notRanges(from, to int) (Value, bool) {
	for _, o := range a.operands[from:to] {
		if !o.isReference() {
			return firstError(o.value, ErrorOf(BadValue, "this function takes a range, and not a value or an array"))
		}
	}
	return Value{}, false
}

func sampleVariance(numbers []float64) Value      { return variance(numbers, len(numbers)-1) }
func populationVariance(numbers []float64) Value  { return variance(numbers, len(numbers)) }
func sampleDeviation(numbers []float64) Value     { return deviation(sampleVariance(numbers)) }
func populationDeviation(numbers []float64) Value { return deviation(populationVariance(numbers)) }

func deviation(variance Value) Value {
	if variance.Kind == Error {
		return variance
	}
	return squareRoot(variance.Number)
}

var tooFewNumbers = ErrorOf(Div0, "there are too few numbers")

func variance(numbers []float64, divisor int) Value { return covariance(numbers, numbers, divisor) }

func covariance(xs, ys []float64, divisor int) Value {
	if divisor < 1 {
		return tooFewNumbers
	}
	return NumberOf(comoment(xs, ys) / float64(divisor))
}

// comoment sums the products of the distances of two series from their means.
// It measures from the first number, so that it is exactly 0 if all are the same.
func comoment(xs, ys []float64) (sum float64) {
	meanX, meanY := meanFromFirst(xs), meanFromFirst(ys)
	for i := range xs {
		sum += (xs[i] - xs[0] - meanX) * (ys[i] - ys[0] - meanY)
	}
	return sum
}

func meanFromFirst(numbers []float64) float64 {
	sum := 0.0
	for _, n := range numbers {
		sum += n - numbers[0]
	}
	return sum / float64(len(numbers))
}

func mean(numbers []float64) float64 { return numbers[0] + meanFromFirst(numbers) }

func squaredDeviations(numbers []float64) Value {
	if len(numbers) == 0 {
		return noNumbers
	}
	return variance(numbers, 1)
}

func meanDeviation(numbers []float64) Value {
	if len(numbers) == 0 {
		return noNumbers
	}
	middle, sum := mean(numbers), 0.0
	for _, n := range numbers {
		sum += math.Abs(n - middle)
	}
	return NumberOf(sum / float64(len(numbers)))
}

func geometricMean(numbers []float64) Value {
	if len(numbers) == 0 || slices.Min(numbers) <= 0 {
		return ErrorOf(BadNum, "a geometric mean needs numbers above 0")
	}
	sum := 0.0
	for _, n := range numbers {
		sum += math.Log(n)
	}
	return exponential(sum / float64(len(numbers)))
}

func sumOfSquares(numbers []float64) Value {
	sum := 0.0
	for _, n := range numbers {
		sum += n * n
	}
	return NumberOf(sum)
}

// subtotal takes 101 to 111 as 1 to 11, since no row is hidden.
func subtotal(a args) Value {
	a.marks |= Subtotal
	if failed, ok := a.notRanges(1, a.len()); ok {
		return failed
	}
	var t total
	var numbers []float64
	filled := 0
	which := math.Trunc(a.number(0))
	if which > 100 {
		which -= 100
	}
	for i := 1; i < a.len(); i++ {
		g := a.grid(i)
		for entry := range g.all() {
			if entry.Is(Subtotal) {
				continue
			}
			if filled++; which != 3 {
				t.add(g.counted(entry))
			}
			if entry.Kind == Number {
				numbers = append(numbers, entry.Number)
			}
		}
	}
	ofNumbers := func(of func([]float64) Value) Value {
		if t.failed.Kind == Error {
			return t.failed
		}
		return of(numbers)
	}
	switch which {
	case 1:
		return t.average()
	case 2:
		return t.numbers()
	case 3:
		return NumberOf(float64(filled))
	case 4:
		return t.max()
	case 5:
		return t.min()
	case 6:
		return ofNumbers(productOf)
	case 7:
		return ofNumbers(sampleDeviation)
	case 8:
		return ofNumbers(populationDeviation)
	case 9:
		return t.sum()
	case 10:
		return ofNumbers(sampleVariance)
	case 11:
		return ofNumbers(populationVariance)
	}
	return ErrorOf(BadValue, "the first argument of SUBTOTAL is from 1 to 11, or from 101 to 111")
}
