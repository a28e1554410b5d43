package store

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cells/cells"
)

// This file lets updates share a commit. An Update that finds no other under way does its own
// work, on its own goroutine. Those that come meanwhile wait in a queue. A worker then
// takes them all at once, and goes on so until none is waiting.

type queue struct {
	mu      sync.Mutex
	busy    bool // an Update or the worker is at work
	waiting []*request
}

// maxShared bounds how long the functions of one commit hold the graph.
const maxShared = 128

// A request is one call of Update.
type request struct {
	ctx  context.Context
	fn   func() error
	done chan struct{} // closed when it has an outcome; nil if it does not wait in the queue

	// mu is held while fn runs, so that the call never returns before fn has.
	mu       sync.Mutex
	over     bool // it has an outcome, or its caller has left
	inDoubt  bool // it may be on its way to the backend
	err      error
	panicked any  // what to go on panicking with
	exited   bool // fn has called runtime.Goexit
}

// join returns a request that waits in the queue. If nobody is at work it returns nil, and then the caller is.
func (q *queue) join(ctx context.Context, fn func() error) *request {
	q.mu.Lock()
	defer q.mu.Unlock()
	if !q.busy {
		q.busy = true
		return nil
	}
	r := &request{ctx: ctx, fn: fn, done: make(chan struct{})}
	q.waiting = append(q.waiting, r)
	return r
}

// take returns the requests that are next.
func (q *queue) take() []*request {
	q.mu.Lock()
	defer q.mu.Unlock()
	n := min(len(q.waiting), maxShared)
	taken := slices.Clone(q.waiting[:n])
	q.waiting = slices.Delete(q.waiting, 0, n)
	return taken
}

func (q *queue) putBack(requests []*request) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting = slices.Insert(q.waiting, 0, requests...)
}

// rest reports whether nothing is waiting. If so, the caller is no longer at work.
func (q *queue) rest() bool {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.busy = len(q.waiting) > 0
	return !q.busy
}

// passOn ends the caller's work, and starts a worker if anything is waiting.
func (db *DB) passOn() {
	if !db.queue.rest() {
		go db.work()
	}
}

// work makes one shared commit.
func (db *DB) work() {
	var requests []*request
	defer db.passOn()
	defer func() { db.queue.putBack(survivors(requests)) }()
	err := db.inTurn(db.life, "Update", func(ctx context.Context) error {
		requests = db.queue.take()
		ctx, stop := whileAny(ctx, requests)
		defer stop()
		db.updateAll(ctx, slices.Clone(requests))
		return nil
	})
	if errors.Is(err, cells.ErrAfterCommit) { // it is of other replicas' updates
		db.report(err)
	} else if err != nil {
		for _, r := range db.queue.take() {
			r.finish(err)
		}
	}
}

// survivors returns the requests that are to be tried again. There are
// some only if a user's code has ended the worker, with runtime.Goexit.
func survivors(requests []*request) []*request {
	for _, r := range requests {
		if r.hasExited() {
			r.finish(nil)
		} else if r.mayBeStored() {
			r.finish(fmt.Errorf("%w: an action has ended the goroutine that was applying it", ErrUnknown))
		}
	}
	return slices.DeleteFunc(requests, (*request).isOver)
}

// whileAny returns a context that ends with ctx, or once those of all the requests have.
func whileAny(ctx context.Context, requests []*request) (context.Context, func()) {
	ctx, cancel := context.WithCancel(ctx)
	var left atomic.Int64
	left.Store(int64(len(requests)))
	stops := make([]func() bool, len(requests))
	for i, r := range requests {
		stops[i] = context.AfterFunc(r.ctx, func() {
			if left.Add(-1) == 0 {
				cancel()
			}
		})
	}
	return ctx, func() {
		for _, stop := range stops {
			stop()
		}
		cancel()
	}
}

// await returns the outcome of a request that is in the queue.
func (db *DB) await(r *request) error {
	select {
	case <-r.done:
	case <-r.ctx.Done():
		r.leave(db.ended(r.ctx))
	}
	switch {
	case r.exited:
		runtime.Goexit()
	case r.panicked != nil:
		panic(r.panicked)
	case errors.Is(r.err, context.Canceled) && !errors.Is(r.err, r.ctx.Err()) && (r.ctx.Err() != nil || db.life.Err() != nil):
		return errors.Join(db.ended(r.ctx), r.err) // the worker has seen only that the shared context ended
	}
	return r.err
}

// leave is for a caller whose context has ended.
func (r *request) leave(why error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.over {
		return
	}
	r.over, r.err = true, why
	if r.inDoubt {
		r.err = fmt.Errorf("%w: %w", ErrUnknown, why)
	}
}

// finish gives r its outcome, unless it has one.
func (r *request) finish(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.over {
		return
	}
	r.over, r.err = true, err
	if r.done != nil {
		close(r.done)
	}
}

// run calls trial, which runs fn, unless the caller has left. trial reports whether there is anything to store.
// For a request in the queue it keeps a panic or a Goexit, for the caller's own goroutine to go on with.
func (r *request) run(trial func() (writes bool)) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.over {
		return
	}
	returned := false
	defer func() {
		if !returned && r.done != nil {
			r.panicked = recover()
			r.exited = r.panicked == nil
		}
	}()
	r.panicked = nil
	r.inDoubt = trial()
	returned = true
}

// spare notes that r is no longer on its way to the backend.
func (r *request) spare() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.inDoubt = false
}

func (r *request) isOver() bool      { return r.test(&r.over) }
func (r *request) hasExited() bool   { return r.test(&r.exited) }
func (r *request) mayBeStored() bool { return r.test(&r.inDoubt) }

func (r *request) test(flag *bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return *flag
}
