package cells

import "github.com/cells/cells/internal/engine"

// NewParallelRule returns a rule whose costly part runs beside those of others.
// Its value is that of compute(input()), and in all else it is like one from [NewRule].
//
// input reads cells, as any rule does. compute runs on another goroutine, while the
// transaction goes on with the rules that do not need its result. At most GOMAXPROCS
// run at once, and all have ended when the pulse does.
//
// compute must use only its argument. If it reads or writes a cell of the graph, or
// panics, the pulse fails. Handing it over takes some microseconds, so use this
// only for work that takes much longer.
func NewParallelRule[In, Out any](s Scope, input func() In, compute func(In) Out, opts ...Option) *Rule[Out] {
	b := &parallelBody[In, Out]{input: input, compute: compute}
	var set settings
	set.read(opts, ruleOptions)
	set.requireFunc(input == nil || compute == nil)
	set.flags |= engine.Parallel
	r := (*Rule[Out])(&b.ruleBody)
	r.start(s, b, *new(Out), &set)
	return r
}

type parallelBody[In, Out any] struct {
	ruleBody[Out]
	input   func() In
	compute func(In) Out
	result  Out // from the end of compute until Run
}

func (r *parallelBody[In, Out]) Prepare() func() {
	in := r.input()
	return func() { r.result = r.compute(in) }
}

func (r *parallelBody[In, Out]) Run() bool {
	v := r.result
	r.result = *new(Out)
	return r.store.update(&r.node.Cell, v)
}

func (r *parallelBody[In, Out]) Describe() (string, any) { return "rule", r.input }
