package formula

import "math"

// interest has the functions that add up interest, or turn one rate into another.
var interest = table{
	"CUMIPMT":  overPayments(func(paid, principal float64) float64 { return paid - principal }),
	"CUMPRINC": overPayments(func(_, principal float64) float64 { return principal }),
	"EFFECT":   compounding(func(rate, n float64) float64 { return math.Pow(1+rate/n, n) - 1 }),
	"NOMINAL":  compounding(func(rate, n float64) float64 { return (math.Pow(1+rate, 1/n) - 1) * n }),
	"RRI":      fn("nnn", growthRate),
	"MIRR":     fn("ann", modifiedRate),
}

// overPayments makes a function of (rate, periods, present value, first period, last period, type).
func overPayments(pick func(paid, principal float64) float64) *function {
	return fn("ssssss", func(a args) Value {
		n := annuity{rate: a.number(0), periods: a.number(1), present: a.number(2), early: a.paidEarly(5)}
		first, last := a.number(3), a.number(4)
		switch {
		case n.rate <= 0 || n.present <= 0:
			return ErrorOf(BadNum, "the rate and the present value must be above 0")
		case first < 1 || last < first || last > n.periods:
			return ErrorOf(BadNum, "the periods must be in order, and from 1 to the number of periods")
		case n.early && a.number(5) != 1:
			return ErrorOf(BadNum, "the type is 0 or 1")
		}
		past := math.Ceil(first) - 1
		payments := math.Floor(last) - past
		return NumberOf(pick(n.levelPayment()*payments, n.repaid(past, payments)))
	})
}

// repaid is the principal in some payments of a loan, after so many have been made.
func (n annuity) repaid(past, payments float64) float64 {
	share := math.Pow(1+n.rate, past) * n.accrued(payments) / n.accrued(n.periods)
	if n.early && past == 0 { // the first payment has no interest in it
		share += n.rate
	}
	return -n.present * share / n.timing()
}

// compounding makes a function of a yearly rate, and of the number of periods in a year.
func compounding(convert func(rate, periods float64) float64) *function {
	return fn("ss", func(a args) Value {
		if a.number(0) <= 0 || a.number(1) < 1 {
			return ErrorOf(BadNum, "the rate must be above 0, and a year must have at least one period")
		}
		return NumberOf(convert(a.number(0), math.Trunc(a.number(1))))
	})
}

// growthRate is RRI(periods, present value, future value).
func growthRate(a args) Value {
	periods, present, future := a.number(0), a.number(1), a.number(2)
	switch {
	case periods <= 0:
		return ErrorOf(BadNum, "the number of periods must be above 0")
	case present == future:
		return NumberOf(0)
	}
	return NumberOf(math.Pow(future/present, 1/periods) - 1)
}

// modifiedRate is MIRR(values, rate paid on the costs, rate earned on the gains).
func modifiedRate(a args) Value {
	flows, failed := a.numbers(0, 1)
	if failed.Kind == Error {
		return failed
	}
	costs, gains, periods := 0.0, 0.0, float64(len(flows)-1)
	for i, flow := range flows {
		if flow < 0 {
			costs -= flow / math.Pow(1+a.number(1), float64(i))
		} else {
			gains += flow * math.Pow(1+a.number(2), periods-float64(i))
		}
	}
	if costs == 0 || periods == 0 {
		return ErrorOf(Div0, "MIRR needs a value below 0, and one more")
	}
	return NumberOf(math.Pow(gains/costs, 1/periods) - 1)
}
