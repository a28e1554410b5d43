package contract

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

// changes reports whether setting a cell from a to b runs its reader.
func changes[T any](t *testing.T, a, b T, opts ...cells.Option) bool {
	t.Helper()
	g := newGraph(t)
	x := cells.NewValue(g, a, opts...)
	seen := watch(g, x)
	require.NoError(t, x.TrySet(b))
	return len(seen.take()) > 0
}

type account struct{ id, visits int }

func (a *account) Equal(b *account) bool { return a.id == b.id }

type identified interface{ Equal(identified) bool }

type ticket struct{ id int }

func (a *ticket) Equal(b identified) bool { return a.id == b.(*ticket).id }

func TestE1_TheTestForAChange(t *testing.T) {
	type point struct {
		x    [2]float32
		name string
	}
	type boxed struct{ v any }
	nan, noon := math.NaN(), time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	nans := [2]float32{1, float32(nan)}

	assert.False(t, changes(t, "a", "A", cells.Equal(strings.EqualFold)))
	assert.True(t, changes(t, noon, noon, cells.Equal(func(_, _ time.Time) bool { return false })))
	assert.False(t, changes(t, noon, noon.In(time.FixedZone("", 3600))))
	assert.False(t, changes(t, &account{1, 1}, &account{1, 2}))
	assert.False(t, changes[identified](t, &ticket{1}, &ticket{1}))
	assert.True(t, changes(t, new(int), new(int)))

	assert.False(t, changes(t, nan, nan))
	assert.False(t, changes(t, 0, math.Copysign(0, -1)))
	assert.False(t, changes(t, complex(nan, 1), complex(nan, 1)))
	assert.False(t, changes(t, point{nans, "a"}, point{nans, "a"}))
	assert.True(t, changes(t, point{nans, "a"}, point{nans, "b"}))
	assert.False(t, changes(t, boxed{nan}, boxed{nan}))
	assert.True(t, changes[any](t, 1, int64(1)))

	assert.True(t, changes(t, []int{1}, []int{1}))
	assert.True(t, changes[func()](t, nil, nil))
	assert.True(t, changes(t, boxed{boxed{[]int{}}}, boxed{boxed{[]int{}}}))
	assert.True(t, changes(t, &account{}, nil))
	assert.True(t, changes(t, nil, &account{}))
	assert.False(t, changes[*account](t, nil, nil))
	assert.True(t, changes[identified](t, &ticket{}, (*ticket)(nil)))
	assert.True(t, changes[identified](t, nil, &ticket{}))
}

func TestE1_NaNSetTwiceDoesNothing(t *testing.T) {
	type sample struct{ v float64 }
	g := newGraph(t)
	bare, boxed := cells.NewValue(g, 0.0), cells.NewValue(g, sample{})
	seenBare, seenBoxed := watch(g, bare), watch(g, boxed)
	for range 2 {
		update(t, g, func() { bare.Set(math.NaN()); bare.Set(math.NaN()) })
		boxed.Set(sample{math.NaN()})
	}
	assert.Len(t, seenBare.take(), 1)
	assert.Len(t, seenBoxed.take(), 1)
}

func TestE1_ValuesThatBreakNaiveEqualityDoNotPanic(t *testing.T) {
	type tagged struct{ Tags []string }
	assert.True(t, changes[any](t, tagged{}, tagged{}))
	assert.True(t, changes(t, [1]any{tagged{}}, [1]any{tagged{}}))
	assert.True(t, changes(t, &account{}, nil))
}

func TestE2_ConflictsAndFiringsLookInsideLists(t *testing.T) {
	g := newGraph(t)
	list := cells.NewValue[[]int](g, nil)
	update(t, g, func() { list.Set([]int{1}); list.Set([]int{1}) })
	require.ErrorIs(t, try(g, func() { list.Set([]int{1}); list.Set([]int{2}) }), cells.ErrConflict)

	pointer := cells.NewValue[*int](g, nil)
	require.ErrorIs(t, try(g, func() { pointer.Set(new(int)); pointer.Set(new(int)) }), cells.ErrConflict)

	batch := cells.NewReceiver[[]int](g, nil)
	seen := watch(g, batch)
	batch.Set(nil)
	batch.Set([]int{1})
	assert.Equal(t, [][]int{{1}, nil}, seen.take())
}
