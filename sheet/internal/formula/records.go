package formula

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// selections are the functions that pick and order the rows of an array, or its columns.
var selections = table{
	"FILTER": arrayFn("aa|a", filter).within(reachOfFilter),
	"UNIQUE": arrayFn("a|bb", unique).within(firstArgument),
	"SORT":   arrayFn("a|aab", sorted).within(firstArgument),
	"SORTBY": arrayFn("aa*a", sortedBy).within(firstArgument),
}

// records are the rows of an array, or its columns if across.
type records struct {
	*array
	across bool
}

// len returns how many there are.
func (r records) len() int {
	if r.across {
		return r.cols
	}
	return r.rows
}

// distinct returns a number of them past which all are like the last.
func (r records) distinct() int {
	if r.across {
		return r.cols
	}
	return r.kept()
}

// fields returns the records that run the other way.
func (r records) fields() records { return records{r.array, !r.across} }

func (r records) field(record, i int) Value {
	if r.across {
		return r.at(i, record)
	}
	return r.at(record, i)
}

// pick returns an array of some records.
func (e *evaluator) pick(r records, picks []int) operand {
	switch {
	case len(picks) == 0:
		return emptyArray
	case r.across:
		return e.tabulate(r.rows, len(picks), r.kept(), func(row, col int) Value { return r.at(row, picks[col]) })
	}
	return e.tabulate(len(picks), r.cols, len(picks), func(row, col int) Value { return r.at(picks[row], col) })
}

// pickAmong is pick for records of which only the first n were looked at. The last of those stands for the rest too.
func (e *evaluator) pickAmong(r records, n int, picks []int) operand {
	i, rest := slices.Index(picks, n-1), r.len()-n
	if i < 0 || rest == 0 {
		return e.pick(r, picks)
	}
	rows, kept := len(picks)+rest, len(picks)
	if i < len(picks)-1 { // as where the zeros of A:A*1 sort before its other numbers
		kept = rows
	}
	return e.tabulate(rows, r.cols, kept, func(row, col int) Value { return r.at(picks[max(min(row, i), row-rest)], col) })
}

// alongside returns a row or column as records of one field, if it has one for each row or each column of an array.
func alongside(of, line *array) (records, bool) {
	if line.cols == 1 && line.rows == of.rows {
		return records{line, false}, true
	}
	return records{line, true}, line.rows == 1 && line.cols == of.cols
}

// filter is FILTER(array, include, if empty).
func filter(a args) operand {
	from, tests := a.arrayOf(a.operands[0]), a.arrayOf(a.operands[1])
	if failed, ok := firstError(a.value(0), a.value(1)); ok {
		return operand{value: failed}
	}
	include, ok := alongside(from, tests)
	if !ok {
		return operand{value: ErrorOf(BadValue, "FILTER needs one condition for each row, or one for each column")}
	}
	r := records{from, include.across}
	n := max(r.distinct(), include.distinct())
	var picks []int
	for i := range n {
		holds := include.field(i, 0).toBool()
		if holds.Kind == Error {
			return operand{value: holds}
		}
		if holds.Number != 0 {
			picks = append(picks, i)
		}
	}
	switch {
	case len(picks) > 0:
		return a.pickAmong(r, n, picks)
	case a.given(2):
		return a.chosen(a.operands[2])
	}
	return operand{value: ErrorOf(Calc, "FILTER finds nothing; give it a third argument for that case")}
}

// unique is UNIQUE(array, by column, exactly once).
func unique(a args) operand {
	r := records{a.arrayOf(a.operands[0]), a.numberOr(1, 0) != 0}
	var picks []int
	firsts, repeated := make(map[string]int), make([]bool, r.distinct())
	for i := range repeated {
		key := r.key(i)
		first, seen := firsts[key]
		if !seen {
			first, firsts[key], picks = i, i, append(picks, i)
		}
		repeated[first] = seen || i == r.distinct()-1 && r.distinct() < r.len()
	}
	if a.numberOr(2, 0) != 0 {
		picks = slices.DeleteFunc(picks, func(i int) bool { return repeated[i] })
	}
	return a.pick(r, picks)
}

