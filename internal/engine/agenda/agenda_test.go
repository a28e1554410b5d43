package agenda

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/node"
	"github.com/cells/cells/internal/nodetest"
)

func waiter(id uint64, flags node.Flags) *node.Reader {
	r := new(node.Reader)
	r.SetNumber(id)
	r.Set(flags)
	return r
}

func TestTheAgendaHasEachActionOnceAndTheOldestFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, gap := range []uint64{1, 1000} { // near ones are placed, and far ones compared
		var a Agenda
		for _, i := range random.Perm(100) {
			r := waiter(gap*uint64(i+1), node.Action)
			a.Wait(r)
			a.Wait(r)
		}
		a.BeginRound()
		require.Len(t, a.actions, 100)
		assert.True(t, slices.IsSorted(nodetest.IDs(a.actions...)))
	}
}

func TestTheAgendaLeavesActionsThatAreWokenLaterForTheNextRound(t *testing.T) {
	var a Agenda
	wake := func(id uint64) { a.Wait(waiter(id, node.Action)) }
	wake(4)
	wake(3)
	a.BeginRound()
	wake(2)
	wake(1)
	a.next = a.end
	a.BeginRound()
	assert.Equal(t, []uint64{3, 4, 1, 2}, nodetest.IDs(a.actions...))
}

func TestTheAgendaCancelsWhatUndoneWorkHadWoken(t *testing.T) {
	var a Agenda
	readers := []*node.Reader{waiter(1, node.Action|node.Dirty), waiter(2, node.Action|node.Dirty), waiter(3, node.Constraint|node.Dirty)}
	for _, r := range readers {
		a.Wait(r)
	}
	require.Len(t, a.constraints, 1)
	a.Cancel(1)
	const mask = node.Dirty | node.Queued
	assert.Equal(t, readers[:1], a.actions)
	assert.Empty(t, a.constraints)
	assert.Equal(t, []node.Flags{node.Dirty | node.Queued, 0, 0}, []node.Flags{readers[0].Among(mask), readers[1].Among(mask), readers[2].Among(mask)})
}
