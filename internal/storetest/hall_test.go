package storetest

import (
	"context"
	"encoding/json"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
)

type hall struct {
	cells.Component `json:"-"`

	Count  *cells.Value[int]
	Seats  *collections.Map[int, string] // who has each
	Log    *collections.List[int]
	Guests *collections.Set[string]
	Tabs   *collections.View[string, *collections.Map[string, int]]
}

var errNegative = errors.New("the count is negative")

func newHall() *hall {
	h, err := cells.Build(cells.New(), func(h *hall) {
		h.Count, h.Seats = cells.NewValue(h, 0), collections.NewMap[int, string](h, nil)
		h.Log, h.Guests = collections.NewList[int](h), collections.NewSet[string](h)
		h.Tabs = collections.Components(h, h.Guests, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) *collections.Map[string, int] {
			return collections.NewMap(s, map[string]int{"entry": 5})
		})
		cells.NewConstraint(h, func() error {
			if h.Count.Get() < 0 {
				return errNegative
			}
			return nil
		})
	})
	if err != nil {
		panic(err)
	}
	return h
}

func (h *hall) count() { h.Count.Set(h.Count.Get() + 1) }

// A replica is a hall in a store.
type replica struct {
	*hall
	tb testing.TB
	db *store.DB
}

// long is more than anything takes that is going to happen.
const long = time.Minute

func open(tb testing.TB, backend store.Backend) replica {
	tb.Helper()
	ctx, cancel := context.WithTimeout(tb.Context(), 5*long)
	defer cancel()
	h := newHall()
	db, err := store.Open(ctx, backend, h)
	require.NoError(tb, err)
	tb.Cleanup(func() { assert.NoError(tb, db.Close()) })
	return replica{h, tb, db}
}

func (r replica) try(within time.Duration, fn func()) error {
	ctx, cancel := context.WithTimeout(r.tb.Context(), within)
	defer cancel()
	return r.db.Update(ctx, func() error { fn(); return nil })
}

func (r replica) do(fn func()) {
	r.tb.Helper()
	require.NoError(r.tb, r.try(long, fn))
}

// text catches up, and returns the state.
func (r replica) text() string {
	r.tb.Helper()
	ctx, cancel := context.WithTimeout(r.tb.Context(), long)
	defer cancel()
	err := r.db.Sync(ctx)
	require.NoError(r.tb, err)
	var data []byte
	r.Graph().View(func() { data, err = json.Marshal(r.hall) })
	require.NoError(r.tb, err)
	return string(data)
}

// A place is a file, a prefix of etcd, or the address of a PostgreSQL. It can be named to another process.
type place struct{ File, Endpoint, Prefix, Postgres string }

func (p place) dial(tb testing.TB) store.Backend {
	tb.Helper()
	if p.Postgres != "" {
		return postgresAt(tb, p.Postgres)
	}
	if p.File == "" {
		return backendOf(tb, connect(tb, p.Endpoint), p.Prefix)
	}
	backend, err := bolt.Open(p.File)
	require.NoError(tb, err)
	return backend
}

func newFile(tb testing.TB) place {
	tb.Helper()
	return place{File: filepath.Join(tb.TempDir(), "hall.db")}
}

func newPrefix(tb testing.TB) place {
	tb.Helper()
	return place{Endpoint: startCluster(tb, 1).endpoints()[0], Prefix: "hall"}
}

var backends = []struct {
	name  string
	place func(testing.TB) place
}{{"bolt", newFile}, {"etcd", newPrefix}, {"postgres", newDatabase}}

func onEach(t *testing.T, test func(*testing.T, place)) {
	t.Helper()
	for _, b := range backends {
		t.Run(b.name, func(t *testing.T) { test(t, b.place(t)) })
	}
}
