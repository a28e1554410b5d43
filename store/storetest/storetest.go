// Package storetest is the suite that any [store.Backend] must pass.
//
//	func TestBackend(t *testing.T) {
//		storetest.Run(t, func(t *testing.T) func() (store.Backend, error) {
//			path := filepath.Join(t.TempDir(), "test.db")
//			return func() (store.Backend, error) { return bolt.Open(path) }
//		})
//	}
//
// It cannot cut a connection or kill a server, so test those yourself.
package storetest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/cells/cells/store"
)

// Run tests a backend, with a subtest for each promise. Each calls newStore for an empty store, and
// then the function that this returns for each backend that it needs on that store. It closes them.
//
// A backend that is [store.Exclusive] is closed before the next is opened, and is spared the tests of replicas.
// Only a [store.Coordinator] gets the tests of turns. Later versions may test more of what the interfaces promise.
func Run(t *testing.T, newStore func(t *testing.T) (open func() (store.Backend, error))) {
	t.Helper()
	for _, p := range promises {
		t.Run(p.name, func(t *testing.T) { p.test(&trial{t, newStore(t)}) })
	}
}

var promises = []struct {
	name string
	test func(*trial)
}{
	{"AChangeFollowsOnlyTheOneThatItNames", changeFollows},
	{"RowsAreBytesInOrder", rowsAreBytes},
	{"ClearRemovesOnlyItsPrefixesAndComesFirst", clearComesFirst},
	{"AChangeOfThousandsOfRowsIsOne", thousandsOfRows},
	{"ALargeChangeIsStoredOrRefusedWhole", largeChange},
	{"StateOutlivesItsDB", stateOutlives},
	{"ManyWritersLoseNothing", manyWriters},
	{"WatchEndsWithItsContext", watchEnds},
	{"WatchGivesEachChangeWholeAndInOrder", watchGivesAll},
	{"OneOfRacingWritesWins", oneWins},
	{"LoadIsOfOneMoment", loadIsOfOneMoment},
	{"AReservationHoldsOffOtherWrites", reservationHoldsOffWrites},
	{"ReservationsComeOneAtATime", reservationsTakeTurns},
	{"OneReplicaLeadsAtATime", oneLeads},
}

const (
	long  = time.Minute            // more than anything takes that is going to happen
	brief = 300 * time.Millisecond // how long to look for what must not happen
)

// A trial is one test, on a store of its own.
type trial struct {
	testing.TB
	dial func() (store.Backend, error)
}

func (t *trial) check(what string, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%s: %v", what, err)
	}
}

func (t *trial) ctx() context.Context {
	ctx, cancel := context.WithTimeout(t.Context(), long)
	t.Cleanup(cancel)
	return ctx
}

func (t *trial) open() store.Backend {
	t.Helper()
	b, err := t.dial()
	t.check("opening a backend", err)
	t.Cleanup(func() {
		if err := b.Close(); err != nil {
			t.Errorf("Close, which must be safe twice: %v", err)
		}
	})
	return b
}

func (t *trial) reopen(b store.Backend) store.Backend {
	t.Helper()
	t.check("Close", b.Close())
	return t.open()
}

// pair returns two replicas, or skips the test.
func (t *trial) pair() (a, b store.Backend) {
	t.Helper()
	a = t.open()
	if _, alone := a.(store.Exclusive); alone {
		t.Skip("the backend is Exclusive")
	}
	return a, t.open()
}

// start runs fn beside the test, which waits for it before it closes its backends. The channel gives its result.
func (t *trial) start(fn func() error) <-chan error {
	result := make(chan error, 1)
	var running sync.WaitGroup
	running.Go(func() { result <- fn() })
	t.Cleanup(running.Wait)
	return result
}

func await[T any](t *trial, what string, c <-chan T) (v T) {
	t.Helper()
	select {
	case v = <-c:
	case <-time.After(long):
		t.Fatalf("waited in vain for %s", what)
	}
	return v
}

func never[T any](t *trial, what string, c <-chan T) {
	t.Helper()
	select {
	case v := <-c:
		t.Fatalf("%s: %v", what, v)
	case <-time.After(brief):
	}
}

// persist writes as a DB does, until it has an answer.
func persist(ctx context.Context, b store.Backend, c store.Change) (store.Mark, error) {
	for {
		head, err := b.Write(ctx, c)
		passing := errors.Is(err, store.ErrDisconnected) || errors.Is(err, store.ErrUnknown)
		if !passing || ctx.Err() != nil {
			return head, err
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func change(id, after string, rows ...store.Row) store.Change {
	return store.Change{Mark: store.Mark{ID: id}, After: after, Rows: rows}
}

func row(key, value string) store.Row { return store.Row{Key: key, Value: []byte(value)} }

// write makes a change that must be stored.
func (t *trial) write(b store.Backend, c store.Change) store.Mark {
	t.Helper()
	head, err := persist(t.ctx(), b, c)
	t.check("Write", err)
	if head.ID != c.ID {
		t.Fatalf("Write of %q after %q gave the head %q", c.ID, c.After, head.ID)
	}
	return head
}

// holds checks all that is stored, and returns the mark of Load.
func (t *trial) holds(b store.Backend, id string, want ...store.Row) store.Mark {
	t.Helper()
	at, rows, err := b.Load(t.ctx())
	t.check("Load", err)
	if at.ID != id {
		t.Fatalf("Load gave the ID %q; want %q", at.ID, id)
	}
	t.sameRows("Load", rows, want)
	return at
}

func (t *trial) sameRows(what string, got, want []store.Row) {
	t.Helper()
	same := func(x, y store.Row) bool {
		return x.Key == y.Key && bytes.Equal(x.Value, y.Value) && (x.Value == nil) == (y.Value == nil)
	}
	if !slices.EqualFunc(got, want, same) {
		t.Fatalf("%s gave %s; want %s", what, describe(got), describe(want))
	}
}

func describe(rows []store.Row) string {
	text := fmt.Sprint(len(rows), " rows")
	for _, r := range rows[:min(len(rows), 12)] {
		if r.Value == nil {
			text += fmt.Sprintf(" %.30q=nil", r.Key)
		} else {
			text += fmt.Sprintf(" %.30q=%.30q", r.Key, r.Value)
		}
	}
	return text
}
