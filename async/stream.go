package async

import (
	"context"
	"errors"
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/site"
)

const streamName = "async.Stream"

// Stream yields the contents of view as Added, even if there are none. Then it yields
// the net changes of finished transactions, with each key at most once in a slice. It
// follows keys and values, and promises nothing of their order. The slices are the caller's.
//
// It never holds up the graph. What happens while the body of the loop runs is merged
// by key, so nothing is lost, and at most one change waits for each key. To leave out a
// key that was set back, it calls the equality of view on the goroutine of the loop.
//
// If V is a view, map or set, as with [collections.GroupBy], a key is also Changed when
// its members change. Old and New are then the same view, which shows its latest members.
//
// Each loop subscribes when it begins, and unsubscribes when it is left. It ends as
// soon as ctx does. When s is disposed, it gets the changes of earlier transactions
// and then ends. The loop blocks, so it fails a transaction with [ErrInTransaction].
func Stream[K comparable, V any](
	ctx context.Context, s cells.Scope, view collections.Source[K, V],
) iter.Seq[[]collections.Change[K, V]] {
	g, role := graphOf(s, streamName), cells.StandsFor(streamName, site.Here(nil))
	if refused(g, streamName, notNil("context", ctx), notNil("view", view)) {
		return func(func([]collections.Change[K, V]) bool) {}
	}
	return func(yield func([]collections.Change[K, V]) bool) {
		if g.InTransaction() {
			g.Fail(inTransaction("a loop over " + streamName))
			return
		}
		var own cells.Scope
		waiting := newBacklog[K, V]()
		err := withContext(ctx, g, func() {
			own = scopeOf(ctx, s)
			subscribe(own, role, view, waiting)
		})
		if own != nil {
			defer releaseContext(ctx, own)
		}
		if err != nil {
			if !errors.Is(err, cells.ErrDisposed) && !errors.Is(err, ctx.Err()) {
				g.Report(err)
			}
			return
		}
		for first := true; ; first = false {
			changes, ok := waiting.take(ctx)
			if !ok || (first || len(changes) > 0) && !yield(changes) {
				return
			}
		}
	}
}

// subscribe adds the contents of source to a backlog, and then the changes of each
// transaction as it finishes. It closes the backlog when s is disposed.
func subscribe[K comparable, V any](s cells.Scope, role cells.Option, source collections.Source[K, V], to *backlog[K, V]) {
	contents, ok := access.ContentsOf(source).(access.Contents[*collections.View[K, V], V])
	if !ok { // a type of the caller's, which embeds a Source
		subscribe(s, role, collections.Filter(s, source, func(K, V) bool { return true }), to)
		return
	}
	var (
		open   netChanges[K, V] // of the open transaction
		groups *groupWatch[K]   // nil for plain values
	)
	flush := atEnd(s, func() {
		equal := contents.Equality()
		if groups != nil { // the same view may have other members
			equal = func(_, _ V) bool { return false }
		}
		to.add(open, equal)
		open = netChanges[K, V]{}
	})
	note := func(c collections.Change[K, V]) {
		if groups != nil && !groups.take(c.Kind, c.Key, c.New) {
			return // it has only moved in the order
		}
		open.add(c)
		flush()
	}
	s.OnDispose(to.close)
	started := false
	action := cells.NewAction(s, func() {
		changes := contents.View.Changes()
		if !started {
			started, changes = true, nil
			s.Graph().Untracked(func() {
				for key, value := range contents.View.All() {
					note(collections.Change[K, V]{Kind: collections.Added, Key: key, New: value})
				}
			})
			flush()
		}
		for _, change := range changes {
			note(change)
		}
	}, cells.Named(streamName), role)
	if holdsGroups[V]() {
		groups = newGroupWatch(s, action, func(key K, group any) {
			open.add(collections.Change[K, V]{Kind: collections.Changed, Key: key, Old: group.(V), New: group.(V)})
			flush()
		})
	}
}
