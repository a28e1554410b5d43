package storetest

import (
	"context"
	"fmt"
	"time"

	"github.com/cells/cells/store"
)

// This file has the promises between replicas.

func watchEnds(t *trial) {
	b := t.open()
	at := t.write(b, change("1", ""))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	ended := make(chan error, 1) // one that never ends must not hold up the cleanup
	go func() { ended <- b.Watch(ctx, at.Revision, func(store.Change) {}) }()
	never(t, "Watch ended by itself", ended)
	cancel()
	_ = await(t, "Watch to end with its context", ended) // any error will do
}

func watchGivesAll(t *trial) {
	a, b := t.pair()
	first := row("s/a/x", "1")
	t.write(a, change("1", "", first))
	from := t.holds(b, "1", first)
	clearing := change("3", "2", row("s/a/y", "3"))
	clearing.Clear = []string{"s/a/"}
	steps := []struct {
		change store.Change
		rows   []store.Row // that Watch gives, if not those of the change
	}{
		{change: change("2", "1", row("s/a/y", "2"), row("s/b", ""))},
		{change: clearing, rows: []store.Row{{Key: "s/a/x"}, row("s/a/y", "3")}},
		{change: change("4", "3")},
		{change: change("5", "4", store.Row{Key: "s/b"})},
		{change: change("6", "5", numbered(900, "6")...)},
	}
	// Two changes are made before the watch begins, and the others while it runs.
	marks := []store.Mark{t.write(a, steps[0].change), t.write(a, steps[1].change)}
	ctx, changes := t.ctx(), make(chan store.Change)
	t.start(func() error {
		return b.Watch(ctx, from.Revision, func(c store.Change) {
			select {
			case changes <- c:
			case <-ctx.Done():
			}
		})
	})
	for i, step := range steps {
		if i == len(marks) {
			marks = append(marks, t.write(a, step.change))
		}
		got := await(t, "Watch to give the change "+step.change.ID, changes)
		if got.Mark != marks[i] || got.After != step.change.After {
			t.Fatalf("Watch gave %v after %q; want %v after %q", got.Mark, got.After, marks[i], step.change.After)
		}
		if step.rows == nil {
			step.rows = step.change.Rows
		}
		t.sameRows("Watch", got.Rows, step.rows)
	}
}

func oneWins(t *trial) {
	a, b := t.pair()
	ctx, last := t.ctx(), ""
	for round := range 30 {
		var heads [2]store.Mark
		var results [2]<-chan error
		for i, backend := range []store.Backend{a, b} {
			id := fmt.Sprint(round, "-", i)
			c := change(id, last, row("state/winner", id))
			results[i] = t.start(func() (err error) {
				heads[i], err = persist(ctx, backend, c)
				return err
			})
		}
		t.check("Write", <-results[0])
		t.check("Write", <-results[1])
		if heads[0].ID != heads[1].ID || heads[0].ID == last {
			t.Fatalf("two writes after %q gave the heads %q and %q; both must give that of the one winner", last, heads[0].ID, heads[1].ID)
		}
		last = heads[0].ID
		t.holds(a, last, row("state/winner", last))
		t.holds(b, last, row("state/winner", last))
	}
}

func loadIsOfOneMoment(t *trial) {
	const size = 1500
	a, b := t.pair()
	t.write(a, change("0", "", numbered(size, "0")...))
	ctx := t.ctx()
	written := t.start(func() error {
		for n := range 10 {
			id := fmt.Sprint(n + 1)
			if _, err := persist(ctx, a, change(id, fmt.Sprint(n), numbered(size, id)...)); err != nil {
				return err
			}
		}
		return nil
	})
	for {
		at, rows, err := b.Load(ctx)
		t.check("Load", err)
		t.sameRows("Load at "+at.ID, rows, numbered(size, at.ID))
		select {
		case err := <-written:
			t.check("Write", err)
			return
		case <-time.After(time.Millisecond):
		}
	}
}
