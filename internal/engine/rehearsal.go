package engine

import (
	"context"
	"errors"
	"reflect"

	"github.com/cells/cells/internal/engine/journal"
	"github.com/cells/cells/internal/goroutine"
)

// A rehearsal is a batch that is undone, and leaves a script of its writes. So a store can find
// out what a function does, make that durable with the graph free, and only then have it happen.
//
// What rules made in the rehearsal, such as the component for a new key, is gone by then. But they
// make it again as the script is played, and each write goes to the twin of the cell that had it.

// A Script can make the writes of a rehearsal again, without the function that made them.
type Script struct {
	steps   []func() error // one for each instant
	calls   []func()       // those of the instant that is being staged
	written []*Cell
	playing bool
	muted   bool // what is being written now will follow by itself in the play

	births      map[*Cell]birth   // of the cells that rules made in the rehearsal, for all its scripts
	made        map[maker][]*Cell // what each has made so far, in the rehearsal or in the play
	lastValueID uint64            // the graph's, at the start
}

// A maker is a rule, or the function of a view for one key.
type maker struct {
	cell *Cell
	key  any
}

// A birth says that a cell was the nth that its maker made.
type birth struct {
	script *Script
	maker
	n int
}

// errUndone is the failure by which a rehearsal, or a batch in one, is undone. No caller gets it.
var errUndone = errors.New("cells: only rehearsed")

// Rehearse calls fn, which may use [Graph.TryBatch] and [Graph.KeepBatch], and undoes all that it did.
// The caller must not hold the graph. If ctx ends while it waits for that, it returns the error of ctx.
func (g *Graph) Rehearse(ctx context.Context, fn func()) error {
	if err := g.lock.LockContext(ctx, goroutine.Current()); err != nil {
		return err
	}
	_ = g.tryOut(func() error {
		fn()
		return errUndone
	}, nil)
	return nil
}

// KeepBatch is for a rehearsal. It runs fn as a Batch, constraints included. A failure undoes only that batch.
func (g *Graph) KeepBatch(fn func() error) error { return g.rehearseBatch(fn, nil) }

// TryBatch is KeepBatch, but it undoes the batch in any case.
func (g *Graph) TryBatch(fn func() error) error {
	err := g.rehearseBatch(fn, errUndone)
	if errors.Is(err, errUndone) {
		return nil
	}
	return err
}

func (g *Graph) rehearseBatch(fn func() error, ending error) error {
	conflicts := len(g.tx.conflicts)
	defer func() {
		g.job.failure = nil
		g.tx.conflicts = g.tx.conflicts[:min(conflicts, len(g.tx.conflicts))]
	}()
	return g.runBatch(func() error {
		g.batch.rehearsed, g.batch.ending = true, ending
		return fn()
	})
}

// NewScript returns an empty script. It is to be played after another of the same rehearsal, or nil. The caller holds the graph.
func (g *Graph) NewScript(after *Script) *Script {
	g.rehearsed.Store(true)
	if after != nil {
		return &Script{lastValueID: after.lastValueID, births: after.births}
	}
	return &Script{lastValueID: g.tree.LastValueID(), births: make(map[*Cell]birth)}
}

// Transcribe is for a rehearsal. It runs fn, and has s note what that writes.
func (g *Graph) Transcribe(s *Script, fn func() error) error {
	g.batch.script = s
	defer func() { g.batch.script = nil }()
	defer s.endStep(g)
	return g.Batch(fn)
}

