package formula

import "math"

// moments has the functions that tell where numbers gather, and how they lean.
var moments = table{
	"AVERAGEA":  overAll((*total).average),
	"MAXA":      overAll((*total).max),
	"MINA":      overAll((*total).min),
	"MODE":      fn("a*a", mode),
	"MODE.SNGL": fn("a*a", mode),
	"SKEW":      ofScores(3, func(n, sum float64) float64 { return n / ((n - 1) * (n - 2)) * sum }),
	"KURT": ofScores(4, func(n, sum float64) float64 {
		return n*(n+1)/((n-1)*(n-2)*(n-3))*sum - 3*(n-1)*(n-1)/((n-2)*(n-3))
	}),
}

// overAll is overNumbers, but takes text in a cell as 0, and a boolean as 0 or 1.
func overAll(result func(*total) Value) *function {
	return fn("r*r", func(a args) Value {
		var t total
		for i, o := range a.operands {
			if !o.isReference() && o.array == nil {
				t.add(a.toNumber(o.value))
				continue
			}
			for entry := range a.grid(i).filled() {
				if v := a.grid(i).counted(entry); v.Kind == Text {
					t.add(NumberOf(0))
				} else if v.Kind != Bool || o.isReference() {
					t.add(v.ToNumber())
				}
			}
		}
		return result(&t)
	})
}

// mode gives the first of the commonest numbers.
func mode(a args) Value {
	numbers, failed := a.numbers(0, a.len())
	if failed.Kind == Error {
		return failed
	}
	counts := make(map[float64]int)
	for _, n := range numbers {
		counts[n]++
	}
	best, most := ErrorOf(NotAvailable, "no number comes twice"), 1
	for _, n := range numbers {
		if counts[n] > most {
			best, most = NumberOf(n), counts[n]
		}
	}
	return best
}

// ofScores makes a function of how many numbers there are, and of the sum of a power of their standard scores.
func ofScores(power int, of func(n, sum float64) float64) *function {
	return ofAllNumbers(func(numbers []float64) Value {
		if len(numbers) < power {
			return tooFewNumbers
		}
		spread := sampleDeviation(numbers)
		if spread.Number == 0 {
			failed, _ := firstError(spread, ErrorOf(Div0, "the numbers are all the same"))
			return failed
		}
		b, sum := bell{mean(numbers), spread.Number}, 0.0
		for _, n := range numbers {
			sum += math.Pow(b.score(n), float64(power))
		}
		return NumberOf(of(float64(len(numbers)), sum))
	})
}
