package formula

import "math"

var money = table{
	"PV":   fn("nnn|nn", presentValue),
	"FV":   fn("nnn|nn", futureValue),
	"PMT":  fn("nnn|nn", periodicPayment),
	"NPER": fn("nnn|nn", periodCount),
	"RATE": fn("nnn|nnn", interestRate),
	"IPMT": partOfPayment(func(interest, _ float64) float64 { return interest }),
	"PPMT": partOfPayment(func(_, principal float64) float64 { return principal }),
	"NPV":  fn("nr*r", netPresentValue),
	"XNPV": fn("saa", datedPresentValue),
	"IRR":  fn("a|n", internalRate),
	"XIRR": fn("aa|s", datedRate),
}

// An annuity is equal payments that lead from a present value to a future one.
// Each function is given all its terms but one, and finds what makes the imbalance 0.
type annuity struct {
	rate, periods, payment, present, future float64
	early                                   bool // payments come at the start of each period
}

func (a args) paidEarly(i int) bool { return a.numberOr(i, 0) != 0 }

func (n annuity) growth() float64 { return math.Pow(1+n.rate, n.periods) }

// timing is what a payment of 1 is worth at the end of its period.
func (n annuity) timing() float64 {
	if n.early {
		return 1 + n.rate
	}
	return 1
}

func (n annuity) imbalance() float64 {
	if n.rate == 0 {
		return n.present + n.payment*n.periods + n.future
	}
	growth := n.growth()
	return n.present*growth + n.payment*n.timing()*(growth-1)/n.rate + n.future
}

// gain is the interest that 1 earns in so many periods. It keeps its digits when the rate is tiny.
// math.Expm1 would too, but Kahan's way rounds as Excel does, which shows in the last balance of a loan.
func (n annuity) gain(periods float64) float64 {
	x := periods * math.Log1p(n.rate)
	switch growth := exp(x); {
	case growth == 1:
		return x
	case math.Abs(x) < 1:
		return (growth - 1) * x / math.Log(growth)
	default:
		return growth - 1
	}
}

// exp is nearer the truth than math.Exp for a small x, where that is often wrong in its last bit and Excel is not.
func exp(x float64) float64 {
	if math.Abs(x) < 0.5 {
		return 1 + math.Expm1(x)
	}
	return math.Exp(x)
}

// accrued is what so many payments of 1 come to.
func (n annuity) accrued(periods float64) float64 {
	if n.rate == 0 {
		return periods
	}
	return n.gain(periods) / n.rate
}

func (n annuity) levelPayment() float64 {
	if n.rate == 0 {
		return -(n.present + n.future) / n.periods
	}
	return (n.present/n.gain(-n.periods) - n.future/n.gain(n.periods)) * n.rate / n.timing()
}

var rateTooLow = ErrorOf(BadNum, "the rate must be above -100%")

func presentValue(a args) Value {
	n := annuity{rate: a.number(0), periods: a.number(1), payment: a.number(2), future: a.numberOr(3, 0), early: a.paidEarly(4)}
	if n.growth() == 0 {
		return divisionByZero
	}
	return NumberOf(-n.imbalance() / n.growth())
}

func futureValue(a args) Value {
	n := annuity{rate: a.number(0), periods: a.number(1), payment: a.number(2), present: a.numberOr(3, 0), early: a.paidEarly(4)}
	if n.rate == -1 && n.periods < 0 {
		return divisionByZero
	}
	return NumberOf(-n.imbalance())
}

func periodicPayment(a args) Value {
	n := annuity{rate: a.number(0), periods: a.number(1), present: a.number(2), future: a.numberOr(3, 0), early: a.paidEarly(4)}
	switch {
	case n.rate <= -1:
		return rateTooLow
	case n.periods == 0:
		return ErrorOf(BadNum, "there are no periods to pay in")
	}
	return NumberOf(n.levelPayment())
}

