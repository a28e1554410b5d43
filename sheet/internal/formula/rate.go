package formula

import (
	"math"
	"slices"
)

// RATE and IRR take the steps that Excel's results show it to take. So they
// stop at the same digits, and of several rates that fit they find the same one.
const (
	usualGuess    = 0.1
	firstStep     = 0.001
	rateTolerance = 1e-7
	maxRateSteps  = 150
)

var (
	noRateFound = ErrorOf(BadNum, "no rate was found; if there is one, give a guess that is nearer")
	guessTooLow = ErrorOf(BadValue, "the guess must be above -100%")
)

func (a args) rateGuess(i int) float64 {
	if !a.given(i) {
		return usualGuess
	}
	return a.number(i)
}

func interestRate(a args) Value {
	n := annuity{periods: a.number(0), payment: a.number(1), present: a.number(2), future: a.numberOr(3, 0), early: a.paidEarly(4)}
	guess := a.rateGuess(5)
	switch amounts := []float64{n.payment, n.present, n.future}; {
	case guess <= -1:
		return guessTooLow
	case n.periods <= 0:
		return ErrorOf(BadNum, "the number of periods must be above 0")
	case !goBothWays(amounts):
		return flowsOneWay
	}
	rate, ok := secantRoot(func(rate float64) float64 {
		n.rate = rate
		return n.imbalance()
	}, guess, -firstStep)
	if !ok || rate <= -1+rateTolerance {
		return noRateFound
	}
	return NumberOf(rate)
}

// internalRate seeks the discount factor, 1/(1+rate).
func internalRate(a args) Value {
	flows, failed := a.numbers(0, 1)
	guess := a.rateGuess(1)
	switch {
	case failed.Kind == Error:
		return failed
	case guess <= -1:
		return guessTooLow
	case !goBothWays(flows):
		return flowsOneWay
	}
	flows = flows[slices.IndexFunc(flows, func(flow float64) bool { return flow != 0 }):] // or a factor of 0 would fit
	worth := func(factor float64) float64 { return discounted(flows, factor) }
	factor, ok := secantRoot(worth, 1/(1+guess), firstStep)
	if !ok || factor <= 0 {
		if factor, ok = bracketedRoot(worth, 1/(1+guess)); !ok {
			return noRateFound
		}
	}
	return NumberOf(1/factor - 1)
}

// datedRate is XIRR. It seeks the growth, 1+rate.
func datedRate(a args) Value {
	flows, badFlow := a.withZeros(0)
	days, badDay := a.withZeros(1)
	if failed, ok := firstError(badFlow, badDay); ok {
		return failed
	}
	years, failed := yearsFromFirst(days, len(flows))
	guess := a.rateGuess(2)
	switch {
	case failed.Kind == Error:
		return failed
	case len(flows) == 1:
		return ErrorOf(NotAvailable, "XIRR needs more than one value")
	case guess <= -1:
		return ErrorOf(BadNum, guessTooLow.Text)
	case !goBothWays(flows):
		return flowsOneWay
	}
	growth, ok := bracketedRoot(func(growth float64) float64 { return datedWorth(flows, years, growth) }, 1+guess)
	if !ok {
		return noRateFound
	}
	return NumberOf(growth - 1)
}

// withZeros returns the numbers of a grid, with 0 for each empty place. It may have no text or boolean.
func (a args) withZeros(i int) (numbers []float64, failed Value) {
	g := a.grid(i)
	rows, cols := g.size()
	if rows > excelRows/cols {
		return nil, Unsupported(BadValue, "more than 1,048,576 values or dates are not supported")
	}
	numbers = make([]float64, rows*cols)
	for entry := range g.filled() {
		v := g.counted(entry)
		if v.Kind == Text || v.Kind == Bool {
			v = ErrorOf(BadValue, "each value and each date must be a number")
		}
		failed, _ = firstError(failed, v)
		if place := entry.Row*cols + entry.Col; place < len(numbers) {
			numbers[place] = v.Number
		}
	}
	return numbers, failed
}

var flowsOneWay = ErrorOf(BadNum, "a rate needs both a positive and a negative amount")

func goBothWays(flows []float64) bool {
	return len(flows) > 0 && slices.Min(flows) < 0 && slices.Max(flows) > 0
}

// secantRoot finds where f is 0. It starts with a step from x, or the opposite one unless f is positive there.
func secantRoot(f func(float64) float64, x, step float64) (root float64, ok bool) {
	y := f(x)
	if y <= 0 {
		step = -step
	}
	lastX, lastY := x, y
	x, y = x+step, f(x+step)
	for range maxRateSteps {
		if y == lastY {
			break
		}
		lastX, lastY, x = x, y, x-y*(x-lastX)/(y-lastY)
		// With large amounts, rounding alone keeps f from coming that near to 0.
		if y = f(x); math.Abs(x-lastX) < rateTolerance && (math.Abs(y) < rateTolerance || f(x-1e-14)*f(x+1e-14) < 0) {
			return x, true
		}
	}
	return x, math.Abs(y) < rateTolerance
}

// bracketedRoot looks ever further above and below x for a change of sign, and then closes in on it.
func bracketedRoot(f func(float64) float64, x float64) (root float64, ok bool) {
	sign := math.Copysign(1, f(x))
	for reach := 1.01; reach < 1e12; reach *= math.Sqrt(reach) {
		for _, far := range []float64{x * reach, x / reach} {
			if sign*f(far) < 0 {
				for range maxRateSteps {
					if middle := (x + far) / 2; sign*f(middle) < 0 {
						far = middle
					} else {
						x = middle
					}
				}
				return x, true
			}
		}
	}
	return 0, false
}
