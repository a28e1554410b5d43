// Package crew runs the computes of parallel rules on other goroutines. It knows nothing of cells.
package crew

import (
	"errors"
	"runtime"
	"runtime/debug"
	"sync"

	"github.com/cells/cells/internal/goroutine"
)

// A Crew is the goroutines that run the computes of one pulse. There are at most GOMAXPROCS.
type Crew struct {
	wg sync.WaitGroup

	mu      sync.Mutex
	waiting []*Flight
	size    int
	busy    map[goroutine.ID]*Flight
}

// A Flight is one call of a compute.
type Flight struct {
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

// Launch has compute called as soon as a goroutine is free.
func (c *Crew) Launch(compute func()) *Flight {
	f := &Flight{compute: compute, done: make(chan struct{})}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.waiting = append(c.waiting, f)
	if c.size < runtime.GOMAXPROCS(0) {
		c.size++
		c.wg.Go(c.work)
	}
	return f
}

func (c *Crew) work() {
	me := goroutine.Current()
	for f := c.next(me); f != nil; f = c.next(me) {
		c.fly(f, me)
	}
}

// next gives a worker its next flight, or nil if it is to end.
func (c *Crew) next(me goroutine.ID) *Flight {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.waiting) == 0 {
		c.size--
		delete(c.busy, me)
		return nil
	}
	if c.busy == nil {
		c.busy = make(map[goroutine.ID]*Flight)
	}
	f := c.waiting[0]
	c.busy[me], c.waiting = f, c.waiting[1:]
	return f
}

func (c *Crew) fly(f *Flight, me goroutine.ID) {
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

// RefuseWorker panics if the caller is running a compute. It is for one that is about
// to wait for the graph, whose holder would in turn wait for it.
func (c *Crew) RefuseWorker() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if f := c.busy[goroutine.Current()]; f != nil {
		f.touched = true // in case the compute recovers
		panic(errTouched)
	}
}

// Dismiss drops the flights that have not begun, and waits for the others.
func (c *Crew) Dismiss() {
	c.mu.Lock()
	c.waiting = nil
	c.mu.Unlock()
	c.wg.Wait()
}

// Wait returns when f has ended. It reports whether the compute tried to use the graph, and what it panicked with, if anything.
func (f *Flight) Wait() (touched bool, value any, stack []byte) {
	<-f.done
	return f.touched, f.value, f.stack
}
