package core

import (
	"github.com/cells/cells/collections/internal/container"
	"github.com/cells/cells/internal/engine"
)

// A runner runs a user's function for one entry at a time, each as a part of the
// view's head. A part is kept only if it has read a cell or has a run scope, so a
// plain function costs no memory. One that is kept runs again when such a cell changes.
type runner[ID comparable] struct {
	hub   *hub
	whole *engine.Cell  // what the parts are called after
	run   func(ID) bool // reports whether the result has changed
	key   func(ID) any  // for the name of a part
	scope *engine.Scope
	kept  container.Map[ID, *part[ID]]
	undo  undoLog[ID, *part[ID]]
	spare *part[ID]
	tried *part[ID] // the innermost that is on its first run
}

type part[ID comparable] struct {
	constant
	rule   engine.Reader
	runner *runner[ID]
	id     ID
	key    any       // nil during its first run, which most parts do not outlast
	outer  *part[ID] // what was being tried when that run began
}

// init is for a hub whose head has been started.
func (r *runner[ID]) init(h *hub, run func(ID) bool, key func(ID) any) {
	r.hub, r.whole, r.run, r.key, r.scope = h, h.whole, run, key, h.head.OpenParts()
	r.undo.put = r.kept.Set
}

// start runs the function for an entry that has no part.
func (r *runner[ID]) start(id ID) {
	p := r.spare
	r.spare = nil
	if p == nil {
		p = &part[ID]{runner: r}
		p.rule.Init(r.scope, p, engine.Lazy)
	}
	g := r.hub.graph
	p.id, p.outer, r.tried = id, r.tried, p
	if g.Tracer() != nil {
		p.key = r.key(id)
	}
	kept := r.hub.head.Try(&p.rule)
	r.tried, p.outer = p.outer, nil
	if kept {
		p.key = r.key(id)
		r.undo.change(g, id, nil, p)
	} else if p.key == nil {
		p.id, r.spare = *new(ID), p
	}
}

// stop disposes the part of an entry, if it has one.
func (r *runner[ID]) stop(id ID) {
	if p := r.kept.Get(id); p != nil {
		engine.Dispose(&p.rule)
		r.undo.change(r.hub.graph, id, p, nil)
	}
}

// renumber gives each part a new ID, and lets go of those that have been disposed.
func (r *runner[ID]) renumber(to func(ID) ID) {
	was := r.kept
	r.kept = container.Map[ID, *part[ID]]{}
	for id, p := range was.All {
		p.id = to(id)
		r.kept.Set(p.id, p)
	}
	r.hub.head.DropSpent()
}

// end is to be deferred in each run of the head, as one that fails may leave parts half tried.
func (r *runner[ID]) end() { r.tried = nil }

// first reports whether the running part is on its first run, so that its entry is new or has a new value.
func (r *runner[ID]) first() bool { return r.tried != nil && r.hub.graph.Running() == &r.tried.rule }

// running reports whether the running rule is one of the parts.
func (r *runner[ID]) running() bool {
	rule := r.hub.graph.Running()
	return rule != nil && rule.Scope() == r.scope
}

// follow has the running part follow that of another entry, if it has one, and brings that up to date.
func (r *runner[ID]) follow(id ID) {
	p := r.kept.Get(id)
	for t := r.tried; p == nil && t != nil; t = t.outer {
		if t.id == id {
			p = t
		}
	}
	if p != nil {
		r.hub.head.Read(&p.rule)
	}
}

func (p *part[ID]) Run() bool {
	first := p == p.runner.tried
	return p.runner.run(p.id) && !first
}

func (p *part[ID]) Holder() engine.Holder { return p }

func (p *part[ID]) Whole() (*engine.Cell, any) {
	if !p.runner.hub.graph.Held() { // the report of a stall must not look at the entries
		return p.runner.whole, nil
	}
	if p.key == nil {
		return p.runner.whole, p.runner.key(p.id)
	}
	return p.runner.whole, p.key
}
