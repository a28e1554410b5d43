package engine

import (
	"errors"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/cells/cells/internal/goroutine"
)

// A crew is the goroutines that run the computes of one pulse. There are at most GOMAXPROCS.
type crew struct {
	wg sync.WaitGroup

	mu      sync.Mutex
	waiting []*flight
	size    int
	busy    map[goroutine.ID]*flight
}

// A flight is one call of a compute.
type flight struct {
	rule    *Reader
	compute func()
	done    chan struct{} // closed once the fields below are final

	touched bool // it tried to use the graph
	value   any  // what it panicked with
	stack   []byte
}

var (
	errTouched = errors.New("cells: the compute of a parallel rule used the graph")
	errGoexit  = errors.New("runtime.Goexit was called")
)

func (c *crew) launch(r *Reader, compute func()) *flight {
	f := &flight{rule: r, compute: compute, done: make(chan struct{})}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waiting = append(c.waiting, f)
	if c.size < runtime.GOMAXPROCS(0) {
		c.size++
		c.wg.Go(c.work)
	}
	return f
}

func (c *crew) work() {
	me := goroutine.Current()
	for f := c.next(me); f != nil; f = c.next(me) {
		c.fly(f, me)
	}
}

// next gives a worker its next flight, or nil if it is to end.
func (c *crew) next(me goroutine.ID) *flight {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.waiting) == 0 {
		c.size--
		delete(c.busy, me)
		return nil
	}
	if c.busy == nil {
		c.busy = make(map[goroutine.ID]*flight)
	}
	f := c.waiting[0]
	c.busy[me], c.waiting = f, c.waiting[1:]
	return f
}

func (c *crew) fly(f *flight, me goroutine.ID) {
	returned := false
	defer func() {
		defer close(f.done)
		if returned {
			return
		}
		f.value, f.stack = recover(), debug.Stack()
		if f.value == nil { // this worker is ending, so another takes its place
			f.value = errGoexit
			c.mu.Lock()
			defer c.mu.Unlock()
			delete(c.busy, me)
			c.wg.Go(c.work)
		}
	}()
	f.compute()
	returned = true
}

// refuseWorker panics if the caller is running a compute. It is for one that is about
// to wait for the graph, whose holder would in turn wait for it.
func (c *crew) refuseWorker() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f := c.busy[goroutine.Current()]; f != nil {
		f.touched = true // in case the compute recovers
		panic(errTouched)
	}
}

// dismiss drops the flights that have not begun, and waits for the others.
func (c *crew) dismiss() {
	c.mu.Lock()
	c.waiting = nil
	c.mu.Unlock()
	c.wg.Wait()
}

// wait returns the failure of f once it has ended.
func (f *flight) wait(errs Errors) error {
	<-f.done
	switch {
	case f.touched:
		return errs.InCompute(f.rule.Blame())
	case f.value != nil:
		return errs.Panic(f.rule.Blame(), f.value, f.stack)
	}
	return nil
}
