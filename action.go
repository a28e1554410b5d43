package cells

import "github.com/cells/cells/internal/engine"

// An Action is a cell that has effects and no value.
//
// It runs after each pulse that changed a cell it last read. Actions run in the
// order in which they were created, and only once the pulse has committed, so
// they never see a state that is later undone. What an action writes is staged
// for the next pulse. If it panics, its writes are dropped, the other actions
// still run, and it runs again at the next change.
type Action struct {
	isCell
	node engine.Reader
}

// NewAction returns an action that calls fn. Outside a transaction fn has run
// when NewAction returns. The options are [Named] and [Optional].
func NewAction(s Scope, fn func(), opts ...Option) *Action {
	a := new(Action)
	set := settings{flags: engine.Action}
	set.read(opts, optOptional)
	set.requireFunc(fn == nil)
	set.startReader(&a.node, s, actionBody(fn))
	return a
}

// Activate starts an [Optional] action that is still dormant.
func (a *Action) Activate() { engine.Activate(&a.node) }

// Refresh runs a again though no source has changed. It is staged like a write.
func (a *Action) Refresh() { engine.Refresh(&a.node) }

// Dispose stops a for good, even if it is already due to run.
func (a *Action) Dispose() { engine.Dispose(&a.node) }

// Name returns what errors call a.
func (a *Action) Name() string { return a.node.Name() }

func (a *Action) engineCell() *engine.Cell { return &a.node.Cell }

type actionBody func()

func (fn actionBody) Run() bool {
	fn()
	return false
}

func (actionBody) Forget()                    {}
func (actionBody) Holder() engine.Holder      { return nil }
func (fn actionBody) Describe() (string, any) { return "action", fn }
