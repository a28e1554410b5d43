package store_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/store"
)

// This file has the promise that every replica holds what was stored, and that nothing is lost with a nil error.

type crate struct{ Qty []int }

// A depot holds values that can be edited in place, or that JSON does not give back as they were.
type depot struct {
	cells.Component `json:"-"`

	One    *cells.Value[crate]
	Ptr    *cells.Value[*crate]
	ByName *collections.Map[string, crate]
	Row    *collections.List[crate]
	Any    *cells.Value[any]
	Start  *cells.Value[time.Time]
	Times  *collections.Map[string, time.Time]

	total cells.Cell[int]
	zones cells.Cell[string]
}

func openDepot(t *testing.T, s *server) (*depot, *link, func(func()) error) {
	t.Helper()
	d := build(cells.Build(cellstest.New(t), func(d *depot) {
		d.One, d.Ptr = cells.NewValue(d, crate{[]int{1}}), cells.NewValue(d, &crate{[]int{1}})
		d.ByName, d.Row = collections.NewMap(d, map[string]crate{"a": {[]int{1}}}), collections.NewList(d, crate{[]int{1}})
		d.Any, d.Start, d.Times = cells.NewValue[any](d, nil), cells.NewValue(d, time.Time{}), collections.NewMap[string, time.Time](d, nil)
		d.total = cells.NewRule(d, func() int {
			a, _ := d.ByName.Get("a")
			return d.One.Get().Qty[0] + d.Ptr.Get().Qty[0] + a.Qty[0] + d.Row.At(0).Qty[0]
		})
		// These two would keep a time in its old zone, as that is Equal.
		start := cells.NewRule(d, d.Start.Get)
		times := collections.Filter(d, d.Times, func(string, time.Time) bool { return true })
		d.zones = cells.NewRule(d, func() string {
			a, _ := times.Get("a")
			return start.Get().Format("15 MST, ") + a.Format("15 MST")
		})
	}))
	l := &link{server: s}
	db := openOn(t, l, d)
	return d, l, func(fn func()) error { return db.Update(t.Context(), func() error { fn(); return nil }) }
}

var editsInPlace = map[string]func(*depot){
	"a value": func(d *depot) { c := d.One.Get(); c.Qty[0]++; d.One.Set(c) },
	"a map":   func(d *depot) { c, _ := d.ByName.Get("a"); c.Qty[0]++; d.ByName.Set("a", c) },
	"a list":  func(d *depot) { c := d.Row.At(0); c.Qty[0]++; d.Row.SetAt(0, c) },
	"a copy":  func(d *depot) { c := d.Ptr.Get(); c.Qty[0]++; d.Ptr.Set(&crate{[]int{c.Qty[0]}}) },
}

func TestAValueThatIsEditedInPlaceAndSetIsStored(t *testing.T) {
	for name, edit := range editsInPlace {
		s := newServer()
		d, _, update := openDepot(t, s)
		require.NoError(t, update(func() { edit(d) }), name)
		again, _, _ := openDepot(t, s)
		assert.Equal(t, []int{5, 5}, []int{d.total.Get(), again.total.Get()}, name)
	}
}

func TestAnEditInPlaceIsTakenBackIfItsUpdateFailsOrRunsAgain(t *testing.T) {
	for name, edit := range editsInPlace {
		s, full := newServer(), errors.New("the disk is full")
		d, l, update := openDepot(t, s)
		other, _, updateOther := openDepot(t, s)
		l.around = func(func() (store.Mark, error)) (store.Mark, error) { return store.Mark{}, full }
		require.ErrorIs(t, update(func() { edit(d) }), full, name)
		assert.Panics(t, func() { _ = update(func() { edit(d); panic("oops") }) }, name)
		l.around = func(write func() (store.Mark, error)) (store.Mark, error) {
			require.NoError(t, updateOther(func() { other.Any.Set("first") }))
			return write()
		}
		require.NoError(t, update(func() { edit(d) }), name)
		again, _, _ := openDepot(t, s)
		assert.Equal(t, []int{5, 5}, []int{d.total.Get(), again.total.Get()}, name)
	}
}

func TestAnEditInPlaceThatNoRuleCouldSeeFailsTheUpdate(t *testing.T) {
	d, _, update := openDepot(t, newServer())
	always := func(_, _ crate) bool { return true }
	d.ByName.SetEqual(func(a, b crate) bool { return a.Qty[0] == b.Qty[0] })
	d.Row.SetEqual(always)
	for want, edit := range map[string]func(){
		"Ptr: it was edited in place":           func() { c := d.Ptr.Get(); c.Qty[0]++; d.Ptr.Set(c) },
		"ByName: key a: it was edited in place": func() { editsInPlace["a map"](d) },
		"Row: index 0: it was edited in place":  func() { editsInPlace["a list"](d) },
	} {
		require.ErrorContains(t, update(edit), want)
	}
	a, _ := d.ByName.Get("a")
	assert.Equal(t, []int{1, 1, 1}, []int{d.Ptr.Get().Qty[0], a.Qty[0], d.Row.At(0).Qty[0]})
	require.NoError(t, update(func() { d.Ptr.Set(d.Ptr.Get()); d.ByName.Set("a", a); d.Row.SetAt(0, d.Row.At(0)) }), "with no edit")
}

func TestTheWriterHoldsWhatTheOthersHoldEvenWhereEqualSeesNoDifference(t *testing.T) {
	s := newServer()
	d, _, update := openDepot(t, s)
	other, _, updateOther := openDepot(t, s)
	noon := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC)
	for want, at := range map[string]time.Time{
		"21 +0900, 21 +0900": noon.In(time.FixedZone("JST", 9*3600)),
		"07 -0500, 07 -0500": noon.In(time.FixedZone("EST", -5*3600)),
	} {
		require.NoError(t, update(func() {
			for _, to := range []time.Time{{}, at} { // so that the second is a change
				d.Start.Set(to)
				d.Times.Set("a", to)
			}
		}))
		require.NoError(t, updateOther(func() {}))
		assert.Equal(t, []string{want, want}, []string{d.zones.Get(), other.zones.Get()})
	}
}

func TestConstraintsJudgeWhatWillBeStored(t *testing.T) {
	d, _, update := openDepot(t, newServer())
	require.NoError(t, update(func() { d.Any.Set(7) }))
	assert.IsType(t, 0.0, d.Any.Get())
	cells.NewConstraint(d, func() error { return map[bool]error{true: errStock}[d.Any.Get() == 8.0] })
	require.ErrorIs(t, update(func() { d.Any.Set(8) }), errStock)
	require.ErrorContains(t, update(func() { d.Any.Set([]any{1<<30 + 1, int64(1<<53 + 1)}) }), "cannot save Any: [1] is 9007199254740993")
}
