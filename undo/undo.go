// Package undo gives a component undo and redo.
//
// It follows the component's state: the values, writable rules, collections and
// sheets that JSON would save, down through nested components and those that are
// made for each key. So a field that is not exported, or is tagged `json:"-"`, is
// left alone, which suits a selection or a scroll position.
//
// Each transaction that changes the state is one step, with all that its actions
// wrote. Time and memory follow the size of the changes, not that of the component.
package undo

import (
	"errors"
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
	"github.com/cells/cells/internal/state"
)

// ErrEmpty means that there was no step to undo, or to redo.
var ErrEmpty = errors.New("undo: there is no such step")

// A History holds the steps of one component. Every call is safe from any goroutine.
//
// Its methods that change something are each a [cells.Graph.Batch], so they work in an
// action, in another Batch and in WhatIf, and not in an Update.
type History struct {
	graph     *engine.Graph
	record    *record // nil until it has started
	limit     int
	localOnly bool
	marks
	past, future steps

	canUndo, canRedo, modified *cells.Value[bool]
}

// marks is the small state of a history.
type marks struct {
	version, saved, last uint64 // each state that has been reached has a number

	key    string // with which the top step was made, unless another call has come since
	next   string // that Merge was last given
	nextIn uint64 // in which transaction
	cause  cause  // of the last change to the steps

	ignoring  bool   // the function of an Ignore is running
	ignoredIn uint64 // the last transaction that was an Ignore as a whole
}

// A cause is a transaction that has changed the steps, and how.
type cause struct {
	transaction uint64
	jumped      bool   // by Undo, Redo, Discard or Clear, and not by an edit
	batch       uint64 // if so, the clock at the start of that batch
}

func (h *History) jump() cause {
	return cause{h.graph.Transaction(), true, h.graph.BatchWindow().After}
}

// An Option is a setting for [New].
type Option struct{ apply func(*History) }

// Limit sets how many steps are kept. The default is 1,000. It panics if n is less than 1.
func Limit(n int) Option {
	if n < 1 {
		panic(fmt.Sprintf("undo: Limit(%d): the limit must be at least 1", n))
	}
	return Option{func(h *History) { h.limit = n }}
}

// LocalOnly has the history treat the updates that a store brings from other replicas
// as [History.Ignore] does, so that an undo takes back only what this replica did.
func LocalOnly() Option { return Option{func(h *History) { h.localOnly = true }} }

// New returns an empty history of a struct that [cells.Build] has made, or is making.
// It starts when the open transaction, if there is one, has ended, and lasts as long as the
// component. A component with no state is a failure, which goes where that of a constructor does.
func New(component cells.Scope, opts ...Option) *History {
	scope, built := access.Scope(component), access.Built(component)
	h := &History{graph: engine.GraphAt(scope), limit: 1000}
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(h)
		}
	}
	at := site.Here(nil)
	flag := func(name string) *cells.Value[bool] {
		return cells.NewValue(component, false, cells.Named(name+" of the history of "+scope.Name), cells.StandsFor("value", at))
	}
	h.canUndo, h.canRedo, h.modified = flag("CanUndo"), flag("CanRedo"), flag("Modified")
	if built == nil {
		component.Graph().Fail(errors.New("undo: New needs a struct that cells.Build has made, not a Graph or a bare Component"))
		return h
	}
	cells.NewAction(component, func() {
		engine.AtRest(scope, func() { h.start(scope, built) })
	}, cells.Named("undo.New"), cells.StandsFor("action", at))
	return h
}

func (h *History) start(scope *engine.Scope, component any) {
	if scope.Disposed() {
		return
	}
	root := state.NewRoot(scope, component)
	if len(root.Nodes) == 0 {
		h.graph.Fail(fmt.Errorf("undo: %s has no state; export the fields that hold its values and collections", scope.Name))
		return
	}
	h.record = &record{history: h, graph: h.graph, root: root, span: span{since: h.graph.Tree().LastID()}}
	stop := root.Follow(h.record)
	engine.OnDispose(scope, func() {
		stop()
		h.record, h.past, h.future = nil, steps{}, steps{}
		h.publish()
	})
}

// CanUndo reports whether there is a step to undo. A rule or action that calls it follows it.
// After an edit it changes in the last pulse of that transaction, as CanRedo and Modified do.
func (h *History) CanUndo() bool { return h.canUndo.Get() }

// CanRedo reports whether there is a step to redo. A rule or action that calls it follows it.
func (h *History) CanRedo() bool { return h.canRedo.Get() }

// Modified reports whether there are unsaved changes: whether the history is at another
// point than at the last [History.MarkSaved], or at the start. A rule or action that calls it follows it.
func (h *History) Modified() bool { return h.modified.Get() }

// Undo brings back the state from before the last step, or returns [ErrEmpty].
//
// It is a transaction, so constraints can refuse it, and the history is then unchanged. Actions
// see it as any other change. A rule that builds on its previous value is not state: it takes
// the undo for one more change. Make it a writable rule to have it put back.
func (h *History) Undo() error { return h.travel("Undo", &h.past, &h.future) }

