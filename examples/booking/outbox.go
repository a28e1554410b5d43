package main

import (
	"context"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/store"
)

// A sender confirms a booking to its guest. After a crash it may be given one again, with the same ID.
type sender func(id string, b booking) error

// confirm sends what is in the outbox, while this replica leads. stop starts no more, and
// waits for those that are under way, so that the next leader does not send them again.
func confirm(h *hall, db *store.DB, send sender) (stop func(context.Context) error) {
	open, running := cells.NewValue(h, true), cells.NewValue(h, 0)
	mayCall := cells.NewRule(h, func() bool { return open.Get() && db.Leading() })

	async.Reconcile(h, h.Outbox, func(ctx context.Context, c collections.Change[string, booking]) error {
		if c.Kind == collections.Deleted {
			return nil
		}
		if err := send(c.Key, c.New); err != nil {
			return err
		}
		return db.Update(ctx, func() error {
			h.Outbox.Delete(c.Key)
			return nil
		})
	}, async.While(mayCall), async.Running(running))

	return func(ctx context.Context) error {
		open.Set(false)
		return async.Wait(ctx, h, func() bool { return running.Get() == 0 })
	}
}