// partOfPayment makes IPMT or PPMT.
func partOfPayment(pick func(interest, principal float64) float64) *function {
	return fn("nnnn|nn", func(a args) Value {
		n := annuity{rate: a.number(0), periods: a.number(2), present: a.number(3), future: a.numberOr(4, 0), early: a.paidEarly(5)}
		past := a.number(1) - 1
		switch {
		case n.rate <= -1:
			return rateTooLow
		case past < 0 || past >= n.periods:
			return ErrorOf(BadNum, "the period must be from 1 to the number of periods")
		case past == 0 && n.early:
			return NumberOf(pick(0, n.levelPayment()))
		}
		first := -(n.present + n.future) / n.accrued(n.periods) // the principal in the first payment
		owed := n.present + first*n.accrued(past)
		return NumberOf(pick(-owed*n.rate, n.principal(past)) / n.timing())
	})
}

// principal is what the payment after so many others repays. Excel
// reckons back from the end of the loan, which shows in its last balance.
func (n annuity) principal(past float64) float64 {
	if n.rate == 0 {
		return n.levelPayment()
	}
	discount := exp((past - n.periods) * math.Log1p(n.rate))
	return (n.present + n.future) / n.gain(-n.periods) * discount * n.rate
}

func periodCount(a args) Value {
	n := annuity{rate: a.number(0), payment: a.number(1), present: a.number(2), future: a.numberOr(3, 0), early: a.paidEarly(4)}
	switch {
	case n.rate <= -1:
		return rateTooLow
	case n.rate == 0 && n.payment == 0:
		return divisionByZero
	case n.rate == 0:
		return NumberOf(-(n.present + n.future) / n.payment)
	}
	paid := n.payment * n.timing()
	periods := NumberOf(math.Log((paid-n.future*n.rate)/(paid+n.present*n.rate)) / math.Log1p(n.rate))
	if periods.Kind == Error {
		return ErrorOf(BadNum, "such payments never reach the future value")
	}
	return periods
}

// discounted is the worth of some flows at the time of the first, if a period's wait multiplies it by factor.
func discounted(flows []float64, factor float64) (sum float64) {
	weight := 1.0
	for _, flow := range flows {
		sum += flow * weight
		weight *= factor
	}
	return sum
}

func netPresentValue(a args) Value {
	flows, failed := a.numbers(1, a.len())
	switch growth := 1 + a.number(0); {
	case failed.Kind == Error:
		return failed
	case growth == 0:
		return divisionByZero
	default:
		return NumberOf(discounted(flows, 1/growth) / growth)
	}
}

func datedPresentValue(a args) Value {
	flows, badFlow := a.onlyNumbers(1)
	days, badDay := a.onlyNumbers(2)
	if failed, ok := firstError(badFlow, badDay); ok {
		return failed
	}
	switch {
	case !a.given(0):
		return argumentLeftOut
	case a.number(0) <= 0:
		return ErrorOf(BadNum, "the rate of XNPV must be above 0")
	}
	years, failed := yearsFromFirst(days, len(flows))
	if failed.Kind == Error {
		return failed
	}
	return NumberOf(datedWorth(flows, years, 1+a.number(0)))
}

// yearsFromFirst says how long after the first date each of so many flows comes.
func yearsFromFirst(days []float64, flows int) (years []float64, failed Value) {
	if len(days) != flows {
		return nil, ErrorOf(BadNum, "there must be as many dates as values")
	}
	for _, day := range days {
		wait := math.Floor(day) - math.Floor(days[0])
		if wait < 0 || day < 0 {
			return nil, ErrorOf(BadNum, "a date is negative, or comes before the first")
		}
		years = append(years, wait/365)
	}
	return years, Value{}
}

// datedWorth is the worth of some flows at the time of the first, if a year multiplies money by growth.
func datedWorth(flows, years []float64, growth float64) (sum float64) {
	for i, flow := range flows {
		sum += flow / math.Pow(growth, years[i])
	}
	return sum
}

// onlyNumbers is numbers for a grid that may have nothing else, and no gaps.
func (a args) onlyNumbers(i int) ([]float64, Value) {
	numbers, failed := a.numbers(i, i+1)
	if rows, cols := a.grid(i).size(); failed.Kind != Error && len(numbers) != rows*cols {
		failed = ErrorOf(BadNum, "each value and each date must be a number")
	}
	return numbers, failed
}
