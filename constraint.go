package cells

import "github.com/cells/cells/internal/engine"

// A Constraint is a rule that can reject a pulse.
//
// It runs before the other rules of its level, so a constraint on inputs guards
// the rules that read those inputs.
type Constraint struct {
	isCell
	node  engine.Reader
	check func() error
}

// NewConstraint returns a constraint that calls check, and again whenever a cell
// that check read has changed. If check returns an error, the pulse is undone
// and fails with a [*ConstraintError]. The only option is [Named].
func NewConstraint(s Scope, check func() error, opts ...Option) *Constraint {
	c := &Constraint{check: check}
	set := settings{flags: engine.Constraint}
	set.read(opts, 0)
	set.requireFunc(check == nil)
	set.startReader(&c.node, s, (*constraintBody)(c))
	return c
}

// Dispose lifts the constraint for good.
func (c *Constraint) Dispose() { engine.Dispose(&c.node) }

// Name returns what errors call c.
func (c *Constraint) Name() string { return c.node.Name() }

func (c *Constraint) engineCell() *engine.Cell { return &c.node.Cell }

type constraintBody Constraint

func (c *constraintBody) Run() bool {
	if err := c.check(); err != nil {
		engine.GraphOf(&c.node.Cell).Fail(&ConstraintError{c.node.Blame(), err})
	}
	return false
}

func (*constraintBody) Forget()                   {}
func (*constraintBody) Holder() engine.Holder     { return nil }
func (c *constraintBody) Describe() (string, any) { return "constraint", c.check }
