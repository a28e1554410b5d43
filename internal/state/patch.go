package state

import (
	"errors"
	"slices"
)

// A Patch takes a component back to an earlier state. Its changes are made last to first.
type Patch []change

type change struct {
	at    address
	kind  Kind
	delta Delta
}

// Then returns a patch that takes back the changes of both p and a later one. It may reuse the memory of p.
func (p Patch) Then(later Patch) Patch {
	// Only the oldest delta of a value counts, so dragging keeps no trail. A
	// drag sets the same cells each time, so it is enough to look among the last.
	recent := make(map[address]bool)
	for _, c := range p[max(len(p)-2*len(later)-8, 0):] {
		recent[c.at] = true
	}
	for _, c := range later {
		if c.kind == Structure || !recent[c.at] {
			p = append(p, c)
		}
	}
	return p
}

// maxRounds is more than any depth of components, or length of a chain of rules that hold each other still.
const maxRounds = 1000

var errRestless = errors.New("cells: the state could not be put back, as doing so keeps changing it")

// Restore makes the changes of a patch. The caller is in a batch, and has just called Take.
//
// A component can be set only once its key has settled, so the changes go in rounds, until
// each leaf that is there has had its own. One that is not there has gone with its key.
func (r *Record) Restore(p Patch) error {
	job := restoration{byAddress: make(map[address]*target, len(p))}
	for _, c := range slices.Backward(p) {
		job.add(c)
	}
	g := r.scope.Graph()
	for range maxRounds {
		if !job.aim(r.root) {
			return g.Update(job.relearn)
		}
		seen := len(r.notes)
		if err := g.Update(job.write); err != nil {
			return err
		}
		// An eager rule that the patch does not mention was the same before, and so must be now.
		for _, n := range r.notes[seen:] {
			if n.kind == Rule && !n.young && !n.gone && !n.isLazy() && job.byAddress[n.at] == nil {
				job.add(n.change)
			}
		}
	}
	return errRestless
}

// A restoration is the work of one Restore.
type restoration struct {
	targets   []*target
	byAddress map[address]*target
}

// A target is an address, and what is to be done there.
type target struct {
	at     address
	kind   Kind
	deltas []Delta // in the order in which to restore them
	leaf   Leaf    // that is there now, or nil
	due    bool    // that leaf has yet to be given the deltas
}

func (j *restoration) add(c change) {
	t := j.byAddress[c.at]
	if t == nil {
		t = &target{at: c.at, kind: c.kind}
		j.targets, j.byAddress[c.at] = append(j.targets, t), t
	}
	if c.kind != Structure {
		t.deltas = t.deltas[:0]
	}
	t.deltas = append(t.deltas, c.delta)
}

// aim finds the leaf of each target, and reports whether any is due.
func (j *restoration) aim(root *tree) (due bool) {
	for _, t := range j.targets {
		leaf := root.resolve(t.at).leaf
		if leaf != nil && t.kind != Value && (leaf.Cell().IsDisposed() || leaf.Cell().Scope().Disposed()) {
			leaf = nil
		}
		t.leaf, t.due = leaf, leaf != nil && leaf != t.leaf
		due = due || t.due
	}
	return due
}

// write stages one round. It sets the rules each time, or the round might recompute them.
func (j *restoration) write() error {
	for _, t := range j.targets {
		if !t.due && (t.kind != Rule || t.leaf == nil) {
			continue
		}
		for _, delta := range t.deltas {
			if err := t.leaf.Restore(delta); err != nil {
				return err
			}
		}
	}
	return nil
}

// relearn has the rules follow what they read in this state. Being set has left them with the sources of another.
func (j *restoration) relearn() error {
	for _, t := range j.targets {
		if t.kind == Rule && t.leaf != nil && !t.leaf.Cell().IsStale() {
			t.leaf.Cell().Relearn()
		}
	}
	return nil
}
