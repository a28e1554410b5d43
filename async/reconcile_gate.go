package async

import (
	"errors"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
)

// While has [Reconcile] start no call while open is false. Calls that are running
// go on, and keys that change stay pending until it is true again. It may be given only once.
func While(open cells.Cell[bool]) ReconcileOption {
	return ReconcileOption{func(p *pace) {
		if p.gate.while != nil {
			p.refuse(errors.New("the option While is given twice; give it one rule that reads both cells"))
		}
		p.gate.while = open
		p.refuse(notNil("cell of While", open))
	}}
}

// Running has [Reconcile] keep v equal to the number of its calls that are under way.
// A call is counted in the transaction that lets it begin, and until its status is stored.
// So once the cell of [While] is false, a [Wait] for 0 waits for every call.
// Nothing else may set v, not even another Reconcile.
func Running(v *cells.Value[int]) ReconcileOption {
	return ReconcileOption{func(p *pace) {
		p.gate.shown = v
		p.refuse(notNil("value of Running", v))
	}}
}

// A gate lets the calls of a reconciler begin, and counts them. It is guarded by the graph.
type gate struct {
	while cells.Cell[bool]  // nil without While
	shown *cells.Value[int] // nil without Running
	open  bool              // as committed
	calls int
	at    site.Place // of the Reconcile
}

// follow calls changed each time the gate opens or shuts.
func (g *gate) follow(s cells.Scope, at site.Place, changed func()) {
	g.at = at
	g.count(0)
	if g.while == nil {
		g.open = true
		return
	}
	cells.Observe(s, g.while, func(c cells.Change[bool]) {
		g.open = c.New
		changed()
	}, cells.Named(reconcileName), cells.StandsFor(reconcileName, at))
}

func (g *gate) count(more int) {
	if g.shown != nil {
		g.calls += more
		engine.GraphOf(access.Cell(g.shown)).OnBehalfOf(g.at)
		g.shown.Set(g.calls)
	}
}

// leave counts a call out, in a transaction of its own. It does so even
// after the reconciler is disposed, as the value may outlive that.
func (g *gate) leave(graph *cells.Graph) {
	if g.shown == nil {
		return
	}
	err := graph.Update(func() error {
		g.count(-1)
		return nil
	})
	if err != nil && !errors.Is(err, cells.ErrDisposed) {
		graph.Report(fmt.Errorf("%s: counting the calls in %s: %w", reconcileName, g.shown.Name(), err))
	}
}
