package cells

import (
	"fmt"
	"reflect"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/typed"
)

// A Rule is a cell whose value is computed from other cells. It implements [Cell].
//
// Its sources are the cells that it read in its last run. It runs again, at most
// once in a pulse, when one of them has changed, whether or not anything reads it.
// A rule must not write, and should have no other effects, since a pulse can be undone.
type Rule[T any] struct {
	isCell
	node engine.Reader
	fn   func() T
	held typed.Holder[T]
}

const ruleOptions = optsOfAValue | optLazy | optOptional | optOnCycle

// NewRule returns a cell that holds the result of fn. Outside a transaction fn
// has run when NewRule returns; inside one it runs when the rule is first read,
// or else in the coming pulse. The options are [Named], [Equal], [OnReaders], [Lazy],
// [Optional] and [OnCycle].
func NewRule[T any](s Scope, fn func() T, opts ...Option) *Rule[T] {
	r := &Rule[T]{fn: fn}
	var set settings
	set.read(opts, ruleOptions)
	set.requireFunc(fn == nil)
	r.start(s, (*ruleBody[T])(r), *new(T), &set)
	return r
}

// NewRuleFrom is [NewRule] for a rule that builds on its previous value, which
// is initial for the first run.
func NewRuleFrom[T any](s Scope, initial T, fn func(prev T) T, opts ...Option) *Rule[T] {
	b := &foldBody[T]{step: fn}
	var set settings
	set.read(opts, ruleOptions)
	set.requireFunc(fn == nil)
	r := (*Rule[T])(&b.ruleBody)
	r.start(s, b, initial, &set)
	return r
}

func (r *Rule[T]) start(s Scope, body engine.Body, initial T, set *settings) {
	set.hold(r.held.Init(&r.node.Cell, initial, set.equal))
	if set.fallback != nil {
		fallback := fallbackOf[T](set)
		set.fallBack = func() bool { return r.held.Update(&r.node.Cell, *fallback) }
	}
	set.startReader(&r.node, s, body)
}

func fallbackOf[T any](set *settings) *T {
	if fallback, ok := set.fallback.(*T); ok {
		return fallback
	}
	given := reflect.ValueOf(set.fallback).Elem()
	fallback, ok := given.Interface().(T) // T may be an interface that it implements
	if !ok {
		set.refuse(fmt.Errorf("its OnCycle option has a fallback of type %v; it needs one of type %v", given.Type(), reflect.TypeFor[T]()))
	}
	return &fallback
}

// Get returns the value, and makes r a source of the running rule or action.
// Inside r's own function it returns the previous value.
//
// If r is lazy and fails, so does whatever is reading it. Outside a transaction
// the failure goes to the [OnError] handler, and Get returns the last good value;
// with no handler Get panics.
func (r *Rule[T]) Get() T { return r.held.Get(&r.node.Cell) }

// Peek is Get without making r a source.
func (r *Rule[T]) Peek() T { return r.held.Peek(&r.node.Cell) }

// Activate starts an [Optional] rule that is still dormant.
func (r *Rule[T]) Activate() { engine.Activate(&r.node) }

// Refresh runs r again though no source has changed. It is staged like a write.
//
// An eager rule may call it too, on a cell that reads that rule. The cell then runs
// in the same pulse, so a rule can wake just some of its readers.
func (r *Rule[T]) Refresh() { engine.Refresh(&r.node) }

// Dispose stops r for good. It keeps its last value.
func (r *Rule[T]) Dispose() { engine.Dispose(&r.node) }

// Name returns what errors call r.
func (r *Rule[T]) Name() string { return r.node.Name() }

func (r *Rule[T]) engineCell() *engine.Cell { return &r.node.Cell }
func (*Rule[T]) asEvent() typed.Firer[T]    { return nil }

type ruleBody[T any] Rule[T]

func (r *ruleBody[T]) Run() bool               { return r.held.Compute(&r.node.Cell, r.fn) }
func (r *ruleBody[T]) Forget()                 { r.held.Forget() }
func (r *ruleBody[T]) Holder() engine.Holder   { return &r.held }
func (r *ruleBody[T]) Describe() (string, any) { return "rule", r.fn }