// Play makes the writes again. The caller is in a batch.
func (g *Graph) Play(s *Script) error {
	g.batch.script, s.playing, s.made = s, true, nil
	defer func() { g.batch.script = nil }()
	for _, step := range s.steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// Written returns the cells that the function wrote.
func (s *Script) Written() []*Cell { return s.written }

// Scripted reports whether a script is being written or played. The caller holds the graph.
func (g *Graph) Scripted() bool { return g.batch.script != nil }

func (g *Graph) transcribing() bool {
	s := g.batch.script
	return s != nil && !s.playing && !s.muted
}

// AsStep runs fn, which is in a batch. A script has fn itself in place of its
// writes, and calls it again. It is for code that also changes memory of its own.
func (g *Graph) AsStep(fn func() error) error {
	if s := g.batch.script; g.transcribing() {
		s.endStep(g)
		s.steps = append(s.steps, fn)
		defer s.mute()()
	}
	return fn()
}

func (s *Script) mute() (unmute func()) {
	s.muted = true
	return func() { s.muted = false }
}

// Again calls fn with c, as a part of the writes that are being staged. A script calls it again, with the twin of c.
func (g *Graph) Again(c *Cell, fn func(*Cell)) {
	if g.transcribing() {
		g.batch.script.add(c, fn)
	}
	fn(c)
}

// note comes before the pulses of each instant.
func (s *Script) note(g *Graph) {
	for _, e := range g.journal.Waiting() {
		switch c := e.Cell; e.Op {
		case journal.Write:
			s.written = append(s.written, c)
			restage := c.Body().(WritableBody).Restager()
			s.add(c, func(c *Cell) { writeAgain(c, restage) })
		case journal.Refresh:
			s.add(c, func(c *Cell) { Refresh(c.AsReader()) })
		case journal.Activate:
			s.add(c, func(c *Cell) { Activate(c.AsReader()) })
		case journal.Create, journal.Dispose: // what a rule does here, it will do again
			if !c.Is(owned) && (c.Is(Action) || e.Op == journal.Dispose) {
				g.job.abort(g.config.Errors.Unscripted(c.Blame()))
			}
		case journal.Close:
			if scope := e.Subject.(*Scope); scope.Owner() == nil {
				g.job.abort(g.config.Errors.Unscripted("the component " + scope.Name))
			}
		}
	}
	s.endStep(g)
}

// endStep makes one instant of the calls so far.
func (s *Script) endStep(g *Graph) {
	calls := s.calls
	s.calls = nil
	if calls == nil {
		return
	}
	s.steps = append(s.steps, func() error {
		return g.Update(func() error {
			for _, call := range calls {
				call()
			}
			return nil
		})
	})
}

// noteRead is for a read that runs a lazy rule. When that runs can change what it holds, and what it follows.
func (s *Script) noteRead(c *Cell) {
	s.calls = append(s.calls, func() {
		if twin := s.twin(c); twin != nil {
			Settle(twin)
		}
	})
}

func (s *Script) add(c *Cell, fn func(*Cell)) {
	s.calls = append(s.calls, func() {
		_, remade := s.births[c]
		gone := c.Is(disposed) || !c.Is(reader) && c.Number() > s.lastValueID && c.Scope().Disposed()
		switch twin := s.twin(c); {
		case !remade && gone: // the function itself made it
		case remade && c.IsPart(): // a part of a book, which the book's edits see to
		case twin == nil:
			GraphOf(c).job.fail(GraphOf(c).config.Errors.Disposed(c.Name(), "set"))
		default:
			fn(twin)
		}
	})
}

// twin returns what stands for c in the play, or nil if that has not been made.
func (s *Script) twin(c *Cell) *Cell {
	b, remade := s.births[c]
	if !remade {
		return c
	}
	made := b.script.made[maker{s.twin(b.cell), b.key}]
	if b.n >= len(made) || reflect.TypeOf(made[b.n].Body()) != reflect.TypeOf(c.Body()) {
		return nil
	}
	return made[b.n]
}

// born is told of each new cell while there is a script.
func (s *Script) born(c *Cell) {
	r := GraphOf(c).Running()
	if r == nil {
		return
	}
	by := maker{cell: &r.Cell}
	if part, ok := r.Body().(PartBody); ok {
		by.cell, by.key = part.Whole()
	}
	if s.made == nil {
		s.made = make(map[maker][]*Cell)
	}
	if GraphOf(c).batch.rehearsed {
		s.births[c] = birth{s, by, len(s.made[by])}
	}
	s.made[by] = append(s.made[by], c)
}

func writeAgain(c *Cell, restage func(to Body)) {
	GraphOf(c).Do(func() error {
		_, err := BeginWrite(c)
		if err == nil {
			Stage(c, Assigned)
			restage(c.Body())
		}
		return err
	})
}
