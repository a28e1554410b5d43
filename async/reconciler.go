package async

import (
	"container/list"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/site"
)

// A reconciler is the state of one Reconcile. It is guarded by the graph. Its jobs
// follow only what has been committed, so they are never rolled back.
type reconciler[K comparable, V any] struct {
	pace
	graph *cells.Graph
	ctx   context.Context
	apply func(context.Context, collections.Change[K, V]) error

	// A key has a receipt from before its first call until its deletion succeeds.
	// That is what keeps it in status, in the pulse that takes it from the source.
	receipts *collections.Map[K, receipt]
	status   *collections.View[K, Status]

	jobs     map[K]*job[K, V]
	queue    callQueue
	running  int
	started  bool   // it has taken the keys that the source began with
	versions uint64 // how many have been issued

	resync  alarm
	listing listing[K]

	groups *groupWatch[K] // nil for plain values
}

// A target is a state of a key. Versions start at 1, and the zero target means absent.
type target[V any] struct {
	version uint64
	value   V
}

// LogValue has package inspect show the value itself, which may hide a secret.
func (t target[V]) LogValue() slog.Value { return slog.AnyValue(t.value) }

// A receipt is how a key's last call ended: with the version it stored, or with an error.
type receipt struct {
	version uint64
	err     error
}

// A job is the work on one key.
type job[K comparable, V any] struct {
	key     K
	want    target[V]     // what the source has
	held    target[V]     // of the last call that succeeded
	tried   target[V]     // of the last call that was not a deletion
	inDoubt bool          // a call has begun since the last success, so the backend may not have held
	busy    bool          // it is in the queue, or running
	touched bool          // its group has changed since the last call began
	fresh   bool          // it has changed since the last call began
	again   bool          // Resync has asked for a call
	givenUp bool          // the call for want failed with a Permanent error
	place   *list.Element // nil unless it is in the routine lane of the queue
	backoff time.Duration
	retry   alarm
}

func (j *job[K, V]) settled() bool {
	return !j.inDoubt && !j.again && j.want.version == j.held.version
}

func (j *job[K, V]) change() collections.Change[K, V] {
	c := collections.Change[K, V]{Kind: collections.Changed, Key: j.key, Old: j.held.value, New: j.want.value}
	switch {
	case j.want.version == 0 && j.held.version == 0:
		c.Kind, c.Old = collections.Deleted, j.tried.value
	case j.want.version == 0:
		c.Kind = collections.Deleted
	case j.held.version == 0:
		c.Kind = collections.Added
	}
	return c
}

func (r *reconciler[K, V]) start(s cells.Scope, source collections.Source[K, V], at site.Place) {
	r.ctx = contextOf(context.Background(), s)
	r.resync.graph, r.listing.retry.graph = r.graph, r.graph
	s.OnDispose(func() {
		r.resync.stop()
		r.listing.retry.stop()
		for _, j := range r.jobs {
			j.retry.stop()
		}
		r.jobs, r.queue = nil, callQueue{}
	})

	if access.ContentsOf(source) == nil { // a view of it has the same equality
		source = collections.Filter(s, source, func(K, V) bool { return true })
	}
	equal := access.ContentsOf(source).(access.Contents[*collections.View[K, V], V]).Equality
	targets := collections.MapValues(s, source, func(key K, value V) target[V] { return r.targetOf(key, value, equal()) })
	targets.SetEqual(func(a, b target[V]) bool { return a.version == b.version })

	r.receipts = collections.NewMap[K, receipt](s, nil)
	access.Cell(r.receipts).SetName("the progress of " + reconcileName)
	present := collections.MapValues(s, targets, func(key K, t target[V]) Status {
		last, _ := r.receipts.Get(key)
		return Status{Pending: last.version != t.version, Err: last.err}
	})
	deleted := collections.MapValues(s, r.receipts, func(_ K, last receipt) Status {
		return Status{Pending: true, Err: last.err}
	})
	r.status = collections.Merge(s, present, deleted)
	standFor(r.status, reconcileName, at)

	r.gate.follow(s, at, r.gateMoved)
	action := cells.NewAction(s, func() {
		changes := targets.Changes()
		if !r.started {
			changes = nil
			r.graph.Untracked(func() {
				for key, t := range targets.All() {
					r.take(collections.Added, key, t)
				}
			})
			r.started = true
			r.awaitResync()
		}
		for _, c := range changes {
			r.take(c.Kind, c.Key, c.New)
		}
		r.dispatch()
	}, cells.Named(reconcileName), cells.StandsFor(reconcileName, at))
	adopt(action, targets, r.receipts, present, deleted)
	if holdsGroups[V]() {
		r.groups = newGroupWatch(s, action, func(key K, _ any) { r.jobs[key].touched = true })
	}
}

// targetOf gives a value its version. That is a new one, which no receipt can match,
// unless the key has come back to a value before any call could have moved it away.
func (r *reconciler[K, V]) targetOf(key K, value V, equal func(a, b V) bool) target[V] {
	if r.groups != nil {
		access.FollowMembers(value) // the same view may have other members, so none is equal
	} else if j := r.jobs[key]; j != nil {
		if j.want.version != 0 && equal(j.want.value, value) {
			return j.want
		}
		if j.held.version != 0 && !j.inDoubt && equal(j.held.value, value) {
			return j.held
		}
	}
	r.versions++
	return target[V]{r.versions, value}
}