// key is the same for records that differ only in the case of their letters.
func (r records) key(record int) string {
	var key []byte
	for i := range r.fields().distinct() {
		v := r.field(record, i)
		key = append(key, byte(v.Kind))
		if v.Kind == Number {
			key = strconv.AppendFloat(key, v.Number, 'b', -1, 64)
		} else {
			key = strconv.AppendQuote(key, strings.Map(fold, v.String()))
		}
	}
	return string(key)
}

// A sortField is what records are sorted by.
type sortField struct {
	records
	index     int
	direction Value // 1 or -1, or else an error
}

// direction reads an order of SORT or SORTBY.
func (e *evaluator) direction(v Value) Value {
	if v = e.toNumber(v); v.Kind == Error || count(v.Number) == 1 || count(v.Number) == -1 {
		return v
	}
	return ErrorOf(BadValue, "the order of a sort is 1 or -1")
}

// sorted is SORT(array, index, order, by column). There may be several indexes, with one order or one each.
func sorted(a args) operand {
	r := records{a.arrayOf(a.operands[0]), a.numberOr(3, 0) != 0}
	indexes, orders := a.arrayOr(1, NumberOf(1)), a.arrayOr(2, NumberOf(1))
	if len(orders.values) != 1 && len(orders.values) != len(indexes.values) {
		return operand{value: ErrorOf(BadValue, "SORT needs one order, or one for each index")}
	}
	var by []sortField
	for i, v := range indexes.values {
		v = a.toNumber(v)
		index := count(v.Number) - 1
		if index < 0 || index >= r.fields().len() {
			failed, _ := firstError(v, ErrorOf(BadValue, "the index of SORT is outside its array"))
			return operand{value: failed}
		}
		by = append(by, sortField{r, index, a.direction(orders.values[i%len(orders.values)])})
	}
	return a.sort(r, by)
}

// sortedBy is SORTBY(array, by, order, by, order, ...).
func sortedBy(a args) operand {
	all := a.arrays()
	var by []sortField
	for i := 1; i < len(all); i += 2 {
		keys, ok := alongside(all[0], all[i])
		if !ok || i > 1 && keys.across != by[0].across {
			failed, _ := firstError(a.value(0), a.value(i), ErrorOf(BadValue, "SORTBY needs one value for each row, or one for each column"))
			return operand{value: failed}
		}
		order := NumberOf(1)
		if a.given(i + 1) {
			order = a.single(operand{array: all[i+1]})
		}
		by = append(by, sortField{keys, 0, a.direction(order)})
	}
	return a.sort(records{all[0], by[0].across}, by)
}

func (a args) arrayOr(i int, absent Value) *array {
	if !a.given(i) {
		return a.arrayOf(operand{value: absent})
	}
	return a.arrayOf(a.operands[i])
}

// maxSortFields bounds the time that a comparison can take.
const maxSortFields = 128

// sort keeps equal records in their order, and puts blanks last in either direction.
func (e *evaluator) sort(r records, by []sortField) operand {
	if len(by) > maxSortFields {
		return operand{value: Unsupported(BadValue, "there are too many things to sort by")}
	}
	n := r.distinct()
	for _, f := range by {
		if f.direction.Kind == Error {
			return operand{value: f.direction}
		}
		n = max(n, f.distinct())
		for i := range f.distinct() {
			if v := f.field(i, f.index); v.Is(Amount) {
				return operand{value: Unsupported(BadValue, "an amount would be sorted as text: "+whyNoNumber(v.Text))}
			}
		}
	}
	picks := make([]int, n)
	for i := range picks {
		picks[i] = i
	}
	slices.SortFunc(picks, func(i, j int) int {
		e.work++
		for _, f := range by {
			if c := f.compare(i, j); c != 0 {
				return c
			}
		}
		return cmp.Compare(i, j)
	})
	return e.pickAmong(r, n, picks)
}

func (f sortField) compare(i, j int) int {
	x, y := f.field(i, f.index), f.field(j, f.index)
	if x.Kind == Empty || y.Kind == Empty {
		return order(x, y)
	}
	return order(x, y) * count(f.direction.Number)
}
