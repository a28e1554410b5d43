package cells

import "github.com/cells/cells/internal/engine"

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
func (w *WritableRule[T]) Set(v T) { w.body.writer().set(v) }

// TrySet is Set, but returns the failure.
func (w *WritableRule[T]) TrySet(v T) error { return w.body.writer().trySet(v) }

// Modify sets w to fn of its staged or current value. See [Writable].
func (w *WritableRule[T]) Modify(fn func(T) T) { w.body.writer().modify(fn) }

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
func (*WritableRule[T]) asEvent() *event[T]         { return nil }

type writableBody[T any] struct {
	foldBody[T]
	staged T
}

func (w *writableBody[T]) writer() writer[T] {
	return writer[T]{&w.node.Cell, &w.store, &w.staged, nil}
}

func (w *writableBody[T]) Run() bool {
	if !engine.Kept(&w.node) {
		return w.foldBody.Run()
	}
	w.step(w.store.value)
	return false
}

func (w *writableBody[T]) Apply() bool                 { return w.store.update(&w.node.Cell, take(&w.staged)) }
func (w *writableBody[T]) Restager() func(engine.Body) { return w.writer().restager() }
func (w *writableBody[T]) Unstage()                    { take(&w.staged) }
func (w *writableBody[T]) Describe() (string, any)     { return "writable rule", w.step }
