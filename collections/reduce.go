package collections

import (
	"math"
	"reflect"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
	"github.com/cells/cells/internal/site"
)

// A Number is what [Sum] and [SumBy] can add.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr | ~float32 | ~float64
}

func isFloat[N Number]() bool { return N(1)/2 != 0 }

func toNumber[N Number](n N) core.Number {
	if isFloat[N]() {
		return math.Float64bits(float64(n))
	}
	return core.Number(n)
}

func fromNumber[N Number](n core.Number) N {
	if isFloat[N]() {
		return N(math.Float64frombits(n))
	}
	return N(n)
}

func numbersOf[N Number]() core.Numbers {
	numbers := core.Numbers{
		Read: func(b box.Box) core.Number { return toNumber(box.Get[N](b)) },
		Box:  func(n core.Number) box.Box { return box.Of(fromNumber[N](n)) },
	}
	if isFloat[N]() {
		numbers.FloatBits = reflect.TypeFor[N]().Bits()
	}
	return numbers
}

// Count returns a cell with the number of keys in m. To count some, [Filter] first.
func Count[K comparable, V any](s cells.Scope, m Source[K, V]) cells.Cell[int] {
	return count(s, coreOf(m, "Count"))
}

func count(s cells.Scope, v *core.View) cells.Cell[int] {
	return cells.NewRule(s, v.Len, cells.StandsFor("Count", site.Here(nil)))
}

// Sum returns a cell with the sum of the values of m. A change costs O(1).
//
// Integers wrap as they do in Go. A sum of floats is kept exactly and rounded
// once, so it does not drift, and it recovers when a NaN or an infinity is removed.
func Sum[K comparable, V Number](s cells.Scope, m Source[K, V]) cells.Cell[V] {
	sum := core.NewSum(coreOf(m, "Sum"), numbersOf[V]())
	next := func(last V) V { return fromNumber[V](sum.Next(toNumber(last))) }
	return cells.NewRuleFrom(s, 0, next, cells.StandsFor("Sum", site.Here(nil)))
}

// Reduce returns a cell with the values of m combined in order, or empty if m has none.
// If m has no order of its own (see the package's doc), that is the order of its keys.
//
// It suits operations with no inverse, such as max. A change costs O(log n) calls of
// combine, which must be associative. What it reads does not become a source.
func Reduce[K comparable, V any](s cells.Scope, m Source[K, V], empty V, combine func(a, b V) V) cells.Cell[V] {
	reduction := core.NewReduction(coreOf(m, "Reduce"), boxing(combine))
	return cells.NewRuleFrom(s, empty, func(V) V {
		if total := reduction.Next(); total != nil {
			return box.Get[V](total)
		}
		return empty
	}, cells.StandsFor("Reduce", site.Here(combine)))
}

// SumBy returns a view with the sum of each group that has members. fn gives an entry's group and
// what it adds there: 1, to count. It runs as the function of [MapValues] does.
//
// It adds as [Sum] does, and a change costs O(1). The result has no order of its own: see the package's doc.
func SumBy[K, G comparable, V any, N Number](s cells.Scope, m Source[K, V], fn func(K, V) (G, N)) *View[G, N] {
	var group G
	each := func(key, value box.Box) (box.Box, core.Number) {
		var amount N
		group, amount = fn(box.Get[K](key), box.Get[V](value))
		return box.Box(&group), toNumber(amount)
	}
	return wrap[G, N](core.SumBy(s, role("SumBy", fn), coreOf(m, "SumBy"), typesOf[G, N](), numbersOf[N](), each))
}

// ReduceBy is [SumBy] for any operation, such as max, or adding structs of totals. It combines the
// values of a group as [Reduce] does, so a change costs O(log n) calls of combine for a group of n.
func ReduceBy[K, G comparable, V, W any](
	s cells.Scope, m Source[K, V], fn func(K, V) (G, W), combine func(a, b W) W,
) *View[G, W] {
	each := func(key, value box.Box, yield func(group, result box.Box)) {
		group, result := fn(box.Get[K](key), box.Get[V](value))
		yield(box.Of(group), box.Of(result))
	}
	return wrap[G, W](core.FlatMap(s, role("ReduceBy", fn), coreOf(m, "ReduceBy"), typesOf[G, W](), each, boxing(combine)))
}
