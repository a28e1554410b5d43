package engine

import (
	"slices"

	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/engine/shortcut"
	"github.com/cells/cells/internal/goroutine"
)

// InitCell makes c a cell that reads nothing. It needs no hold on the graph.
func InitCell(c *Cell, s *Scope, body Body, flags Flags) {
	c.InitSource(s, body, flags)
	if g := GraphAt(s); g.rehearsed.Load() && g.Held() && g.Scripted() {
		g.batch.script.born(c)
	}
}

// Watch has fn told whether c has a reader: when the actions of this pulse have
// run, and again whenever that has changed.
func Watch(c *Cell, fn func(read bool)) {
	GraphOf(c).Do(func() error {
		c.Watch(fn)
		return nil
	})
}

// NewScope returns a new scope inside s. It is disposed if s is.
func NewScope(s *Scope, name string) (child *Scope) {
	g := GraphAt(s)
	g.Do(func() error {
		child = g.openScope(s, g.tree.NextID())
		child.Name = name
		return nil
	})
	return child
}

func (g *Graph) openScope(parent *Scope, id uint64) *Scope {
	s := parent.Open(id, !g.irrevocable())
	if s.Tentative() {
		g.journal.Log(journal.Entry{Op: journal.Open, Subject: s})
	}
	return s
}

// RunScope returns the scope of the running reader's current run.
func (g *Graph) RunScope() (s *Scope) {
	g.Do(func() error {
		r := g.track.Running()
		switch {
		case r == nil:
			return g.config.Errors.NotRunning("RunScope")
		case r.Is(disposed):
			return nil
		case r.RunScope() == nil:
			r.SetRunScope(g.openScope(r.Scope(), r.Number()))
		}
		s = r.LastRunScope()
		return nil
	})
	if s == nil {
		return g.tree.NewDeadScope()
	}
	return s
}

// Start adds a new reader to its scope, and has it run. If refusal is not nil,
// or the scope is disposed, that is a failure and the reader never runs. If
// onReaders is not nil, the reader is watched; see [Watch].
func Start(r *Reader, refusal error, onReaders func(read bool)) {
	me := goroutine.Current()
	outside := !GraphOf(&r.Cell).lock.HeldBy(me)
	create := func() error {
		err := start(r, refusal, shortcut.On && outside && r.Among(Action|Dormant) == Action)
		if err == nil && onReaders != nil {
			Watch(&r.Cell, onReaders)
		}
		return err
	}
	if outside {
		construct(r.Scope(), me, create)
	} else {
		GraphOf(&r.Cell).Do(create)
	}
}

func start(r *Reader, refusal error, alone bool) error {
	g := GraphOf(&r.Cell)
	r.SetNumber(g.tree.NextID())
	if refusal != nil || r.Scope().Disposed() {
		r.Clear(staleness)
		r.Set(disposed)
		if refusal != nil {
			return g.config.Errors.Refused(r.Blame(), refusal)
		}
		return g.config.Errors.Disposed(r.Blame(), "create")
	}
	g.tree.Attach(r)
	if g.Scripted() {
		g.batch.script.born(&r.Cell)
	}
	if alone { // a short cut: a pulse would have nothing to do
		g.agenda.Add(r, 0)
		g.tx.pulses, g.tx.progress = 1, committed
		return nil
	}
	g.journal.Log(journal.Entry{Op: journal.Create, Cell: &r.Cell})
	if g.batch.open && r.Is(Action) {
		g.history.markShown(r)
	}
	return nil
}

// Construct is [Graph.Do] for a constructor, which makes things in s. If it does
// not return, the caller could never dispose them, so it does.
func Construct(s *Scope, create func() error) {
	if me := goroutine.Current(); GraphAt(s).lock.HeldBy(me) {
		GraphAt(s).Do(create)
	} else {
		construct(s, me, create)
	}
}

// construct is Construct outside a transaction.
func construct(s *Scope, me goroutine.ID, create func() error) {
	g := GraphAt(s)
	g.lock.Lock(me)
	before, after, returned := g.tree.LastID(), uint64(0), false
	defer func() {
		if !returned {
			g.Report(g.Try(func() error { return disposeBetween(s, before, after) }))
		}
	}()
	if err := g.transact(func() error {
		err := create()
		after = g.tree.LastID()
		return err
	}, nil); err != nil {
		g.Raise(err)
	}
	returned = true
}

// disposeBetween disposes the readers and scopes in s whose numbers are above one, up to another.
func disposeBetween(s *Scope, before, after uint64) error {
	for _, child := range slices.Backward(s.Scopes()) {
		if before < child.Number() && child.Number() <= after {
			GraphAt(s).sched.disposeScope(child)
		}
	}
	for _, r := range s.Readers() {
		if before < r.Number() && r.Number() <= after {
			GraphAt(s).sched.disposeReader(r)
		}
	}
	return nil
}

// Activate starts r if it is dormant.
func Activate(r *Reader) {
	GraphOf(&r.Cell).Do(func() error {
		activate(r, &GraphOf(&r.Cell).journal)
		return nil
	})
}

func activate(r *Reader, j *journal.Journal) {
	if r.Among(Dormant|disposed) == Dormant {
		j.Log(journal.Entry{Op: journal.Activate, Cell: &r.Cell})
		r.Clear(Dormant)
	}
}
