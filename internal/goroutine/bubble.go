package goroutine

import (
	"bytes"
	"runtime"
	"syscall"
	"time"
)

// This file has the wait of a goroutine in a bubble of testing/synctest. Only
// its own bubble may wake it, and it cannot tell which bubble the holder is in.
// A holder in the same one may need the clock to run, which takes a blocked
// waiter. For a holder in another the clock should stand still, which takes a
// busy one. So unless the lock is at home, the waiter does each in turn.

const (
	grace     = 100 * time.Millisecond      // of real time, before each nap
	firstNap  = 1_000_003 * time.Nanosecond // odd, so as not to wake out of turn just as a hold ends
	napGrowth = 10
	lastNap   = 100_000 * time.Hour // then a wait at home is left for synctest to call a deadlock
)

// Init notes the bubble that the lock is made in, if any. Waits there take no real time.
func (l *Lock) Init() { l.home.Store(currentBubble()) }

// currentBubble returns the number of the caller's bubble, or zero.
func currentBubble() uint64 { return bubbleAt(time.Now()) }

// bubbleAt is currentBubble for a caller that has just read the clock.
func bubbleAt(now time.Time) (bubble uint64) {
	if now != now.Round(0) { // it has a monotonic reading, which no time in a bubble has
		return 0
	}
	// The first line is "goroutine 7 [running, synctest bubble 3]:".
	trace := make([]byte, 128)
	_, number, _ := bytes.Cut(trace[:runtime.Stack(trace, false)], []byte("synctest bubble "))
	for _, c := range number {
		if c < '0' || c > '9' {
			break
		}
		bubble = bubble*10 + uint64(c-'0')
	}
	return bubble
}

// oldestInReach returns the oldest waiter that the caller may wake, or nil.
func (l *Lock) oldestInReach() *waiter {
	mine, known := uint64(0), false
	for _, w := range l.queue {
		if w.bubble != 0 && !known {
			mine, known = currentBubble(), true
		}
		if w.bubble == 0 || w.bubble == mine {
			return w
		}
		l.home.Store(0)
	}
	return nil
}

func (l *Lock) parkInBubble(w *waiter, done <-chan struct{}) (woken bool) {
	if l.home.Load() != w.bubble {
		l.home.Store(0)
	}
	ready := func() bool { return len(w.wake) > 0 || l.holder.Load() == 0 }
	for nap := firstNap; ; nap = min(nap*napGrowth, lastNap) {
		if l.home.Load() == 0 || nap == lastNap {
			yieldUntil(func() bool { return ready() || closed(done) })
		}
		var poll <-chan time.Time
		switch {
		case len(w.wake) == 0 && l.holder.Load() == 0:
			return !closed(done)
		case nap < lastNap:
			poll = time.After(nap)
		case l.home.Load() == 0:
			poll = time.After(0) // the clock has run enough
		}
		select {
		case <-w.wake:
			return !closed(done)
		case <-done:
			return false
		case <-poll:
		}
	}
}

// yieldUntil keeps the caller busy until stop is true, or the grace has passed.
func yieldUntil(stop func() bool) {
	for start := realTime(); !stop() && (realTime()-start).Abs() < grace; {
		runtime.Gosched()
	}
}

// realTime reads the machine's clock, which package time hides from a bubble.
func realTime() time.Duration {
	var now syscall.Timeval
	_ = syscall.Gettimeofday(&now) // fails only for a bad address
	return time.Duration(now.Nano())
}
