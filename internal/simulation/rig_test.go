package simulation

import (
	"errors"
	"fmt"
	"math"
	"runtime"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
)

var errPlanned = errors.New("planned failure")

// A site is a kind of user code, and the cell that it belongs to.
type site struct {
	Name string
	Cell int
}

// A fault strikes one call into user code: the one after Skip others at its site.
type fault struct {
	site
	Skip int
	By   string // "panic", "error" or "goexit"
}

func (f *fault) strikes(name string, cell int) bool {
	if f.site != (site{name, cell}) {
		return false
	}
	f.Skip--
	return f.Skip == -1
}

// A rig runs a program on the engine.
type rig struct {
	t       cellstest.Reporter
	specs   []spec
	graph   *cells.Graph
	cells   []any // nil until the constructor has returned
	fault   fault
	calls   []site // into user code, in this step
	out     outcome
	hints   []hint
	begun   guide
	errs    []error
	cleanup int // how many clean-ups have been registered and have not run
}

func newRig(t cellstest.Reporter, specs []spec) *rig {
	r := &rig{t: t, specs: specs, cells: make([]any, len(specs))}
	r.graph = cellstest.New(t, cells.MaxPulses(maxPulses), cells.OnError(r.note))
	engine := access.Graph(r.graph)
	engine.SetStamp(math.MaxUint32 - uint32(len(specs))) // to wrap early in each program
	engine.SetSearchDebt(1 << (len(specs) % 7))          // from at once to hardly ever
	return r
}

func (r *rig) close() {
	if r.graph.Dispose(); r.cleanup != 0 {
		r.t.Errorf("every clean-up must run once, but the balance is %d", r.cleanup)
	}
}

func (r *rig) note(err error) {
	if err != nil {
		r.out.Failed, r.errs = true, append(r.errs, err)
		r.out.AfterCommit = r.out.AfterCommit || errors.Is(err, cells.ErrAfterCommit)
		r.out.Unsettled = r.out.Unsettled || errors.Is(err, cells.ErrUnsettled)
	}
}

// call marks the start of user code, which must return at once if it reports false.
func (r *rig) call(name string, cell int) bool {
	if r.calls = append(r.calls, site{name, cell}); name == "run" {
		r.begun = append(r.begun, cell)
	}
	if !r.fault.strikes(name, cell) {
		return true
	}
	switch r.fault.By {
	case "goexit":
		runtime.Goexit()
	case "error": // fails whatever is running, and unwinds nothing
		if name == "equal" {
			cells.NewValue(r.graph, 0).Set(1) // is refused
		} else {
			_ = r.graph.Update(func() error { return errPlanned })
		}
	default:
		panic(errPlanned)
	}
	return false
}

func (r *rig) onUndo(fn func()) { access.Graph(r.graph).OnUndo(fn) }

func (r *rig) get(i int) int {
	switch c := r.cells[i].(type) {
	case cells.Cell[int]:
		return c.Get()
	case cells.Cell[[]int]:
		return digest(c.Get())
	}
	return 0
}

func (r *rig) peek(i int) int {
	switch c := r.cells[i].(type) {
	case cells.Cell[int]:
		return c.Peek()
	case cells.Cell[[]int]:
		return digest(c.Peek())
	}
	return 0
}

func (r *rig) do(o op, plus int) error {
	switch o.Call {
	case "update":
		return r.graph.Update(func() error { return doAll(r, o.Ops, plus) })
	case "batch":
		return r.graph.Batch(func() error { return doAll(r, o.Ops, plus) })
	case "reject":
		return errPlanned
	case "fail":
		if r.specs[o.Cell].Kind != constraint {
			panic(errPlanned)
		}
		return errPlanned
	case "repeat":
		r.graph.Repeat()
	case "poll":
		r.graph.Poll()
	case "create":
		r.create(o.Cell)
	case "get", "peek":
		v := read(r, o.Call, o.Cell)
		r.out.Log = append(r.out.Log, entry{What: o.Call, Cell: o.Cell, Value: v})
	default:
		if c := r.cells[o.Cell]; c != nil {
			callMethod(c, o.Call, (o.N+plus)%modulus)
		}
	}
	return nil
}

func callMethod(c any, method string, n int) {
	switch method {
	case "set":
		c.(cells.Writable[int]).Set(n)
	case "modify":
		c.(cells.Writable[int]).Modify(func(v int) int { return (v + n) % modulus })
	case "send":
		c.(interface{ Send(int) }).Send(n)
	case "dispose":
		if c, ok := c.(interface{ Dispose() }); ok {
			c.Dispose()
		}
	case "refresh":
		if c, ok := c.(interface{ Refresh() }); ok {
			c.Refresh()
		}
	case "activate":
		if c, ok := c.(interface{ Activate() }); ok {
			c.Activate()
		}
	}
}

func (r *rig) begin() {
	r.out = outcome{Runs: make([]int, len(r.specs)), Reads: make([]int, len(r.specs))}
	r.calls, r.errs, r.hints, r.begun = r.calls[:0], nil, make([]hint, 0, 16), make(guide, 0, 16)
}

// play runs a step, with a fault unless that is the zero one.
func (r *rig) play(step op, f fault) outcome {
	r.begin()
	if r.fault = f; f.By == "goexit" {
		done := make(chan struct{})
		go func() {
			defer close(done)
			r.transact(step)
		}()
		<-done
	} else {
		r.transact(step)
	}
	r.fault, r.out.Values = fault{}, r.values()
	return r.out
}

func (r *rig) transact(step op) {
	defer func() {
		if v := recover(); v == any(errPlanned) { // from an equality function, called by the step's own
			r.out.Failed = true
		} else if v != nil {
			panic(fmt.Sprint(v, " in ", step))
		}
	}()
	if step.reads() { // so that it gives the value that it found, whatever follows
		r.graph.View(func() { _ = r.do(step, 0) })
	} else {
		r.note(r.do(step, 0))
	}
}

func (r *rig) values() []int {
	values := make([]int, len(r.specs))
	for i, c := range r.cells {
		if c == nil || !r.specs[i].shown() {
			continue
		}
		switch v := access.Cell(c).Value().(type) {
		case int:
			values[i] = v
		case []int:
			values[i] = digest(v)
		}
	}
	return values
}
