package store_test

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/store"
)

// This file has the promise that a program keeps the members of a stored struct that it does not know.

type (
	oldGuest struct{ ID, Visits int }
	newGuest struct{ ID, Visits, Secret int }
)

type club[G any] struct {
	cells.Component `json:"-"`

	Host   *cells.Value[G]
	ByName *collections.Map[string, G]
	Line   *collections.List[G]
	Party  *cells.Value[[]G]

	t    *testing.T
	db   *store.DB
	link *link
}

func openClub[G any](t *testing.T, s *server) *club[G] {
	t.Helper()
	c := build(cells.Build(cellstest.New(t), func(c *club[G]) {
		c.Host, c.ByName = cells.NewValue(c, *new(G)), collections.NewMap[string, G](c, nil)
		c.Line, c.Party = collections.NewList[G](c), cells.NewValue[[]G](c, nil)
	}))
	c.t, c.link = t, &link{server: s}
	c.db = openOn(t, c.link, c)
	return c
}

func (c *club[G]) try(fn func()) error {
	return c.db.Update(c.t.Context(), func() error { fn(); return nil })
}

func (c *club[G]) do(fn func()) {
	c.t.Helper()
	require.NoError(c.t, c.try(fn))
}

// line catches up first.
func (c *club[G]) line() (guests []G) {
	require.NoError(c.t, c.db.Sync(c.t.Context()))
	for _, g := range c.Line.All() {
		guests = append(guests, g)
	}
	return guests
}

func TestAnOlderProgramKeepsTheMembersThatItLacks(t *testing.T) {
	s := newServer()
	newer, follower := openClub[newGuest](t, s), openClub[oldGuest](t, s)
	newer.do(func() {
		newer.Host.Set(newGuest{1, 0, 7})
		newer.ByName.Set("ada", newGuest{1, 0, 7})
		newer.Line.Append(newGuest{1, 0, 7})
		newer.Party.Set([]newGuest{{1, 0, 7}})
	})
	for visits, older := range []*club[oldGuest]{follower, openClub[oldGuest](t, s), follower} {
		guest, want := oldGuest{1, visits + 1}, newGuest{1, visits + 1, 7}
		older.do(func() {
			older.Host.Set(guest)
			older.ByName.Set("ada", guest)
			older.Line.SetAt(0, guest)
			older.Party.Set([]oldGuest{guest})
		})
		line := newer.line()
		ada, _ := newer.ByName.Get("ada")
		assert.Equal(t, []newGuest{want, want, want, want}, []newGuest{line[0], ada, newer.Host.Get(), newer.Party.Get()[0]})
	}

	newer.do(func() { newer.Host.Set(newGuest{1, 3, 8}) }) // no change that the follower can see
	follower.do(func() { follower.Host.Set(oldGuest{2, 0}) })
	assert.JSONEq(t, `{"ID":2,"Visits":0,"Secret":8}`, s.texts()["state/Host"])
}

func TestUnknownMembersGoWithTheirEntryUnlessThatIsUndone(t *testing.T) {
	s, full := newServer(), errors.New("the disk is full")
	newer, older := openClub[newGuest](t, s), openClub[oldGuest](t, s)
	newer.do(func() { newer.ByName.Set("ada", newGuest{1, 0, 7}) })
	older.line()

	older.link.around = func(func() (store.Mark, error)) (store.Mark, error) { return store.Mark{}, full }
	require.ErrorIs(t, older.try(func() { older.ByName.Delete("ada") }), full)
	// This replica takes a change part of the way, and then rejects it.
	cells.NewConstraint(older, func() error { return map[bool]error{true: full}[older.Host.Get().ID == 9] })
	newer.do(func() { newer.ByName.Delete("ada"); newer.Host.Set(newGuest{ID: 9}) })
	require.ErrorIs(t, older.db.Sync(t.Context()), store.ErrRejected)
	newer.do(func() { newer.ByName.Set("ada", newGuest{1, 0, 7}); newer.Host.Set(newGuest{}) })

	older.do(func() { older.ByName.Set("ada", oldGuest{1, 1}) })
	assert.Contains(t, s.texts()["state/ByName/ada"], `"Secret":7`)
	older.do(func() { older.ByName.Delete("ada") })
	older.do(func() { older.ByName.Set("ada", oldGuest{1, 1}) })
	assert.NotContains(t, s.texts()["state/ByName/ada"], "Secret")
}

