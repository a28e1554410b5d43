package store_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/store"
)

// A council is what the coordinators of one server share.
type council struct{ lead chan struct{} }

// A member is a link that is a store.Coordinator.
type member struct {
	*link
	council  council
	reserved bool
	rival    func() // gets in before each Write, unless it is reserved
}

func (m *member) Reserve(context.Context) (func(), error) {
	m.reserved = true
	return func() { m.reserved = false }, nil
}

func (m *member) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	if m.rival != nil && !m.reserved {
		m.rival()
	}
	return m.link.Write(ctx, c)
}

func (m *member) Lead(ctx context.Context, serve func(context.Context)) error {
	select {
	case m.council.lead <- struct{}{}:
	case <-ctx.Done():
		return ctx.Err()
	}
	serve(ctx)
	<-m.council.lead
	return nil
}

func (c council) open(t *testing.T, s *server) (replica, *member) {
	t.Helper()
	m := &member{link: &link{server: s}, council: c}
	r := replica{shop: newShop(t), t: t, link: m.link}
	r.db = openOn(t, m, r.shop)
	return r, m
}

func TestAnUpdateThatKeepsLosingGetsItsTurn(t *testing.T) {
	s, runs := newServer(), 0
	busy := open(t, s)
	slow, m := council{}.open(t, s)
	m.rival = func() { busy.do(busy.toggle) }
	slow.do(func() { runs++; slow.sell() })
	assert.Equal(t, 4, runs)
	assert.Equal(t, 9, busy.synced().Stock.Get())
	assert.False(t, m.reserved)
}

func TestTheLeadPassesOnToAReplicaThatHasAskedAndCaughtUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, c := newServer(), council{make(chan struct{}, 1)}
		c.open(t, s) // it never asks
		a, _ := c.open(t, s)
		b, _ := c.open(t, s)
		a.db.Leading()
		synctest.Wait()
		var stocks []int // as b finds them while it leads
		cells.NewAction(b.shop, func() {
			if b.db.Leading() {
				stocks = append(stocks, b.Stock.Get())
			}
		})
		s.edit(func() { b.link.deaf = true })
		a.do(a.sell)
		time.Sleep(time.Minute)
		assert.Equal(t, []bool{true, false}, []bool{a.db.Leading(), b.db.Leading()})

		require.NoError(t, a.db.Close())
		synctest.Wait()
		assert.Equal(t, []bool{false, false}, []bool{a.db.Leading(), b.db.Leading()})
		s.edit(func() { b.link.deaf = false })
		synctest.Wait()
		assert.Equal(t, []int{9}, stocks)
	})
}

func TestALeaderThatRejectsTheStateResigns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, c := newServer(), council{make(chan struct{}, 1)}
		strict, _ := c.open(t, s)
		lax, _ := c.open(t, s)
		cells.NewConstraint(strict.shop, func() error {
			if strict.Stock.Get() < 10 {
				return errStock
			}
			return nil
		})
		strict.db.Leading()
		synctest.Wait()
		lax.db.Leading()
		lax.do(lax.sell)
		time.Sleep(time.Second)
		assert.Equal(t, []bool{false, true}, []bool{strict.db.Leading(), lax.db.Leading()})
	})
}

type exclusive struct{ *link }

func (exclusive) Exclusive() {}

func TestTheOnlyReplicaLeadsWhileItIsOpen(t *testing.T) {
	db := openOn(t, exclusive{&link{server: newServer()}}, newShop(t))
	assert.True(t, db.Leading())
	require.NoError(t, db.Close())
	assert.False(t, db.Leading())
}

func TestABackendThatCannotChooseALeaderSaysSo(t *testing.T) {
	reports := make(chan error, 1)
	r := open(t, newServer(), cells.OnError(func(err error) { reports <- err }))
	assert.False(t, r.db.Leading())
	assert.ErrorContains(t, <-reports, "neither a Coordinator nor Exclusive")
}
