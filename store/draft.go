package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/state"
)

// An update passes through the graph twice, because nothing may see it before it is durable, and
// the graph must be free while the backend works:
//
//  1. The trial runs the function and the constraints, finds the rows, and is undone.
//  2. Once those are durable, the play makes the function's writes again from a script.
//
// Other replicas have only the rows, and load them in one pulse. If that might go otherwise for them than
// it did for the function, there is a check in between, which loads the rows and is undone; see needsCheck.

// Updates that share a commit have their trials in one rehearsal. Each is played there too, for the next to see.

// A draft is an update that has had its trial.
type draft struct {
	*request
	refusal  error // why it is not to be stored, or nil
	rows     []state.Row
	prefixes []string // of the keys to remove first
	signs    bool     // it is to be written even with no rows, for the sake of its ID
	script   *engine.Script
	trial    *pass
	stored   bool   // it has been seen in the store
	storedAs string // the ID of that change
}

func (d *draft) writes() bool {
	return d.refusal == nil && (len(d.rows)+len(d.prefixes) > 0 || d.signs)
}

// size returns about how many bytes it would write.
func (d *draft) size() (size int) {
	for _, r := range d.rows {
		size += len(r.Key) + len(r.Value)
	}
	return size
}

// fullCommit is the size at which a commit takes no more updates. It is well below the limit of any backend.
const fullCommit = 128 << 10

// errAbandoned is the refusal of an update whose function has not run, or has not returned. No caller gets it.
var errAbandoned = errors.New("store: the update was abandoned")

// rehearse finds what the first few requests would change, and leaves no trace.
func (db *DB) rehearse(ctx context.Context, requests []*request) (drafts []*draft) {
	returned := false
	defer func() {
		if !returned { // a panic goes on to the caller
			db.discard(drafts)
		}
	}()
	_ = db.graph.Rehearse(ctx, func() { // it fails only if ctx ends, which the caller sees
		if len(db.mirror.root.Others()) > 0 { // an undo history learns of a step only once that is committed
			requests = requests[:1]
		}
		var last *engine.Script
		for size := 0; ; {
			d := &draft{request: requests[len(drafts)], refusal: errAbandoned, signs: db.unsigned}
			drafts = append(drafts, d)
			d.run(func() bool {
				d.refusal = db.tryDraft(d, last)
				return d.writes()
			})
			size += d.size()
			if len(drafts) == len(requests) || size >= fullCommit || db.preview(d) != nil {
				return
			}
			if d.refusal == nil {
				last = d.script
			}
		}
	})
	returned = true
	return drafts
}

// preview is for a rehearsal. It brings the graph to the state that a draft will leave.
func (db *DB) preview(d *draft) error {
	if d.refusal == nil {
		return db.graph.KeepBatch(func() error { return db.mirror.open(d.play) })
	}
	if d.trial != nil && d.trial.spoilt() != nil {
		return errInPlace // only discard can put that back, so the others must wait
	}
	return nil
}

// tryDraft runs the function of a draft, which follows a script or nil, and finds its rows.
func (db *DB) tryDraft(d *draft, after *engine.Script) error {
	var check bool
	err := db.try(func(p *pass) (err error) {
		d.trial, d.script = p, p.graph.NewScript(after)
		if err := p.transcribe(d.script, d.fn); err != nil {
			return err
		}
		d.rows, d.prefixes, err = p.changes()
		if err != nil {
			return fmt.Errorf("store: %s: %w", db.name, err)
		}
		check = len(d.rows) > 0 && p.needsCheck(d.script)
		return nil
	})
	if err == nil && check {
		err = db.check(d.rows)
	}
	return cmp.Or(err, d.ctx.Err())
}

