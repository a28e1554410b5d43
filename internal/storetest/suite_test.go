package storetest

import (
	"errors"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/storetest"
)

func TestEachBackendPassesTheSuite(t *testing.T) {
	for _, b := range backends {
		t.Run(b.name, func(t *testing.T) {
			storetest.Run(t, func(t *testing.T) func() (store.Backend, error) { //nolint:thelper // it is the test
				p := b.place(t)
				return func() (store.Backend, error) { return p.dial(t), nil }
			})
		})
	}
}

// reopen checks that a restart gives the same state.
func reopen(t *testing.T, p place, r replica) replica {
	t.Helper()
	want := r.text()
	require.NoError(t, r.db.Close())
	again := open(t, p.dial(t))
	require.Equal(t, want, again.text())
	return again
}

func TestStateOfEveryKindOutlivesTheProcess(t *testing.T) {
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		r := open(t, p.dial(t))
		r.do(func() {
			r.count()
			r.Seats.Set(9, "ada")
			r.Seats.Set(1, "bob")
			r.Log.Append(1, 2, 3)
			r.Guests.Add("ada", "ada/", "bob")
			tab, _ := r.Tabs.Get("ada")
			tab.Set("wine", 7)
		})
		r = reopen(t, p, r)
		r.do(func() {
			r.Guests.Remove("ada", "bob")
			r.Guests.Add("ada") // so its rows are both cleared and set
			r.Log.Delete(1)
		})
		assert.Equal(t, `{"Count":1,"Seats":{"9":"ada","1":"bob"},"Log":[1,3],"Guests":["ada/","ada"],"Tabs":{"ada/":{"entry":5},"ada":{"entry":5}}}`,
			reopen(t, p, r).text())
	})
}

func TestARefusedUpdateIsNotStored(t *testing.T) {
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		r := open(t, p.dial(t))
		require.ErrorIs(t, r.try(long, func() { r.Log.Append(1); r.Count.Set(-1) }), errNegative)
		require.ErrorIs(t, r.Count.TrySet(1), store.ErrBypass)
		assert.Zero(t, reopen(t, p, r).Log.Len())
	})
}

func TestAnUpdatePastALimitIsRefusedWhole(t *testing.T) {
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		if p.Postgres != "" {
			t.Skip("it takes keys of any length")
		}
		r := open(t, p.dial(t))
		for _, size := range []int{400 << 10, 3 << 20} { // past the limit of etcd's server, and of its client
			require.ErrorIs(t, r.try(long, func() { r.count(); r.Guests.Add(strings.Repeat("x", size)) }), store.ErrTooLarge)
		}
		r.do(r.count)
		assert.Equal(t, 1, reopen(t, p, r).Count.Get())
	})
}

func TestALaterVersionAddsAndRemovesFields(t *testing.T) {
	type later struct {
		cells.Component
		Count, Price *cells.Value[int]
	}
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		r := open(t, p.dial(t))
		r.do(func() { r.count(); r.Log.Append(7) })
		require.NoError(t, r.db.Close())
		for _, price := range []int{20, 30} {
			l, err := cells.Build(cells.New(), func(l *later) { l.Count, l.Price = cells.NewValue(l, 0), cells.NewValue(l, price) })
			require.NoError(t, err)
			db, err := store.Open(t.Context(), p.dial(t), l)
			require.NoError(t, err)
			assert.Equal(t, []int{1, 20}, []int{l.Count.Get(), l.Price.Get()})
			require.NoError(t, db.Close())
		}
		assert.Equal(t, 7, open(t, p.dial(t)).Log.At(0))
	})
}

func TestStateThatAConstraintRejectsIsLeftAsItIs(t *testing.T) {
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		r, strict, full := open(t, p.dial(t)), newHall(), errors.New("full")
		r.do(r.count)
		require.NoError(t, r.db.Close())
		cells.NewConstraint(strict, func() error { return map[int]error{1: full}[strict.Count.Get()] })
		_, err := store.Open(t.Context(), p.dial(t), strict)
		require.ErrorIs(t, err, store.ErrRejected)
		require.ErrorIs(t, err, full)
		assert.Equal(t, 1, open(t, p.dial(t)).Count.Get())
	})
}

func TestALaterFormIsRefused(t *testing.T) {
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		backend := p.dial(t)
		_, err := backend.Write(t.Context(), store.Change{Mark: store.Mark{ID: "x"}, Rows: []store.Row{{Key: "format", Value: []byte("cells 2")}}})
		require.NoError(t, err)
		_, err = store.Open(t.Context(), backend, newHall())
		require.ErrorIs(t, err, store.ErrFormat)
	})
}
