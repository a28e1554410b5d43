package async

import (
	"container/heap"
	"sync"
	"time"

	"github.com/cells/cells"
)

// A lookout reads the wall clock for all the alarms of a graph that wait for a time of day.
//
// A timer that is set at 9:00 for 10:00 runs for an hour, even if the clock is put on
// to 9:59. So the lookout wakes once a second, and winds again the timers whose time
// is near. They are at the top of its heap, so the others cost nothing.
type lookout struct {
	graph *cells.Graph
	clock wallClock

	mu           sync.Mutex // the lookout wakes without the graph
	tick         *time.Timer
	appointments appointments
}

// lookouts has the *lookout of each *cells.Graph, for as long as that has appointments.
// Only the holder of a graph uses its entry.
var lookouts sync.Map

// An appointment is a timer that is meant to fire at a time of day.
type appointment struct {
	at      time.Time
	timer   *time.Timer
	lookout *lookout
	index   int // in the heap
}

// appoint has timer fire early if clock jumps toward t. The caller holds g.
func appoint(g *cells.Graph, clock wallClock, t time.Time, timer *time.Timer) *appointment {
	l := lookoutOf(g, clock)
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.tick == nil {
		l.tick = time.AfterFunc(clock.trust, l.look)
	}
	a := &appointment{at: t, timer: timer, lookout: l}
	heap.Push(&l.appointments, a)
	return a
}

func lookoutOf(g *cells.Graph, clock wallClock) *lookout {
	if l, ok := lookouts.Load(g); ok {
		return l.(*lookout)
	}
	l := &lookout{graph: g, clock: clock}
	lookouts.Store(g, l)
	return l
}

// cancel leaves the timer alone from now on. The caller holds the graph.
func (a *appointment) cancel() {
	l := a.lookout
	l.mu.Lock()
	defer l.mu.Unlock()
	heap.Remove(&l.appointments, a.index)
	if len(l.appointments) == 0 {
		l.tick.Stop()
		lookouts.Delete(l.graph)
	}
}

func (l *lookout) look() {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.appointments) > 0 {
		l.tick.Reset(l.clock.trust)
		l.windNear(0, l.clock.now())
	}
}

// windNear winds the timers that are due before the next look, from index i of the heap down.
func (l *lookout) windNear(i int, now time.Time) {
	if i >= len(l.appointments) {
		return
	}
	a := l.appointments[i]
	if a.at.Round(0).Sub(now) > l.clock.trust {
		return
	}
	// A timer that has fired is waiting for the graph, and must not fire again.
	running := a.timer.Stop()
	if running {
		a.timer.Reset(l.clock.wait(a.at))
	}
	l.windNear(2*i+1, now)
	l.windNear(2*i+2, now)
}

// appointments is a heap, with the earliest by the wall clock on top.
type appointments []*appointment

func (h *appointments) Len() int           { return len(*h) }
func (h *appointments) Less(i, j int) bool { return (*h)[i].at.Round(0).Before((*h)[j].at) }

func (h *appointments) Swap(i, j int) {
	s := *h
	s[i], s[j] = s[j], s[i]
	s[i].index, s[j].index = i, j
}

func (h *appointments) Push(x any) {
	a := x.(*appointment)
	a.index = len(*h)
	*h = append(*h, a)
}

func (h *appointments) Pop() any {
	last := len(*h) - 1
	a := (*h)[last]
	(*h)[last] = nil
	*h = (*h)[:last]
	return a
}