// check returns why another replica could not load some rows, or nil.
func (db *DB) check(rows []state.Row) error {
	err := db.try(func(p *pass) error {
		stray, err := p.load(rows)
		if stray != "" {
			return fmt.Errorf("no component would take the row %s; store the collection that its key comes from too", stray)
		}
		return err
	})
	if err != nil && !errors.Is(err, errPartial) {
		return fmt.Errorf("store: %s could not be loaded from what this update would store: %w", db.name, err)
	}
	return nil
}

// try is for a rehearsal. It runs a pass, and undoes it.
func (db *DB) try(fn func(*pass) error) error {
	return db.graph.TryBatch(func() error { return db.mirror.open(fn) })
}

// transcribe runs fn. A value that it sets counts as touched even if that is no change, as it may have been edited in place.
func (p *pass) transcribe(script *engine.Script, fn func() error) (err error) {
	defer func() {
		for _, c := range script.Written() {
			for _, at := range p.root.Places(c) {
				if at.Leaf != nil && isOneValue(at.Leaf) {
					p.note(at, at.Leaf.Snapshot())
				}
			}
		}
	}()
	return p.graph.Transcribe(script, fn)
}

// changes returns all that is to be written: first the keys with some prefixes are to be removed, and then the rows set.
func (p *pass) changes() (rows []state.Row, prefixes []string, err error) {
	s, err := p.edits()
	if err != nil {
		return nil, nil, err
	}
	if err := s.addYoung(); err != nil {
		return nil, nil, err
	}
	if prefixes, err = p.prefixes(); err != nil {
		return nil, nil, err
	}
	if s.inexact { // the constraints must judge what will be stored
		_, err = p.load(s.rows)
	}
	return s.rows, prefixes, err
}

// needsCheck reports whether the rows alone might not load. They do not say what the function wrote to
// other cells, which matters if a constraint or the keys of a view follow from those. And a
// component that runs its rules as it is built shows them its starting values.
func (p *pass) needsCheck(script *engine.Script) bool {
	const farEnough = 1000 // the check is cheaper than a longer search
	var todo []*engine.Cell
	seen := make(map[*engine.Cell]bool)
	for _, c := range script.Written() {
		if !seen[c] && !c.IsPart() {
			seen[c], todo = true, append(todo, c)
		}
	}
	for i := 0; i < len(todo); i++ { // it grows
		c, places := todo[i], p.root.Places(todo[i])
		switch {
		case len(places) > 0 && places[0].Leaf != nil: // it has a row
			continue
		case c.IsConstraint(), len(places) > 0 && len(p.born) > 0:
			return true
		}
		for r := range c.Readers() {
			if len(todo) > len(script.Written())+farEnough {
				return true
			}
			if !seen[&r.Cell] && !r.IsAction() {
				seen[&r.Cell], todo = true, append(todo, &r.Cell)
			}
		}
	}
	return p.early
}

// play makes a draft happen. The script goes first, so that rules, observers and cells that are
// not stored get what a plain Batch would give them. Then the rows have the last word.
func (db *DB) play(d *draft) error { return db.batch(d.play) }

func (d *draft) play(p *pass) error {
	p.trial = d.trial
	p.graph.OnBehalfOf(d.fn) // its caller may be waiting in the queue
	if err := p.graph.Play(d.script); err != nil {
		return err
	}
	s, err := p.edits()
	if err != nil {
		return err
	}
	for _, row := range s.rows {
		if _, found := slices.BinarySearchFunc(d.rows, row, byKey); !found {
			return fmt.Errorf("store: a cell that is not stored has changed during the update, which would now change %s too", row.Key)
		}
	}
	p.trial = nil
	_, err = p.load(d.rows)
	return err
}

// discard ends some drafts. For those that were not stored, it puts back any value that their functions edited in place.
func (db *DB) discard(drafts []*draft) {
	for _, d := range drafts {
		if d.stored {
			continue
		}
		d.spare()
		if d.trial == nil {
			continue
		}
		var rows []state.Row
		db.graph.View(func() { rows = d.trial.spoilt() })
		if rows != nil {
			db.report(db.take(rows))
		}
	}
}
