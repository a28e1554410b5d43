package storetest

import (
	"encoding/json"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/store"
)

// This file has the promises that a DB keeps by way of its backend.

type hall struct {
	cells.Component `json:"-"`

	Count *cells.Value[int]
	Seats *collections.Map[int, string]
}

type replica struct {
	*hall
	db *store.DB
}

func (t *trial) replica(b store.Backend) replica {
	t.Helper()
	h, err := cells.Build(cells.New(), func(h *hall) {
		h.Count, h.Seats = cells.NewValue(h, 0), collections.NewMap[int, string](h, nil)
	})
	t.check("Build", err)
	db, err := store.Open(t.ctx(), b, h)
	t.check("store.Open", err)
	t.Cleanup(func() { _ = db.Close() }) // the backend's own cleanup reports a failure
	return replica{h, db}
}

func (t *trial) shows(r replica, want string) {
	t.Helper()
	t.check("Sync", r.db.Sync(t.ctx()))
	var got []byte
	var err error
	r.Graph().View(func() { got, err = json.Marshal(r.hall) })
	t.check("Marshal", err)
	if string(got) != want {
		t.Fatalf("the state is %s; want %s", got, want)
	}
}

func stateOutlives(t *trial) {
	r := t.replica(t.open())
	for _, step := range []struct {
		update func()
		want   string
	}{
		{func() { r.Count.Set(1); r.Seats.Set(9, "ada"); r.Seats.Set(1, "bob") }, `{"Count":1,"Seats":{"9":"ada","1":"bob"}}`},
		{func() { r.Seats.Clear(); r.Seats.Set(1, "eve") }, `{"Count":1,"Seats":{"1":"eve"}}`},
	} {
		t.check("Update", r.db.Update(t.ctx(), func() error { step.update(); return nil }))
		t.check("Close", r.db.Close())
		r = t.replica(t.open())
		t.shows(r, step.want)
	}
}

func manyWriters(t *trial) {
	first := t.open()
	replicas := []replica{t.replica(first)}
	if _, alone := first.(store.Exclusive); !alone {
		replicas = append(replicas, t.replica(t.open()))
	}
	var results []<-chan error
	for i := range 16 {
		r, ctx := replicas[i%len(replicas)], t.ctx()
		results = append(results, t.start(func() error {
			for range 10 {
				if err := r.db.Update(ctx, func() error { return r.Count.TrySet(r.Count.Get() + 1) }); err != nil {
					return err
				}
			}
			return nil
		}))
	}
	for _, result := range results {
		t.check("Update", <-result)
	}
	const want = `{"Count":160,"Seats":{}}`
	for _, r := range replicas {
		t.shows(r, want)
		t.check("Close", r.db.Close())
	}
	t.shows(t.replica(t.open()), want)
}
