package formula

import "math"

var depreciation = table{
	"SLN": fn("nnn", straightLine),
	"SYD": fn("nnnn", sumOfYears),
	"DB":  fn("nnnn|n", fixedDeclining),
	"DDB": fn("nnnn|n", doubleDeclining),
}

// An asset loses value from its cost to its salvage over its life. Those are the first arguments of each function.
type asset struct{ cost, salvage, life float64 }

func (a args) asset() asset { return asset{a.number(0), a.number(1), a.number(2)} }

var (
	outsideLife   = ErrorOf(BadNum, "the period must be above 0, and within the life of the asset")
	negativeAsset = ErrorOf(BadNum, "the cost and the salvage cannot be negative")
)

func straightLine(a args) Value {
	s := a.asset()
	if s.life == 0 {
		return divisionByZero
	}
	return NumberOf((s.cost - s.salvage) / s.life)
}

func sumOfYears(a args) Value {
	s, period := a.asset(), a.number(3)
	switch {
	case s.salvage < 0:
		return negativeAsset
	case period <= 0 || period > s.life:
		return outsideLife
	}
	return NumberOf((s.cost - s.salvage) * (s.life - period + 1) * 2 / (s.life * (s.life + 1)))
}

// fixedDeclining is DB(cost, salvage, life, period, months in the first year). Its rate has three decimals.
func fixedDeclining(a args) Value {
	s, period, months := a.asset(), a.number(3), math.Trunc(a.numberOr(4, 12))
	switch {
	case s.cost < 0 || s.salvage < 0:
		return negativeAsset
	case months < 1 || months > 12:
		return ErrorOf(BadNum, "the first year has from 1 to 12 months")
	case s.life <= 0 || period <= 0 || period > s.life+1 || period > s.life && months == 12:
		return outsideLife
	case s.cost == 0:
		return NumberOf(0)
	}
	rate := math.Round((1-math.Pow(s.salvage/s.cost, 1/s.life))*1000) / 1000
	first := s.cost * rate * months / 12
	if period = math.Trunc(period); period <= 1 {
		return NumberOf(first)
	}
	loss := (s.cost - first) * math.Pow(1-rate, period-2) * rate
	if period > s.life {
		loss *= (12 - months) / 12
	}
	return NumberOf(loss)
}

// doubleDeclining is DDB(cost, salvage, life, period, factor).
func doubleDeclining(a args) Value {
	s, period, factor := a.asset(), a.number(3), a.numberOr(4, 2)
	switch {
	case s.cost < 0 || s.salvage < 0:
		return negativeAsset
	case factor <= 0:
		return ErrorOf(BadNum, "the factor must be above 0")
	case period <= 0 || period > s.life:
		return outsideLife
	}
	rate := min(factor/s.life, 1)
	worth := s.cost * math.Pow(1-rate, max(period-1, 0))
	return NumberOf(max(min(worth*rate, worth-s.salvage), 0))
}