// foldBody is the body of a rule that is given its previous value.
type foldBody[T any] struct {
	ruleBody[T]
	step func(prev T) T
}

func (r *foldBody[T]) Run() bool {
	v := r.step(r.held.Value())
	return !r.node.Discarded() && r.held.Update(&r.node.Cell, v)
}

func (r *foldBody[T]) Describe() (string, any) { return "rule", r.step }

// A WritableRule is a rule that can also be set. It implements [Writable].
//
// A Set wins over the rule for that pulse, and the value stays until one of the
// rule's sources changes. Rules may read each other in a loop if it passes
// through a writable rule: the one that was set cuts the loop, and a read of a
// member that is still computing gives its previous value.
type WritableRule[T any] struct {
	isCell
	isLeaf
	body writableBody[T]
}

// NewWritableRule returns a rule that can be set. The function is given the
// previous value, which is initial for the first run. The options are [Named],
// [Equal], [OnReaders], [Lazy] and [Optional].
func NewWritableRule[T any](s Scope, initial T, fn func(prev T) T, opts ...Option) *WritableRule[T] {
	w := new(WritableRule[T])
	w.body.step = fn
	set := settings{flags: engine.Writable}
	set.read(opts, optsOfAValue|optLazy|optOptional)
	set.requireFunc(fn == nil)
	w.rule().start(s, &w.body, initial, &set)
	return w
}

// Get returns the value, and makes w a source of the running rule or action.
// See [Rule.Get].
func (w *WritableRule[T]) Get() T { return w.rule().Get() }

// Peek is Get without making w a source.
func (w *WritableRule[T]) Peek() T { return w.rule().Peek() }

// Set writes v in place of what the rule would compute. See [Writable].
func (w *WritableRule[T]) Set(v T) { w.body.Writer().Set(v) }

// TrySet is Set, but returns the failure.
func (w *WritableRule[T]) TrySet(v T) error { return w.body.Writer().TrySet(v) }

// Modify sets w to fn of its staged or current value. See [Writable].
func (w *WritableRule[T]) Modify(fn func(T) T) { w.body.Writer().Modify(fn) }

// Activate starts an [Optional] rule that is still dormant.
func (w *WritableRule[T]) Activate() { w.rule().Activate() }

// Refresh runs the rule again though no source has changed, which replaces a
// value that was set. It is staged like a write.
func (w *WritableRule[T]) Refresh() { w.rule().Refresh() }

// Dispose stops w for good. It keeps its last value, and can no longer be set.
func (w *WritableRule[T]) Dispose() { w.rule().Dispose() }

// Name returns what errors call w.
func (w *WritableRule[T]) Name() string { return w.rule().Name() }

func (w *WritableRule[T]) rule() *Rule[T] { return (*Rule[T])(&w.body.ruleBody) }

func (w *WritableRule[T]) engineCell() *engine.Cell { return &w.body.node.Cell }
func (*WritableRule[T]) asEvent() typed.Firer[T]    { return nil }

type writableBody[T any] struct {
	foldBody[T]
	staged T
}

func (w *writableBody[T]) Writer() typed.Writer[T] {
	return typed.WriterOf(&w.node.Cell, &w.held, &w.staged)
}

func (w *writableBody[T]) Run() bool {
	if !engine.Kept(&w.node) {
		return w.foldBody.Run()
	}
	w.step(w.held.Value())
	return false
}

func (w *writableBody[T]) Apply() bool                 { return w.Writer().Apply() }
func (w *writableBody[T]) Restager() func(engine.Body) { return w.Writer().Restager() }
func (w *writableBody[T]) Unstage()                    { w.Writer().Unstage() }
func (w *writableBody[T]) Describe() (string, any)     { return "writable rule", w.step }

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
	return r.held.Update(&r.node.Cell, v)
}

func (r *parallelBody[In, Out]) Describe() (string, any) { return "rule", r.input }
