package engine

import (
	"slices"

	"github.com/cells/cells/internal/goroutine"
)

// Start adds a new reader to its scope, and has it run. If refusal is not nil,
// or the scope is disposed, that is a failure and the reader never runs. If
// onReaders is not nil, the reader is watched; see [Cell.Watch].
func (r *Reader) Start(refusal error, onReaders func(read bool)) {
	me := goroutine.Current()
	outside := !r.graph.lock.HeldBy(me)
	create := func() error {
		err := r.start(refusal, outside && r.flags&(Action|Dormant) == Action)
		if err == nil && onReaders != nil {
			r.Watch(onReaders)
		}
		return err
	}
	if outside {
		r.Scope().construct(me, create)
	} else {
		r.graph.Do(create)
	}
}

func (r *Reader) start(refusal error, alone bool) error {
	g := r.graph
	r.id = g.life.nextID()
	if refusal != nil || r.Scope().disposed {
		r.flags = r.flags&^staleness | disposed
		if refusal != nil {
			return g.config.Errors.Refused(r.Blame(), refusal)
		}
		return g.config.Errors.Disposed(r.Blame(), "create")
	}
	g.life.attach(r)
	if g.Scripted() {
		g.batch.script.born(&r.Cell)
	}
	if alone { // a pulse would have nothing to do
		g.agenda.add(r, 0)
		g.tx.pulses, g.tx.progress = 1, committed
		return nil
	}
	g.journal.log(entry{op: opCreate, cell: &r.Cell})
	if g.batch.open && r.is(Action) {
		g.history.markShown(r)
	}
	return nil
}

// Construct is [Graph.Do] for a constructor, which makes things in s. If it does
// not return, the caller could never dispose them, so it does.
func (s *Scope) Construct(create func() error) {
	if me := goroutine.Current(); s.graph.lock.HeldBy(me) {
		s.graph.Do(create)
	} else {
		s.construct(me, create)
	}
}

// construct is Construct outside a transaction.
func (s *Scope) construct(me goroutine.ID, create func() error) {
	g := s.graph
	g.lock.Lock(me)
	before, after, returned := g.life.lastID, uint64(0), false
	defer func() {
		if !returned {
			g.Report(g.Try(func() error { return s.disposeBetween(before, after) }))
		}
	}()
	if err := g.transact(func() error {
		err := create()
		after = g.life.lastID
		return err
	}, nil); err != nil {
		g.Raise(err)
	}
	returned = true
}

// disposeBetween disposes the readers and scopes in s whose numbers are above one, up to another.
func (s *Scope) disposeBetween(before, after uint64) error {
	for _, child := range slices.Backward(s.Scopes()) {
		if before < child.id && child.id <= after {
			child.dispose(&s.graph.journal)
		}
	}
	for _, r := range s.readers {
		if before < r.id && r.id <= after {
			r.dispose(&s.graph.journal)
		}
	}
	return nil
}

// Activate starts r if it is dormant.
func (r *Reader) Activate() {
	r.graph.Do(func() error {
		r.activate(&r.graph.journal)
		return nil
	})
}

func (r *Reader) activate(j *journal) {
	if r.flags&(Dormant|disposed) == Dormant {
		j.log(entry{op: opActivate, cell: &r.Cell})
		r.flags &^= Dormant
	}
}