func (r *reconciler[K, V]) jobOf(key K) *job[K, V] {
	j := r.jobs[key]
	if j == nil {
		j = &job[K, V]{key: key, retry: alarm{graph: r.graph}}
		r.jobs[key] = j
	}
	return j
}

// take takes note of a committed change.
func (r *reconciler[K, V]) take(kind collections.Kind, key K, want target[V]) {
	j := r.jobOf(key)
	if r.groups != nil && r.groups.take(kind, key, want.value) {
		j.touched = true
	}
	if j.want.version == want.version {
		return // it has only moved in the order
	}
	j.want, j.fresh, j.givenUp = want, r.started, false
	if !r.keepBackoff {
		j.backoff = 0
		j.retry.stop()
	}
	if j.place != nil {
		r.queue.promote(j.place)
		j.place = nil
	}
	r.review(j)
}

// review queues j if it needs a call, and forgets it if its key has gone from both sides.
func (r *reconciler[K, V]) review(j *job[K, V]) {
	switch {
	case j.busy: // it is reviewed when its turn ends
	case j.givenUp || j.retry.isSet(): // it waits for a change, or for its alarm
	case !j.settled():
		j.busy, j.place = true, r.queue.push(j, j.fresh)
	case j.want.version == 0:
		delete(r.jobs, j.key)
	default: // it was set back before its call began
		j.fresh = false
	}
}

func (r *reconciler[K, V]) dispatch() {
	for r.gate.open && r.running < r.workers && r.queue.len() > 0 {
		j := r.queue.pop().(*job[K, V])
		j.place = nil
		r.running++
		go r.run(j)
	}
}

// run is the goroutine of one turn of a job.
func (r *reconciler[K, V]) run(j *job[K, V]) {
	var (
		goal              target[V]
		change            collections.Change[K, V]
		needed, succeeded bool
		takenBack         bool
		err               error
	)
	defer func() {
		if needed {
			r.gate.leave(r.graph)
		}
		r.graph.Report(write(r.ctx, r.graph, func() {
			if succeeded {
				j.held, j.tried, j.inDoubt, j.backoff = goal, goal, false, 0
			}
			if needed && !succeeded {
				r.backOff(j, goal, err)
			}
			r.endTurn(j)
		}))
	}()

	err = r.commit(func() {
		needed = r.gate.open && !j.settled()
		if !needed {
			return
		}
		r.gate.count(1)
		// A batch that moves a member out and back gives the group a new version, but the backend is still right.
		takenBack = r.groups != nil && !j.touched && !j.inDoubt && !j.again
		goal, change, j.inDoubt, j.touched = j.want, j.change(), true, false
		j.fresh, j.again = false, false
		if goal.version != 0 {
			j.tried = goal
		}
		if !r.receipts.Has(j.key) {
			r.receipts.Set(j.key, receipt{})
		}
	})
	if err != nil || !needed || r.ctx.Err() != nil {
		return
	}
	if takenBack {
		succeeded = r.record(j, goal, nil)
		return
	}
	guard(reconcileName, func() { err = r.apply(r.ctx, change) }, func(crash error) {
		if crash != nil {
			err = crash
		}
		if succeeded = r.record(j, goal, err); r.ctx.Err() != nil {
			r.graph.Report(crash) // no status will show it
		}
	})
}

// record stores the receipt of a call that returned err, and reports whether that is one of success.
func (r *reconciler[K, V]) record(j *job[K, V], goal target[V], err error) bool {
	if err == nil {
		err = r.commit(func() {
			if goal.version == 0 {
				r.receipts.Delete(j.key)
			} else {
				r.receipts.Set(j.key, receipt{version: goal.version})
			}
		})
	}
	if err != nil {
		_ = r.commit(func() { r.receipts.Set(j.key, receipt{err: err}) }) // the key is pending either way
	}
	return err == nil
}

// commit runs fn as a transaction, and reports any failure. It returns only one that undid the writes.
func (r *reconciler[K, V]) commit(fn func()) error {
	err := write(r.ctx, r.graph, fn)
	if err != nil {
		r.graph.Report(fmt.Errorf("%s: storing the status of a key in %s: %w", reconcileName, r.status.Name(), err))
	}
	if errors.Is(err, cells.ErrAfterCommit) {
		return nil
	}
	return err
}

// backOff has j wait, after its call toward goal failed with err.
func (r *reconciler[K, V]) backOff(j *job[K, V], goal target[V], err error) {
	changed := j.want.version != goal.version
	j.givenUp = !changed && isPermanent(err)
	if (changed || j.givenUp) && !r.keepBackoff {
		return
	}
	j.backoff = r.after(j.backoff)
	j.retry.set(waitAfter(err, j.backoff), func() {
		r.review(j)
		r.dispatch()
	})
}

// endTurn frees the worker of j.
func (r *reconciler[K, V]) endTurn(j *job[K, V]) {
	r.running--
	j.busy = false
	r.review(j)
	r.dispatch()
}
