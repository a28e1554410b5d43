package formula

import "math"

// regression has the functions of two series. Where it matters, the dependent one comes first.
var regression = table{
	"SLOPE":           ofPairs(pairs.slope),
	"INTERCEPT":       ofPairs(func(p pairs) Value { return p.forecast(0) }),
	"FORECAST":        fn("naa", forecast),
	"FORECAST.LINEAR": fn("naa", forecast),
	"STEYX":           ofPairs(pairs.standardError),
	"CORREL":          ofPairs(pairs.correlation),
	"PEARSON":         ofPairs(pairs.correlation),
	"RSQ":             ofPairs(pairs.determination),
	"COVAR":           ofPairs(pairs.populationCovariance),
	"COVARIANCE.P":    ofPairs(pairs.populationCovariance),
	"COVARIANCE.S":    ofPairs(pairs.sampleCovariance),
}

// pairs are the points of two series, which have the same length.
type pairs struct{ ys, xs []float64 }

func ofPairs(of func(pairs) Value) *function {
	return fn("aa", func(a args) Value {
		p, failed := a.pairs(0)
		if failed.Kind == Error {
			return failed
		}
		return of(p)
	})
}

func forecast(a args) Value {
	p, failed := a.pairs(1)
	if failed.Kind == Error {
		return failed
	}
	return p.forecast(a.number(0))
}

// pairs reads an argument and the next, each row by row. It keeps the places where both have a number.
func (a args) pairs(i int) (p pairs, failed Value) {
	first, second := a.grid(i), a.grid(i+1)
	ys, badY := first.series()
	xs, badX := second.series()
	if failed, ok := firstError(badY, badX); ok {
		return p, failed
	}
	if first.shape().places() != second.shape().places() {
		return p, ErrorOf(NotAvailable, "the two series must have the same length")
	}
	for len(ys) > 0 && len(xs) > 0 {
		y, x := ys[0], xs[0]
		if y.place == x.place {
			p.ys, p.xs = append(p.ys, y.number), append(p.xs, x.number)
		}
		if y.place <= x.place {
			ys = ys[1:]
		}
		if x.place <= y.place {
			xs = xs[1:]
		}
	}
	if len(p.ys) == 0 {
		return p, tooFewNumbers
	}
	return p, Value{}
}

func (s shape) places() int64 { return int64(s.rows) * int64(s.cols) }

// A term is a number of a series. Its place counts row by row.
type term struct {
	place  int64
	number float64
}

// series returns the numbers of a grid, or else its first error.
func (g grid) series() (terms []term, failed Value) {
	cols := int64(g.shape().cols)
	for entry := range g.filled() {
		v := g.counted(entry)
		if v.Kind == Number {
			terms = append(terms, term{int64(entry.Row)*cols + int64(entry.Col), v.Number})
		}
		failed, _ = firstError(failed, v)
	}
	if !g.isMany() && g.array == nil && len(terms) == 0 {
		failed, _ = firstError(failed, ErrorOf(BadValue, "a series of one value must be a number"))
	}
	return terms, failed
}

func (p pairs) populationCovariance() Value { return covariance(p.xs, p.ys, len(p.xs)) }
func (p pairs) sampleCovariance() Value     { return covariance(p.xs, p.ys, len(p.xs)-1) }

func (p pairs) slope() Value { return ratio(comoment(p.xs, p.ys), comoment(p.xs, p.xs)) }

func (p pairs) forecast(x float64) Value {
	slope := p.slope()
	if slope.Kind == Error {
		return slope
	}
	return NumberOf(mean(p.ys) + slope.Number*(x-mean(p.xs)))
}

func (p pairs) correlation() Value {
	r := ratio(comoment(p.xs, p.ys), math.Sqrt(comoment(p.xs, p.xs))*math.Sqrt(comoment(p.ys, p.ys)))
	r.Number = max(-1, min(r.Number, 1)) // rounding may take it just past
	return r
}

func (p pairs) determination() Value {
	r := p.correlation()
	r.Number *= r.Number
	return r
}

func (p pairs) standardError() Value {
	slope := p.slope()
	if slope.Kind == Error {
		return slope
	}
	residuals := make([]float64, len(p.ys))
	for i, y := range p.ys {
		residuals[i] = y - p.ys[0] - slope.Number*(p.xs[i]-p.xs[0])
	}
	return deviation(variance(residuals, len(residuals)-2))
}
