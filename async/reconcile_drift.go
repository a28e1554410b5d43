package async

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"time"
)

// Resync has [Reconcile] call for each ready key again at this interval, to mend what
// others have changed in the backend. The call is Changed, with Old equal to New. The key
// stays ready unless the call fails. A key that is pending gets no extra call.
func Resync(every time.Duration) ReconcileOption {
	return ReconcileOption{func(p *pace) {
		p.resyncEvery = every
		p.refuse(positive("interval of Resync", every))
	}}
}

// Prune has [Reconcile] delete what the backend holds and the source does not, such as a key
// whose deletion was pending when an earlier process ended. Each such key that list returns
// gets a Deleted call with a zero Old, unless it is wanted by then. K must be the source's key type.
//
// Pruning by an incomplete source would empty the backend, so Prune needs [While], with a cell that
// is true only while the source is complete. It lists each time that becomes true, and at each [Resync].
//
// A listing counts in [Running], but takes none of the [Workers]. If it fails or panics, that goes
// to [cells.Graph.Report], and it is tried again after a [Backoff] or its [RetryAfter].
// After a [Permanent] error it waits for the next occasion to list.
func Prune[K comparable](list func(context.Context) ([]K, error)) ReconcileOption {
	return ReconcileOption{func(p *pace) {
		p.list = list
		p.refuse(notNil("list function of Prune", list))
	}}
}

// A listing is the state of Prune. It is guarded by the graph.
type listing[K comparable] struct {
	list    func(context.Context) ([]K, error) // nil without Prune
	busy    bool
	stale   bool // the gate has moved since the running listing began
	backoff time.Duration
	retry   alarm
}

// use takes the function that Prune was given, if any.
func (l *listing[K]) use(p *pace) error {
	if p.list == nil {
		return nil
	}
	l.list, _ = p.list.(func(context.Context) ([]K, error))
	if l.list == nil {
		listed := reflect.TypeOf(p.list).Out(0).Elem()
		return fmt.Errorf("the function of Prune lists keys of type %v, but those of the source are of type %v", listed, reflect.TypeFor[K]())
	}
	if p.gate.while == nil {
		return errors.New("the option Prune needs While, with a cell that is true only while the source is complete")
	}
	return nil
}

// awaitResync sets the alarm for the next resync.
func (r *reconciler[K, V]) awaitResync() {
	if r.resyncEvery == 0 {
		return
	}
	r.resync.set(r.resyncEvery, func() {
		r.awaitResync()
		for _, j := range r.jobs {
			if j.want.version != 0 && j.settled() {
				j.again = true
				r.review(j)
			}
		}
		r.startListing()
		r.dispatch()
	})
}

// gateMoved starts or stops the work, as the gate opens or shuts.
func (r *reconciler[K, V]) gateMoved() {
	r.listing.stale, r.listing.backoff = true, 0
	r.listing.retry.stop()
	r.startListing()
	r.dispatch()
}

func (r *reconciler[K, V]) startListing() {
	l := &r.listing
	if l.list != nil && r.gate.open && !l.busy && !l.retry.isSet() {
		l.busy = true
		go r.runListing()
	}
}

// runListing is the goroutine of one listing.
func (r *reconciler[K, V]) runListing() {
	var (
		begun bool
		keys  []K
		err   error
	)
	defer func() {
		if begun {
			r.gate.leave(r.graph)
		}
		r.graph.Report(write(r.ctx, r.graph, func() { r.endListing(err) }))
	}()

	err = r.commit(func() {
		begun = r.gate.open
		if begun {
			r.listing.stale = false
			r.gate.count(1)
		}
	})
	if err != nil || !begun || r.ctx.Err() != nil {
		return
	}
	guard(reconcileName, func() { keys, err = r.listing.list(r.ctx) }, func(crash error) {
		if crash != nil {
			err = crash
		}
		if err == nil {
			err = r.commit(func() { r.takeListed(keys) })
		} else if crash != nil || r.ctx.Err() == nil {
			r.graph.Report(fmt.Errorf("%s: listing the backend of %s: %w", reconcileName, r.status.Name(), err))
		}
	})
}

// takeListed notes that the backend may hold keys. Whether one is wanted is decided when its call begins.
// Even a wanted key is noted: if it leaves the source before its first call, it must still be deleted.
func (r *reconciler[K, V]) takeListed(keys []K) {
	if r.listing.stale {
		return
	}
	for _, key := range keys {
		j := r.jobOf(key)
		if j.held.version == 0 && !j.inDoubt {
			j.inDoubt = true
			r.receipts.Set(key, receipt{})
			r.review(j)
		}
	}
	r.dispatch()
}

func (r *reconciler[K, V]) endListing(err error) {
	l := &r.listing
	l.busy = false
	switch {
	case l.stale:
		r.startListing()
	case err == nil || isPermanent(err):
		l.backoff = 0
	default:
		l.backoff = r.after(l.backoff)
		l.retry.set(waitAfter(err, l.backoff), r.startListing)
	}
}
