package formula

import (
	"math"
	"slices"
)

// trends has the functions that fit a line and give an array. They take one variable, where Excel's take many.
var trends = table{
	"TREND":  extrapolating(unchanged, unchanged),
	"GROWTH": extrapolating(math.Log, math.Exp),
	"LINEST": arrayFn("a|abb", lineEstimate).within(reachOfLinEst),
}

func unchanged(y float64) float64 { return y }

// A fit is the line that is nearest to some points. It turns about their mean, or else about the origin.
type fit struct {
	pairs
	x, y     float64 // where it turns
	slope    float64
	spread   float64 // the sum of the squared distances of the xs from x
	anchored bool    // at the origin
}

func (f fit) at(x float64) float64 { return f.y + f.slope*(x-f.x) }

// fit reads the known ys and xs, which are the first two arguments. Another says whether the line may miss the origin.
func (a args) fit(scale func(y float64) float64, free int) (f fit, failed Value) {
	for _, o := range a.operands {
		failed, _ = firstError(failed, o.value)
	}
	if failed.Kind == Error {
		return f, failed
	}
	ys := a.arrayOf(a.operands[0])
	xs := ys
	if a.given(1) {
		xs = a.arrayOf(a.operands[1])
	}
	switch {
	case xs.rows == ys.rows && xs.cols == ys.cols:
	case ys.cols == 1 && xs.rows == ys.rows, ys.rows == 1 && xs.cols == ys.cols:
		return f, Unsupported(BadValue, "a fit to more than one variable is not supported")
	default:
		return f, ErrorOf(BadRef, "the known xs and ys must have the same shape")
	}
	if failed, ok := a.notAllNumbers(ys, xs); ok {
		return f, failed
	}
	for i := range ys.rows * ys.cols {
		x := float64(i + 1)
		if a.given(1) {
			x = xs.at(i/ys.cols, i%ys.cols).Number
		}
		f.xs, f.ys = append(f.xs, x), append(f.ys, scale(ys.at(i/ys.cols, i%ys.cols).Number))
	}
	f.anchored = a.given(free) && !a.bool(free)
	if !f.anchored {
		f.x, f.y = mean(f.xs), mean(f.ys)
	}
	for i, x := range f.xs {
		f.spread += (x - f.x) * (x - f.x)
		f.slope += (x - f.x) * (f.ys[i] - f.y)
	}
	if f.spread == 0 {
		return f, Unsupported(BadNum, "a fit to xs that are all the same is not supported")
	}
	f.slope /= f.spread
	failed, _ = firstError(NumberOf(f.slope))
	return f, failed
}

// notAllNumbers is notNumbers for a fit, to which an error among the values is #VALUE!.
func (a args) notAllNumbers(arrays ...*array) (Value, bool) {
	bad := slices.ContainsFunc(arrays, func(of *array) bool { return a.notNumbers(of).Kind == Error })
	return ErrorOf(BadValue, "each value of a fit must be a number"), bad
}

// extrapolating makes TREND or GROWTH, which fits a line to the logarithms.
func extrapolating(scale, back func(y float64) float64) *function {
	return arrayFn("a|aab", func(a args) operand {
		f, failed := a.fit(scale, 3)
		if failed.Kind == Error {
			return operand{value: failed}
		}
		if !a.given(2) {
			rows, cols := a.grid(0).size()
			return a.tabulate(rows, cols, rows, func(row, col int) Value { return NumberOf(back(f.at(f.xs[row*cols+col]))) })
		}
		xs := a.arrayOf(a.operands[2])
		if failed, ok := a.notAllNumbers(xs); ok {
			return operand{value: failed}
		}
		return a.tabulate(xs.rows, xs.cols, xs.kept(), func(row, col int) Value { return NumberOf(back(f.at(xs.at(row, col).Number))) })
	}).within(reachOfTrend)
}

func lineEstimate(a args) operand {
	f, failed := a.fit(unchanged, 2)
	if failed.Kind == Error {
		return operand{value: failed}
	}
	line := []Value{NumberOf(f.slope), NumberOf(f.at(0))}
	if a.numberOr(3, 0) == 0 {
		return operand{array: &array{1, 2, line}}
	}
	n, explained, residual := float64(len(f.xs)), f.slope*f.slope*f.spread, 0.0
	for i, x := range f.xs {
		miss := f.ys[i] - f.at(x)
		residual += miss * miss
	}
	freedom := n - 2
	if f.anchored {
		freedom++
	}
	if freedom < 1 || residual <= explained*1e-20 { // Excel's would show its own rounding noise
		return operand{value: Unsupported(BadNum, "the statistics of a line that meets every point are not supported")}
	}
	scatter := residual / freedom
	interceptError := NumberOf(math.Sqrt(scatter * (1/n + f.x*f.x/f.spread)))
	if f.anchored {
		interceptError = ErrorOf(NotAvailable, "the line has no intercept")
	}
	return operand{array: &array{5, 2, append(line,
		NumberOf(math.Sqrt(scatter/f.spread)), interceptError,
		NumberOf(explained/(explained+residual)), NumberOf(math.Sqrt(scatter)),
		NumberOf(explained/scatter), NumberOf(freedom),
		NumberOf(explained), NumberOf(residual),
	)}}
}
