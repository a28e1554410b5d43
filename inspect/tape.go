package inspect

import (
	"cmp"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
)

const (
	maxEvents = 250_000
	maxCauses = 8 // of one run
)

// A tape is the engine.Tracer behind a Recorder. It is used only with the graph held.
//
// Events have numbers that rise from 1, and refer to each other by those. So
// dropping the oldest frees them, and 0 is an event that is never there.
type tape struct {
	graph  *engine.Graph
	keep   int
	logger *slog.Logger
	began  time.Time

	events       []*event // the numbers from dropped+1 on
	dropped      uint64
	transactions []*transaction            // the finished ones
	cells        map[*engine.Cell]*history // of each cell that has an event

	open    *transaction // or nil
	count   uint64       // of transactions
	running []*event     // outermost first
	asked   map[*engine.Cell]request
}

type transaction struct {
	Transaction        // without Writes and Rules
	after, last uint64 // its events are those above after, up to last
}

// An event is a write, a run or a reset of one cell.
type event struct {
	number, transaction uint64
	cell                *engine.Cell
	step                engine.Step
	causes              []uint64
	site                writer
	old, new            any
	time, nested        time.Duration // its own, and that of the runs inside it

	changed bool
	echo    bool // it follows from an event cell's going back to rest
}

// A request is a write or a Refresh that has yet to take effect.
type request struct {
	by   uint64 // the run that made it, if any
	site writer
}

type history struct {
	tally
	marks
	events      int
	transaction uint64 // the last that it was part of, undone or not
}

// marks are the numbers of a cell's events that stand.
type marks struct {
	answer  uint64 // where Why starts
	change  uint64 // its last change
	settled uint64 // the newest event of any cell when its last run or write ended
}

func newTape(g *engine.Graph) tape {
	return tape{graph: g, keep: 1000, began: time.Now(), cells: make(map[*engine.Cell]*history)}
}

func (t *tape) newest() uint64 { return t.dropped + uint64(len(t.events)) }

// event returns nil for one that has been dropped.
func (t *tape) event(number uint64) *event {
	if number <= t.dropped {
		return nil
	}
	return t.events[number-t.dropped-1]
}

// extent says how far back the record is whole, and how many transactions that is.
func (t *tape) extent() (since time.Time, transactions int) {
	if t.dropped == 0 {
		return t.began, len(t.transactions)
	}
	first, _ := slices.BinarySearchFunc(t.transactions, t.dropped, func(of *transaction, n uint64) int { return cmp.Compare(of.after, n) })
	if first == len(t.transactions) { // not even the last is whole
		return time.Now(), 0
	}
	return t.transactions[first].Start, len(t.transactions) - first
}

func (t *tape) eventsOf(of *transaction) []*event {
	return t.events[max(of.after, t.dropped)-t.dropped : max(of.last, t.dropped)-t.dropped]
}

func (t *tape) Asked(c *engine.Cell) {
	var r request
	if n := len(t.running); n > 0 {
		r.by = t.running[n-1].number
	}
	if !t.graph.Computing() {
		r.site = writer{site.Callers(), t.graph.Behalf()}
	}
	if t.asked == nil {
		t.asked = make(map[*engine.Cell]request)
	}
	t.asked[c] = r
}

func (t *tape) Step(c *engine.Cell, step engine.Step, do func() bool) bool {
	e, h := t.add(c, step)
	before := h.marks
	if t.graph.Computing() {
		t.graph.OnUndo(func() { h.marks = before })
	}
	h.answer = e.number // so that it can ask why it is running
	t.running = append(t.running, e)
	start := time.Now()
	defer func() { t.finish(e, h, time.Since(start)) }()

	if e.changed = do(); e.changed {
		e.new, h.change = held(c), e.number
	}
	if step == engine.Reset || e.echo && !e.changed {
		h.answer = before.answer // the firing says more than its end does
	}
	return e.changed
}