func TestASharedCommitThatFailsLeavesTheUnknownMembers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, full := newServer(), errors.New("the disk is full")
		newer := openClub[newGuest](t, s)
		newer.do(func() { newer.ByName.Set("ada", newGuest{1, 0, 7}) })
		older := openClub[oldGuest](t, s)
		var waiting sync.WaitGroup
		older.link.around = func(write writeFunc) (store.Mark, error) {
			// The delete is played for the next update to see, and then undone.
			waiting.Go(func() { assert.ErrorIs(t, older.try(func() { older.ByName.Delete("ada") }), full) })
			synctest.Wait()
			waiting.Go(func() { _ = older.try(func() {}) })
			synctest.Wait()
			older.link.around = func(writeFunc) (store.Mark, error) { return store.Mark{}, full }
			return write()
		}
		older.do(func() { older.Host.Set(oldGuest{ID: 1}) })
		waiting.Wait()
		synctest.Wait()
		older.do(func() { older.ByName.Set("ada", oldGuest{1, 1}) })
		assert.Contains(t, s.texts()["state/ByName/ada"], `"Visits":1,"Secret":7`)
	})
}

func TestUnknownMembersFollowTheItemsOfAList(t *testing.T) {
	for seed := range uint64(5) {
		s, r := newServer(), rand.New(rand.NewPCG(seed, 0))
		newer, older := openClub[newGuest](t, s), openClub[oldGuest](t, s)
		var want []newGuest
		for id := 1; id <= 30; id++ {
			want = append(want, newGuest{id, 0, id})
		}
		newer.do(func() { newer.Line.Append(want...) })
		older.line()
		for id := 100; id < 200; id++ {
			i, j := r.IntN(len(want)), r.IntN(len(want)-1)
			switch line := older.Line; r.IntN(7) {
			case 0:
				older.do(func() { line.Delete(i) })
				older.do(func() { line.Append(oldGuest{ID: id}) })
				want = append(slices.Delete(want, i, i+1), newGuest{ID: id})
			case 1:
				older.do(func() { g := line.At(i); line.Delete(i); line.Insert(j, g) })
				g := want[i]
				want = slices.Insert(slices.Delete(want, i, i+1), j, g)
			case 2:
				older.do(func() { a, b := line.At(i), line.At(j); line.SetAt(i, b); line.SetAt(j, a) })
				want[i], want[j] = want[j], want[i]
			case 3:
				older.do(func() { line.SortFunc(func(a, b oldGuest) int { return cmp.Compare(a.ID, b.ID) }) })
				slices.SortStableFunc(want, func(a, b newGuest) int { return cmp.Compare(a.ID, b.ID) })
			case 4:
				older.do(line.Reverse)
				slices.Reverse(want)
			case 5:
				older.do(func() { line.SetAt(i, oldGuest{want[i].ID, id}); line.Insert(j, oldGuest{ID: id}) })
				want[i].Visits = id
				want = slices.Insert(want, j, newGuest{ID: id})
			case 6: // the room at one place runs out, so the neighbours get new labels
				for visits := range 30 {
					older.do(func() { line.Insert(i, oldGuest{id, visits}) })
					want = slices.Insert(want, i, newGuest{id, visits, 0})
				}
				older.do(func() {
					for range 29 {
						line.Delete(i)
					}
				})
				want = slices.Delete(want, i, i+29)
			}
			require.Equal(t, want, newer.line(), "seed %d, step %d", seed, id)
		}
	}
}

func TestAnUpdateThatMightLoseUnknownMembersIsRefused(t *testing.T) {
	s := newServer()
	newer, older := openClub[newGuest](t, s), openClub[oldGuest](t, s)
	guests := []newGuest{{1, 0, 7}, {1, 0, 8}, {2, 0, 9}}
	newer.do(func() { newer.Line.Append(guests...); newer.Party.Set(guests) })
	before := s.texts()
	for want, edit := range map[string]func(){
		"cannot save Line: an item with stored members": func() { older.Line.Delete(2); older.Line.Insert(0, oldGuest{2, 1}) },
		"cannot save Line: some items differ only":      older.Line.Reverse,
		"cannot save Party: some items differ only":     func() { older.Party.Set(older.Party.Get()[1:]) },
	} {
		older.line()
		require.ErrorContains(t, older.try(edit), want)
	}
	assert.Equal(t, before, s.texts())
	older.do(func() { older.Line.Delete(0) }) // a list knows which twin that is
	assert.Equal(t, guests[1:], newer.line())
}
