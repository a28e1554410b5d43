package formula

import "slices"

// ranking has the functions that tell where a number stands among others.
var ranking = table{
	"RANK":            rank(0),
	"RANK.EQ":         rank(0),
	"RANK.AVG":        rank(0.5),
	"PERCENTRANK":     fn("rn|n", percentRank),
	"PERCENTRANK.INC": fn("rn|n", percentRank),
	"FREQUENCY":       arrayFn("aa", frequency).within(reachOfFrequency),
}

// rank makes a function to which each other number that is equal adds perTie.
func rank(perTie float64) *function {
	return fn("nr|b", func(a args) Value {
		if failed, ok := a.notRanges(1, 2); ok {
			return failed
		}
		numbers, failed := a.numbers(1, 2)
		if failed.Kind == Error {
			return failed
		}
		x, ascending, place := a.number(0), a.numberOr(2, 0) != 0, 1-perTie
		if !slices.Contains(numbers, x) {
			return ErrorOf(NotAvailable, "the number to rank is not in the range")
		}
		for _, n := range numbers {
			if n == x {
				place += perTie
			} else if (n < x) == ascending {
				place++
			}
		}
		return NumberOf(place)
	})
}

// percentRank cuts its result short, so 2/3 is 0.666.
func percentRank(a args) Value {
	numbers, failed := a.numbers(0, 1)
	slices.Sort(numbers)
	x, digits := a.number(1), a.numberOr(2, 3)
	below, found := slices.BinarySearch(numbers, x)
	switch {
	case failed.Kind == Error:
		return failed
	case digits < 1:
		return ErrorOf(BadNum, "a rank needs at least 1 digit")
	case !found && (below == 0 || below == len(numbers)):
		return ErrorOf(NotAvailable, "the number to rank is outside the others")
	case len(numbers) == 1:
		return NumberOf(1)
	}
	place := float64(below)
	if !found {
		place -= (numbers[below] - x) / (numbers[below] - numbers[below-1])
	}
	share := NumberOf(place / float64(len(numbers)-1))
	if share.Kind == Error {
		return share
	}
	return roundDown(share.Number, digits)
}

// frequency takes its bins in any order. Of two that are equal, the first has the count.
func frequency(a args) operand {
	numbers, badNumber := a.numbers(0, 1)
	bins, badBin := a.numbers(1, 2)
	if failed, ok := firstError(badNumber, badBin); ok {
		return operand{value: failed}
	}
	if len(bins) == 0 {
		return operand{value: Unsupported(BadValue, "FREQUENCY with no bins is not supported")}
	}
	sorted := slices.Sorted(slices.Values(bins))
	counts := make([]float64, len(bins)+1) // in the order of sorted
	for _, n := range numbers {
		i, _ := slices.BinarySearch(sorted, n)
		counts[i]++
	}
	return a.tabulate(len(counts), 1, len(counts), func(row, _ int) Value {
		i := row
		if row < len(bins) {
			i, _ = slices.BinarySearch(sorted, bins[row])
		}
		n := counts[i]
		counts[i] = 0
		return NumberOf(n)
	})
}
