package simulation

import (
	"strconv"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// create makes a cell of the program, in the scope that it belongs in.
func (r *rig) create(i int) {
	s, in := &r.specs[i], cells.Scope(r.graph)
	if s.Owner != none {
		if in = r.graph.RunScope(); !access.Scope(in).Disposed() {
			r.addCleanup(in, s.Owner)
			r.construct(in, i)
		}
		return
	}
	if s.In != none {
		in = r.cells[s.In].(cells.Scope)
	}
	old := r.cells[i]
	r.onUndo(func() { r.cells[i] = old })
	r.cells[i] = nil
	r.cells[i] = r.construct(in, i)
}

func (r *rig) addCleanup(to cells.Scope, cell int) {
	r.cleanup++
	to.OnDispose(func() { r.cleanup--; r.call("clean-up", cell) })
}

func (r *rig) options(i int) []cells.Option {
	s, opts := &r.specs[i], []cells.Option{cells.Named("c" + strconv.Itoa(i))}
	if s.Lazy {
		opts = append(opts, cells.Lazy())
	}
	if s.Optional {
		opts = append(opts, cells.Optional())
	}
	if s.Fallback != none {
		opts = append(opts, cells.OnCycle(s.Fallback))
	}
	if s.Kind.readable() && s.Kind != inbox && i > 0 { // the first value is plain, so that a lone Set of it takes the short way
		opts = append(opts, cells.Equal(func(a, b int) bool { return !r.call("equal", i) || a == b }))
	}
	return opts
}

func (r *rig) construct(in cells.Scope, i int) (c any) {
	s, opts := &r.specs[i], r.options(i)
	run := func(prev int) (int, error) {
		if s.Owner != none { // only the child itself refers to it
			r.cells[i] = c
		}
		return r.run(i, prev)
	}
	compute := func(prev int) int { v, _ := run(prev); return v }
	switch s.Kind {
	case value:
		return cells.NewValue(in, 0, opts...)
	case receiver:
		return cells.NewReceiver(in, 0, opts...)
	case inbox:
		return cells.NewInbox[int](in, opts...)
	case rule:
		if s.Parallel {
			return cells.NewParallelRule(in, func() int { return compute(0) }, func(n int) int { return n }, opts...)
		}
		return cells.NewRuleFrom(in, 0, compute, opts...)
	case writable:
		return cells.NewWritableRule(in, 0, compute, opts...)
	case discrete:
		return cells.NewDiscrete(in, 0, func() int { return compute(0) }, opts...)
	case constraint:
		return cells.NewConstraint(in, func() error { _, err := run(0); return err }, opts...)
	case action:
		return cells.NewAction(in, func() { compute(0) }, opts...)
	case observer:
		if source, ok := r.cells[s.Expr.N].(cells.Cell[[]int]); ok {
			return cells.Observe(in, source, func(c cells.Change[[]int]) { r.tell(i, digest(c.Old), digest(c.New), c.First) }, opts...)
		}
		return cells.Observe(in, r.cells[s.Expr.N].(cells.Cell[int]), func(c cells.Change[int]) { r.tell(i, c.Old, c.New, c.First) }, opts...)
	}
	component := cells.NewComponent(in)
	r.addCleanup(component, i)
	return component
}

// run is the function of a rule, a constraint or an action.
func (r *rig) run(i, prev int) (int, error) {
	if !r.call("run", i) {
		return 0, errPlanned
	}
	s := &r.specs[i]
	v, reads := s.evaluate(r, prev)
	at := len(r.hints)
	r.hints = append(r.hints, hint{cell: i, digest: mix(reads, v)})
	if s.Kind == action {
		r.out.Log = append(r.out.Log, entry{"run", i, v, reads})
	} else {
		r.out.Runs[i]++
		r.out.Reads[i] += reads
		r.onUndo(func() { r.out.Runs[i]--; r.out.Reads[i] -= reads; r.hints[at].undone = true })
	}
	return v, s.react(r, i, v)
}

// tell is the function of an observer.
func (r *rig) tell(i, old, v int, first bool) {
	if first {
		old = none
	}
	if len(r.out.Log) > maxLog {
		r.out.Unsettled = true
	} else if r.call("run", i) {
		r.out.Log = append(r.out.Log, entry{"told", i, v, old})
		r.hints = append(r.hints, hint{cell: i, digest: v})
		_ = r.specs[i].react(r, i, v%modulus)
	}
}
