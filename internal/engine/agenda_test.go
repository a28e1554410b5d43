package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheAgendaHasEachActionOnceAndTheOldestFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, gap := range []uint64{1, 1000} { // near ones are placed, and far ones compared
		var a agenda
		for _, i := range random.Perm(100) {
			r := &Reader{Cell: Cell{id: gap * uint64(i+1), flags: Action}}
			a.wait(r)
			a.wait(r)
		}
		a.beginRound()
		require.Len(t, a.actions, 100)
		assert.True(t, slices.IsSorted(ids(a.actions)))
	}
}

func TestTheAgendaLeavesActionsThatAreWokenLaterForTheNextRound(t *testing.T) {
	var a agenda
	wake := func(id uint64) { a.wait(&Reader{Cell: Cell{id: id, flags: Action}}) }
	wake(4)
	wake(3)
	a.beginRound()
	wake(2)
	wake(1)
	a.next = a.end
	a.beginRound()
	assert.Equal(t, []uint64{3, 4, 1, 2}, ids(a.actions))
}

func TestTheAgendaCancelsWhatUndoneWorkHadWoken(t *testing.T) {
	var a agenda
	readers := []*Reader{{Cell: Cell{flags: Action | dirty}}, {Cell: Cell{flags: Action | dirty}}, {Cell: Cell{flags: Constraint | dirty}}}
	for _, r := range readers {
		a.wait(r)
	}
	require.Len(t, a.constraints, 1)
	a.cancel(1)
	assert.Equal(t, readers[:1], a.actions)
	assert.Empty(t, a.constraints)
	assert.Equal(t, []Flags{Action | dirty | queued, Action, Constraint}, []Flags{readers[0].flags, readers[1].flags, readers[2].flags})
}
