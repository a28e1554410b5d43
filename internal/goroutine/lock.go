package goroutine

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A Lock is a mutex that knows its holder, and tells of a long wait. Waiters
// block on a channel, so the clock of testing/synctest runs while they wait.
type Lock struct {
	holder  atomic.Uintptr
	waiting atomic.Int32 // len(queue), and one more if reported, for Unlock to read without mu

	// OnStall is called when a goroutine has waited Patience, and then for each
	// later hold that lasts so long, but once at most for a hold. A Patience of
	// zero never runs out.
	OnStall  func()
	Patience time.Duration

	// OnWait, if not nil, is called by a goroutine that did not get the lock at
	// once, before it starts to wait. It may panic.
	OnWait func()

	waited atomic.Int64
	home   atomic.Uint64 // the only bubble that is known to use the lock, or zero

	mu       sync.Mutex
	queue    []*waiter // oldest first
	holds    uint64    // how many have ended while there were waiters
	reported bool      // OnStall was called for the current hold
}

type waiter struct {
	id       ID
	bubble   uint64
	wake     chan struct{}
	starving bool // it was woken once, and another goroutine got in first
	overdue  bool // it has waited Patience
	gone     bool
}

// HeldBy reports whether id holds the lock.
func (l *Lock) HeldBy(id ID) bool { return l.holder.Load() == uintptr(id) }

// Holder returns who holds the lock, or zero.
func (l *Lock) Holder() ID { return ID(l.holder.Load()) }

// TryLock takes the lock for id if it is free.
func (l *Lock) TryLock(id ID) bool { return l.holder.CompareAndSwap(0, uintptr(id)) }

// Lock takes the lock for id, which must be the caller and must not hold it.
func (l *Lock) Lock(id ID) {
	if !l.holder.CompareAndSwap(0, uintptr(id)) {
		l.wait(id, nil)
	}
}

// LockContext is Lock, but returns the error of ctx if that ends first. It takes
// a free lock even if ctx has ended.
func (l *Lock) LockContext(ctx context.Context, id ID) error {
	if l.TryLock(id) || l.wait(id, ctx.Done()) {
		return nil
	}
	return ctx.Err()
}

// Unlock releases the lock.
func (l *Lock) Unlock() {
	l.holder.Store(0)
	if l.waiting.Load() != 0 {
		l.endHold()
	}
}

// Waited returns the total time that goroutines have spent parked, in waits that have ended.
func (l *Lock) Waited() time.Duration { return time.Duration(l.waited.Load()) }

// wait reports whether it took the lock before done was closed.
func (l *Lock) wait(id ID, done <-chan struct{}) bool {
	if l.OnWait != nil {
		l.OnWait()
	}
	// Most holds are far shorter than parking a goroutine.
	for range 200 {
		if l.holder.Load() == 0 && l.TryLock(id) {
			return true
		}
	}

	start := time.Now()
	w := &waiter{id: id, bubble: bubbleAt(start), wake: make(chan struct{}, 1)}
	if l.Patience > 0 {
		// The report gets a goroutine of its own, so that a handler which
		// blocks cannot keep a waiter from its turn.
		defer time.AfterFunc(l.Patience, func() {
			l.stalled(func() bool { w.overdue = true; return !w.gone })
		}).Stop()
	}
	defer func() { l.waited.Add(int64(time.Since(start))) }()

	l.mu.Lock()
	defer l.mu.Unlock()
	l.queue = append(l.queue, w)
	l.waiting.Add(1)
	for !l.HeldBy(id) && !l.TryLock(id) {
		l.mu.Unlock()
		woken := l.park(w, done)
		l.mu.Lock()
		if !woken {
			l.giveUp(w)
			return false
		}
		w.starving = true
	}
	l.remove(w)
	return true
}

// park blocks until w should look at the lock again, or else done is closed.
func (l *Lock) park(w *waiter, done <-chan struct{}) (woken bool) {
	switch {
	case w.bubble != 0:
		return l.parkInBubble(w, done)
	case done == nil:
		<-w.wake
		return true
	}
	select {
	case <-w.wake:
		return !closed(done)
	case <-done:
		return false
	}
}

func closed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

// giveUp passes on a wake, or the lock itself, that may have been meant for w.
func (l *Lock) giveUp(w *waiter) {
	l.remove(w)
	if l.HeldBy(w.id) {
		l.holder.Store(0)
	}
	if l.holder.Load() == 0 {
		l.wakeOldest()
	}
}

func (l *Lock) remove(w *waiter) {
	if i := slices.Index(l.queue, w); i == 0 {
		l.queue[0], l.queue = nil, l.queue[1:]
	} else {
		l.queue = slices.Delete(l.queue, i, i+1)
	}
	if len(l.queue) == 0 {
		l.queue = nil
	}
	l.waiting.Add(-1)
	w.gone = true
}

func (l *Lock) endHold() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.holds++
	if l.reported {
		l.reported = false
		l.waiting.Add(-1)
	}
	// The timer of an overdue waiter is spent, so the next hold needs another.
	if w := l.wakeOldest(); w != nil && w.overdue && (w.bubble != 0 || currentBubble() == 0) {
		hold := l.holds
		time.AfterFunc(l.Patience, func() {
			l.stalled(func() bool { return l.holds == hold && len(l.queue) > 0 && l.queue[0].overdue })
		})
	}
}

// wakeOldest lets the oldest waiter race for the lock, which keeps a busy
// writer fast. One that has lost a race is handed the lock, so none starves.
func (l *Lock) wakeOldest() *waiter {
	w := l.oldestInReach()
	if w == nil {
		return nil
	}
	if w.starving {
		l.TryLock(w.id)
	}
	select {
	case w.wake <- struct{}{}:
	default:
	}
	return w
}

// stalled reports the current hold if due, which it calls with mu held, is true.
func (l *Lock) stalled(due func() bool) {
	l.mu.Lock()
	report := due() && !l.reported
	if report {
		l.reported = true
		l.waiting.Add(1)
	}
	l.mu.Unlock()
	if report {
		l.OnStall()
	}
}
