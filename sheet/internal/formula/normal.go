package formula

import "math"

// normal has the functions of the normal distribution, by their new names and their old.
var normal = table{
	"NORM.DIST":   ofNormal("nnnb", normalDistribution),
	"NORMDIST":    ofNormal("nnnb", normalDistribution),
	"NORM.INV":    ofNormal("nnn", normalInverse),
	"NORMINV":     ofNormal("nnn", normalInverse),
	"STANDARDIZE": ofNormal("nnn", standardize),

	"LOGNORM.DIST": ofNormal("nnnb", logNormalDistribution),
	"LOGNORMDIST":  ofNormal("nnn", logNormalDistribution),
	"LOGNORM.INV":  ofNormal("nnn", logNormalInverse),
	"LOGINV":       ofNormal("nnn", logNormalInverse),

	"NORM.S.DIST": fn("nb", func(a args) Value { return standardNormal.at(a.number(0), a.bool(1)) }),
	"NORMSDIST":   ofReal(shareBelow),
	"NORM.S.INV":  ofOne(standardNormal.inverse),
	"NORMSINV":    ofOne(standardNormal.inverse),
	"PHI":         ofReal(density),
	"GAUSS":       ofReal(func(z float64) float64 { return math.Erf(z/math.Sqrt2) / 2 }),

	"CONFIDENCE.NORM": fn("nnn", confidence),
	"CONFIDENCE":      fn("nnn", confidence),
}

// A bell is a normal distribution.
type bell struct{ mean, deviation float64 }

var (
	standardNormal = bell{0, 1}
	noDeviation    = ErrorOf(BadNum, "the standard deviation must be above 0")
	noProbability  = ErrorOf(BadNum, "the probability must be above 0 and below 1")
)

// ofNormal makes a function whose second and third arguments are a mean and a standard deviation.
func ofNormal(signature string, of func(bell, args) Value) *function {
	return fn(signature, func(a args) Value {
		if a.number(2) <= 0 {
			return noDeviation
		}
		return of(bell{a.number(1), a.number(2)}, a)
	})
}

func normalDistribution(b bell, a args) Value { return b.at(a.number(0), a.bool(3)) }
func normalInverse(b bell, a args) Value      { return b.inverse(a.number(0)) }
func standardize(b bell, a args) Value        { return NumberOf(b.score(a.number(0))) }

func logNormalDistribution(b bell, a args) Value {
	x := a.number(0)
	switch {
	case x <= 0:
		return ErrorOf(BadNum, "a lognormal distribution has only numbers above 0")
	case a.numberOr(3, 1) != 0:
		return b.at(math.Log(x), true)
	}
	return NumberOf(density(b.score(math.Log(x))) / b.deviation / x)
}

func logNormalInverse(b bell, a args) Value {
	v := b.inverse(a.number(0))
	if v.Kind == Error {
		return v
	}
	return exponential(v.Number)
}

func (b bell) score(x float64) float64 { return (x - b.mean) / b.deviation }

func (b bell) at(x float64, cumulative bool) Value {
	if cumulative {
		return NumberOf(shareBelow(b.score(x)))
	}
	return NumberOf(density(b.score(x)) / b.deviation)
}

func (b bell) inverse(share float64) Value {
	if share <= 0 || share >= 1 {
		return noProbability
	}
	return NumberOf(b.mean + b.deviation*scoreAt(share))
}

func density(z float64) float64    { return math.Exp(-z*z/2) / (math.Sqrt2 * math.SqrtPi) }
func shareBelow(z float64) float64 { return math.Erfc(-z/math.Sqrt2) / 2 }

// scoreAt is the inverse of shareBelow.
func scoreAt(share float64) float64 {
	if share > 0.1 {
		return math.Sqrt2 * math.Erfinv(2*share-1)
	}
	// Here 2*share-1 would lose digits, and all of them at 1E-17. So take Newton's steps on the logarithm.
	z := -math.Sqrt(-2 * math.Log(share))
	for range 8 {
		below := shareBelow(z)
		z -= math.Log(below/share) * below / density(z)
	}
	return z
}

// confidence is CONFIDENCE(alpha, standard deviation, size of the sample).
func confidence(a args) Value {
	alpha, deviation, size := a.number(0), a.number(1), math.Trunc(a.number(2))
	switch {
	case alpha <= 0 || alpha >= 1:
		return noProbability
	case deviation <= 0:
		return noDeviation
	case size < 1:
		return ErrorOf(BadNum, "the size of the sample must be at least 1")
	}
	return NumberOf(-scoreAt(alpha/2) * deviation / math.Sqrt(size))
}
