package collections

import (
	"math"
	"math/big"
	"reflect"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// A Number is what [Sum] can add.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr | ~float32 | ~float64
}

// Count returns a cell with the number of keys in m. To count some, [Filter] first.
func Count[K comparable, V any](s cells.Scope, m Source[K, V]) cells.Cell[int] {
	return cells.NewRule(s, viewOf(m, "Count").Len, cells.StandsFor("Count", nil))
}

// Sum returns a cell with the sum of the values of m. A change costs O(1).
//
// Integers wrap as they do in Go. A sum of floats is kept exactly and rounded
// once, so it does not drift, and it recovers when a NaN or an infinity is removed.
func Sum[K comparable, V Number](s cells.Scope, m Source[K, V]) cells.Cell[V] {
	t, role := &total[K, V]{source: viewOf(m, "Sum")}, cells.StandsFor("Sum", nil)
	if !reflect.Zero(reflect.TypeFor[V]()).CanFloat() {
		return cells.NewRuleFrom(s, 0, func(sum V) V {
			t.eachValue(func(old, value V) { sum += value - old })
			return sum
		}, role)
	}
	exact, bits := new(exactSum), reflect.TypeFor[V]().Bits()
	return cells.NewRuleFrom(s, 0, func(V) V {
		assign(access.Graph(s), &exact, exact.clone())
		t.eachValue(func(old, value V) {
			exact.add(float64(old), -1)
			exact.add(float64(value), +1)
		})
		return V(exact.round(bits))
	}, role)
}

// eachValue calls fn for each value that has changed. An absent key has the zero value.
func (t *total[K, V]) eachValue(fn func(old, value V)) {
	t.update(func(slots []slot) {
		for _, i := range slots {
			fn(*new(V), t.source.rows[i].value)
		}
	}, func(changes []change[K, V]) {
		for i := range changes {
			if c := &changes[i]; c.revalued {
				fn(c.was.value, c.now.value)
			}
		}
	})
}

// An exactSum counts the values that have no inverse, and adds the others.
type exactSum struct {
	finite           big.Float
	nans, ups, downs int
}

// exactBits is room for any sum of float64s: 2,098 bits from the least to the
// greatest, and the carries of 2^64 additions.
const exactBits = 2098 + 64

func (s *exactSum) clone() *exactSum {
	c := &exactSum{nans: s.nans, ups: s.ups, downs: s.downs}
	c.finite.SetPrec(exactBits).Set(&s.finite)
	return c
}

func (s *exactSum) add(v float64, times int) {
	switch {
	case math.IsNaN(v):
		s.nans += times
	case math.IsInf(v, 1):
		s.ups += times
	case math.IsInf(v, -1):
		s.downs += times
	case v != 0:
		s.finite.Add(&s.finite, big.NewFloat(v*float64(times)))
	}
}

func (s *exactSum) round(bits int) float64 {
	switch {
	case s.nans > 0 || s.ups > 0 && s.downs > 0:
		return math.NaN()
	case s.ups > 0:
		return math.Inf(1)
	case s.downs > 0:
		return math.Inf(-1)
	case bits == 32:
		v, _ := s.finite.Float32()
		return float64(v)
	}
	v, _ := s.finite.Float64()
	return v
}

// Reduce returns a cell with the values of m combined in order, or empty if m has none.
// If m has no order of its own (see the package's doc), that is the order of its keys.
//
// It suits operations with no inverse, such as max. A change costs O(log n) calls of
// combine, which must be associative. What it reads does not become a source.
func Reduce[K comparable, V any](s cells.Scope, m Source[K, V], empty V, combine func(a, b V) V) cells.Cell[V] {
	g, t := s.Graph(), &total[K, V]{source: viewOf(m, "Reduce")}
	ts := trees[K, V]{turnsOf(t.source), combine}
	var root *tree[K, V]
	return cells.NewRuleFrom(s, empty, func(V) V {
		next := root
		t.update(func(slots []slot) {
			g.Untracked(func() { next = plant(ts, t.source.rows, slots) })
		}, func(changes []change[K, V]) {
			g.Untracked(func() { next = apply(ts, next, changes) })
		})
		if assign(t.source.graph, &root, next); root == nil {
			return empty
		}
		return root.total
	}, cells.StandsFor("Reduce", combine))
}

// plant returns the tree of the rows in some slots, which are in the order of their view.
func plant[K comparable, V any](ts trees[K, V], rows []row[K, V], slots []slot) *tree[K, V] {
	if ts.byKey {
		slots = slices.Clone(slots)
		slices.SortFunc(slots, func(i, j slot) int {
			return ts.compare(turn[K]{&rows[i].key, rows[i].order}, turn[K]{&rows[j].key, rows[j].order})
		})
	}
	return ts.of(len(slots), func(n int) (turn[K], V) {
		r := &rows[slots[n]]
		return ts.turn(r.key, r.order), r.value
	})
}

// apply returns t after the changes of one pulse. Two entries may have swapped positions, so all go before any comes.
func apply[K comparable, V any](ts trees[K, V], t *tree[K, V], changes []change[K, V]) *tree[K, V] {
	for i := range changes {
		if c := &changes[i]; c.was.present() && c.was.order != c.now.order {
			t = ts.remove(t, ts.turn(c.key, c.was.order))
		}
	}
	for i := range changes {
		if c := &changes[i]; c.now.present() {
			t = ts.put(t, ts.turn(c.key, c.now.order), c.now.value)
		}
	}
	return t
}