// Redo makes again the step that was last undone, or returns [ErrEmpty]. A new edit clears those steps.
func (h *History) Redo() error { return h.travel("Redo", &h.future, &h.past) }

// Discard takes back the last step and forgets it, as for a drag that is given up, or returns [ErrEmpty].
// It is like [History.Undo], but leaves nothing to redo.
func (h *History) Discard() error { return h.travel("Discard", &h.past, nil) }

// Merge runs fn as a Batch. Its changes join the last step if that was made with the same
// key, and nothing has come between. Give each word that is typed, or each drag, a key of its own.
func (h *History) Merge(key string, fn func() error) error {
	return h.batch("Merge", func() error {
		_ = h.graph.AsStep(func() error { // which cannot fail
			h.keepMarks()
			h.next, h.nextIn = key, h.graph.Transaction()
			return nil
		})
		return fn()
	})
}

// MarkSaved makes the present state the one that [History.Modified] compares with. To
// be sure that no edit comes between, save the component and call this in one Batch.
func (h *History) MarkSaved() error {
	return h.change("MarkSaved", func() error {
		h.saved, h.key = h.version, ""
		return nil
	})
}

// Clear drops every step and marks the state as saved, as after loading another document.
func (h *History) Clear() error {
	return h.change("Clear", func() error {
		h.past.clear(h.graph)
		h.future.clear(h.graph)
		h.saved, h.key, h.cause = h.version, "", h.jump()
		return nil
	})
}

// change runs fn as a batch, once the edits so far have become a step.
func (h *History) change(name string, fn func() error) error {
	step := func() (err error) {
		h.keepMarks()
		h.graph.Untracked(func() {
			h.closeStep()
			if err = fn(); err == nil {
				h.publish()
			}
		})
		return err
	}
	return h.batch(name, func() error { return h.graph.AsStep(step) })
}

// keepMarks has a rollback put back the marks as they are now.
func (h *History) keepMarks() {
	was := h.marks
	h.graph.OnUndo(func() { h.marks = was })
}

// batch runs fn as a Batch. The name is that of the caller.
func (h *History) batch(name string, fn func() error) error {
	began := false
	err := h.graph.Batch(func() error {
		began = true
		return fn()
	})
	if err != nil && !began {
		return fmt.Errorf("undo: %s is a Batch, which could not begin: %w", name, err)
	}
	return err
}

// travel takes a step of from, and keeps the way back in to. If that is nil, there is no way forward from there.
func (h *History) travel(name string, from, to *steps) error {
	empty := false
	err := h.change(name, func() error {
		empty = len(from.list) == 0
		if empty {
			return nil
		}
		s := from.pop(h.graph)
		if err := s.patch.restore(h.record.root); err != nil {
			return err
		}
		back := step{h.record.take(), h.version}
		if to == nil {
			h.future.clear(h.graph)
		} else {
			to.push(h.graph, back, h.limit)
		}
		h.version, h.key, h.cause = s.version, "", h.jump()
		return nil
	})
	if err == nil && empty {
		return ErrEmpty
	}
	return err
}

// catchUp is called when a transaction that has changed the state is at rest.
func (h *History) catchUp() {
	h.closeStep()
	h.publish()
}

// closeStep files the changes that have been recorded.
func (h *History) closeStep() {
	if h.record == nil {
		return
	}
	if h.isIgnoring() {
		h.giveWay()
		return
	}
	g := h.graph
	sameCall := h.cause.transaction == g.Transaction()
	reaction := sameCall && h.cause.jumped && !h.record.inBatch(h.cause.batch)
	patch := h.record.take()
	if patch.targets == nil {
		return
	}
	before, key := h.version, ""
	if h.nextIn == g.Transaction() {
		key = h.next
	}
	h.last++
	h.version = h.last
	switch {
	case reaction: // actions have answered an undo, and the steps on both sides must first take that back
		h.past.extend(g, patch)
		h.future.extend(g, patch)
		return
	case sameCall && !h.cause.jumped && before != h.saved, key != "" && key == h.key:
		h.past.extend(g, patch)
		if h.past.top().patch.isEmpty(h.record.root) { // as when a letter is typed and rubbed out
			h.version, h.key, h.cause = h.past.pop(g).version, "", cause{}
			return
		}
	default:
		h.past.push(g, step{patch, before}, h.limit)
	}
	h.future.clear(g)
	h.key, h.cause = key, cause{transaction: g.Transaction()}
}

func (h *History) publish() {
	show := func(flag *cells.Value[bool], now bool) {
		if flag.Peek() != now {
			flag.Set(now)
		}
	}
	h.graph.Do(func() error { // as one instant
		show(h.canUndo, len(h.past.list) > 0)
		show(h.canRedo, len(h.future.list) > 0)
		show(h.modified, h.version != h.saved)
		return nil
	})
}
