package async

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/site"
)

const reconcileName = "async.Reconcile"

// A Status says how far [Reconcile] has come with one key.
type Status struct {
	// Pending reports that the backend is not known to match the key's latest
	// state. It stays true while calls fail.
	Pending bool
	// Err is why the key's last call failed. It is nil unless Pending is true.
	Err error
}

// MarshalJSON returns an object with the fields of s. Err is given as its
// message, and is left out if it is nil.
func (s Status) MarshalJSON() ([]byte, error) {
	plain := struct {
		Pending bool
		Err     *string `json:",omitempty"`
	}{Pending: s.Pending}
	if s.Err != nil {
		message := s.Err.Error()
		plain.Err = &message
	}
	return json.Marshal(&plain)
}

// A ReconcileOption is a setting of [Reconcile]. The zero value sets nothing.
type ReconcileOption struct{ set func(*pace) }

// Workers sets how many calls [Reconcile] may have running at once. The default is 8.
func Workers(n int) ReconcileOption {
	return ReconcileOption{func(p *pace) { p.workers = n }}
}

// Backoff sets how long [Reconcile] waits to try a key again. The wait starts at
// first and doubles with each failure, up to longest. Each wait is then cut by
// a random part, of at most half. The defaults are 100 ms and 30 s.
func Backoff(first, longest time.Duration) ReconcileOption {
	return ReconcileOption{func(p *pace) { p.first, p.longest = first, longest }}
}

// A pace is what the options of Reconcile set.
type pace struct {
	workers        int
	first, longest time.Duration
	keepBackoff    bool
	resyncEvery    time.Duration // zero without Resync
	list           any           // the function of Prune, whose type depends on the keys
	gate           gate
	fault          error // of the first option that was given a bad argument
}

func (p *pace) refuse(fault error) { p.fault = cmp.Or(p.fault, fault) }

func (p *pace) check() error {
	if p.longest < p.first {
		return fmt.Errorf("the longest back-off is %v; it must not be less than the first, %v", p.longest, p.first)
	}
	return cmp.Or(p.fault, positive("number of workers", p.workers), positive("first back-off", p.first))
}

// after returns the back-off that follows last, which is zero at the first failure.
func (p *pace) after(last time.Duration) time.Duration {
	if last > p.longest/2 {
		return p.longest
	}
	return max(p.first, 2*last)
}

// Reconcile keeps something outside the graph, the backend, equal to source. It
// calls apply for each key of source, and then for each that changes or goes.
//
// The calls are made after the commit, on other goroutines, without the graph held.
// A key has one call at a time, toward its latest state, so states in between may be
// skipped. A call that fails or panics is tried again after a [Backoff], or at once
// if the key changes. While a key waits it takes none of the [Workers].
// [Permanent], [RetryAfter] and [KeepBackoff] change when it is tried again.
//
// Fresh changes go before the keys that source began with, retries, [Resync] and
// [Prune]. Those still get one call in eight. [While] holds all calls back.
//
// A failed call may have taken effect, so a key that is then deleted or set back
// still gets a call. So apply must treat Added and Changed as "create or replace",
// and succeed in deleting what is not there. Old is the value of the last call that
// succeeded, or, in deleting a key that has had none, the value last tried.
//
// If V is a view, map or set, as with [collections.GroupBy], a key is also Changed when
// its members change. Old and New are then the same view, which shows its latest members.
//
// The result has a [Status] for each key of source, and for each deleted key until
// its deletion succeeds. A key is pending from the very pulse that changes it. If the
// graph rejects a new status, that goes to [cells.Graph.Report], and the call has failed.
//
// Disposing s cancels the context of the running calls, without waiting for them,
// and deletes nothing. The result then stays as it is.
func Reconcile[K comparable, V any](
	s cells.Scope, source collections.Source[K, V],
	apply func(context.Context, collections.Change[K, V]) error, opts ...ReconcileOption,
) *collections.View[K, Status] {
	r := &reconciler[K, V]{
		pace:  pace{workers: 8, first: 100 * time.Millisecond, longest: 30 * time.Second},
		graph: graphOf(s, reconcileName),
		apply: apply,
		jobs:  map[K]*job[K, V]{},
	}
	at := site.Here(apply)
	for _, opt := range opts {
		if opt.set != nil {
			opt.set(&r.pace)
		}
	}
	create(s, reconcileName, func() { r.start(s, source, at) },
		notNil("source", source), notNil("apply function", apply), r.check(), r.listing.use(&r.pace))
	if r.status == nil {
		return collections.NewMap[K, Status](r.graph, nil).View
	}
	return r.status
}