func (t *tape) add(c *engine.Cell, step engine.Step) (*event, *history) {
	if len(t.events) == maxEvents {
		t.dropEvent()
	}
	h := t.cells[c]
	if h == nil {
		h = &history{tally: tally{cell: c}}
		t.cells[c] = h
	}
	e := &event{number: t.newest() + 1, transaction: t.begin().Number, cell: c, step: step, old: held(c)}
	e.new = e.old
	t.explain(e, h)
	h.events, h.transaction = h.events+1, e.transaction
	if step == engine.Run {
		h.runs++
		t.open.Runs++
	}
	t.events = append(t.events, e)
	return e, h
}

func held(c *engine.Cell) any {
	if c.IsResting() {
		return atRest{}
	}
	return c.Value()
}

type atRest struct{}

func (atRest) String() string { return "at rest" }

// explain finds the causes of e. The edges are still those of the cell's last run.
func (t *tape) explain(e *event, h *history) {
	switch e.step {
	case engine.Reset:
		e.causes, e.echo = []uint64{h.change}, true
		return
	case engine.Run, engine.FallBack:
		t.blameSources(e, h.settled)
	}
	if r, ok := t.asked[e.cell]; ok {
		delete(t.asked, e.cell)
		if e.site = r.site; r.by != 0 {
			e.causes, e.echo = append([]uint64{r.by}, e.causes...), false
		}
	}
}

// blameSources lists the sources that have changed since an event, with a reset first only if all are.
func (t *tape) blameSources(e *event, since uint64) {
	for source := range e.cell.Sources() {
		h := t.cells[source]
		if h == nil || h.change <= max(since, t.dropped) {
			continue
		}
		e.causes = append(e.causes, h.change)
		if n, echo := len(e.causes), t.event(h.change).echo; n == 1 || e.echo && !echo {
			e.causes[0], e.causes[n-1], e.echo = h.change, e.causes[0], echo
		}
		if len(e.causes) == maxCauses {
			return
		}
	}
}

func (t *tape) finish(e *event, h *history, took time.Duration) {
	last := len(t.running) - 1
	if t.running[last], t.running = nil, t.running[:last]; last > 0 {
		outer := t.running[last-1]
		if outer.nested += took; e.changed && outer.causes == nil && outer.cell.IsHead() { // it ran for this part
			outer.causes = []uint64{e.number}
		}
	}
	if e.step != engine.FallBack { // a run may follow, for the same causes
		h.settled = t.newest()
	}
	if e.step == engine.Run && e.number > t.dropped {
		e.time = took - e.nested
		h.time += e.time
	}
}

func (t *tape) begin() *transaction {
	if t.open == nil {
		t.count++
		t.open = &transaction{Transaction: Transaction{Number: t.count, Start: time.Now()}, after: t.newest()}
	}
	return t.open
}

func (t *tape) End(errs []error) func() {
	if t.asked = nil; t.open == nil && len(errs) == 0 {
		return nil
	}
	done := t.begin()
	done.Time, done.Err, done.last = time.Since(done.Start), errors.Join(errs...), t.newest()
	t.open, t.transactions = nil, append(t.transactions, done)
	for len(t.transactions) > t.keep {
		for t.dropped < t.transactions[0].last {
			t.dropEvent()
		}
		shift(&t.transactions)
	}
	return t.logLater(done)
}

func (t *tape) dropEvent() {
	e := shift(&t.events)
	t.dropped++
	h := t.cells[e.cell]
	if h.events--; h.events == 0 {
		delete(t.cells, e.cell)
	} else if e.step == engine.Run {
		h.runs, h.time = h.runs-1, h.time-e.time
	}
}

// shift takes the first item off a list, and lets go of it.
func shift[T any](list *[]*T) (first *T) {
	first, (*list)[0] = (*list)[0], nil
	*list = (*list)[1:]
	return first
}
