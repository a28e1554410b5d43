package cells

import (
	"fmt"
	"reflect"

	"github.com/cells/cells/internal/engine"
)

// A Rule is a cell whose value is computed from other cells. It implements [Cell].
//
// Its sources are the cells that it read in its last run. It runs again, at most
// once in a pulse, when one of them has changed, whether or not anything reads it.
// A rule must not write, and should have no other effects, since a pulse can be undone.
type Rule[T any] struct {
	isCell
	node  engine.Reader
	fn    func() T
	store store[T]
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
	r.store.init(&r.node.Cell, initial, set)
	if set.fallback != nil {
		fallback := fallbackOf[T](set)
		set.fallBack = func() bool { return r.store.update(&r.node.Cell, *fallback) }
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
func (r *Rule[T]) Get() T { return r.store.get(&r.node.Cell) }

// Peek is Get without making r a source.
func (r *Rule[T]) Peek() T { return r.store.read(&r.node.Cell, engine.Peek(&r.node.Cell)) }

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
func (*Rule[T]) asEvent() *event[T]         { return nil }

type ruleBody[T any] Rule[T]

func (r *ruleBody[T]) Run() bool               { return r.store.compute(&r.node.Cell, r.fn) }
func (r *ruleBody[T]) Forget()                 { r.store.forget() }
func (r *ruleBody[T]) Store() engine.Store     { return &r.store }
func (r *ruleBody[T]) Describe() (string, any) { return "rule", r.fn }

// foldBody is the body of a rule that is given its previous value.
type foldBody[T any] struct {
	ruleBody[T]
	step func(prev T) T
}

func (r *foldBody[T]) Run() bool {
	v := r.step(r.store.value)
	return !r.node.Discarded() && r.store.update(&r.node.Cell, v)
}

func (r *foldBody[T]) Describe() (string, any) { return "rule", r.step }
