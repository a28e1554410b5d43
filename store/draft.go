package store

import (
	"context"
	"crypto/rand"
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

// A draft is an update that has had its trial.
type draft struct {
	Change
	rows   []state.Row
	script *engine.Script
	trial  *pass
	stored bool // it has been seen in the store, and applied
}

// rehearse finds what fn would change, and leaves no trace.
func (db *DB) rehearse(ctx context.Context, d *draft, fn func() error) error {
	var prefixes []string
	var check bool
	err := db.try(ctx, func(p *pass) (err error) {
		d.trial = p
		if err = p.transcribe(d, fn); err != nil {
			return err
		}
		if d.rows, prefixes, err = p.changes(); err != nil {
			return fmt.Errorf("store: %s: %w", db.name, err)
		}
		check = len(d.rows) > 0 && p.needsCheck(d.script)
		return nil
	})
	if err != nil {
		return err
	}
	d.Change = changeOf(rand.Text(), db.at.ID, prefixes, d.rows)
	if check {
		err = db.try(ctx, func(p *pass) error {
			stray, err := p.load(d.rows)
			if stray != "" {
				return fmt.Errorf("no component would take the row %s; store the collection that its key comes from too", stray)
			}
			return err
		})
	}
	if err != nil && !errors.Is(err, errPartial) && ctx.Err() == nil {
		return fmt.Errorf("store: %s could not be loaded from what this update would store: %w", db.name, err)
	}
	return ctx.Err()
}

// try runs a pass, and undoes it.
func (db *DB) try(ctx context.Context, fn func(*pass) error) error {
	return db.graph.Rehearse(ctx, func() error { return db.mirror.open(fn) })
}

// transcribe runs fn. A value that it sets counts as touched even if that is no change, as it may have been edited in place.
func (p *pass) transcribe(d *draft, fn func() error) (err error) {
	defer func() {
		for _, c := range d.script.Written() {
			for _, at := range p.root.Places(c) {
				if at.Leaf != nil && isOneValue(at.Leaf) {
					p.note(at, at.Leaf.Snapshot())
				}
			}
		}
	}()
	d.script = p.graph.NewScript()
	return p.graph.Transcribe(d.script, fn)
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
func (db *DB) play(d *draft) error {
	return db.batch(func(p *pass) error {
		p.trial = d.trial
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
	})
}

// discard follows a draft that is not to be stored. It puts back any value that its function edited in place.
func (db *DB) discard(d *draft) {
	if d.trial == nil {
		return
	}
	var rows []state.Row
	db.graph.View(func() { rows = d.trial.spoilt() })
	if rows != nil {
		db.report(db.batch(func(p *pass) error {
			_, err := p.load(rows)
			return err
		}))
	}
}
