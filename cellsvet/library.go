package cellsvet

import (
	"go/types"
	"slices"
	"strings"
)

const (
	cells       = "github.com/cells/cells"
	async       = cells + "/async"
	collections = cells + "/collections"
	sheet       = cells + "/sheet"
	store       = cells + "/store"
	undo        = cells + "/undo"
)

// A role says how a function that is passed as an argument gets run.
type role struct {
	Name   string // as in "write in a rule"
	Traits traits
	Denies needs // a call in it fails if it has one of these
	Lent   uint8 // a bit for each parameter that is given what a cell holds
}

type traits uint8

const (
	inline   traits = 1 << iota // it runs during the call, on the caller's goroutine
	readOnly                    // it must not write
	prompt                      // it must not wait
	instant                     // its writes are staged, so its reads give the old values
	settles                     // staged writes land before it runs
	yields                      // the iterator that it returns has the same role
)

func (r role) is(t traits) bool { return r.Traits&t != 0 }

// lent returns r for a function that is given what a cell holds in these parameters.
func (r role) lent(parameters ...int) role {
	for _, i := range parameters {
		r.Lent |= 1 << i
	}
	return r
}

const (
	held  = freeGraph | storeTurn // what is denied where the graph is held, unless a store's Update may hold it
	fixed = held | newBatch       // and where no write can settle
)

var (
	none       = role{}
	called     = role{Traits: inline}
	rule       = role{"a rule", readOnly | prompt, fixed, 0}
	constraint = role{"a constraint", readOnly | prompt, fixed, 0}
	compute    = role{"the compute of a parallel rule", readOnly, newBatch | graphAccess, 0}
	viewer     = role{"the function of a view", readOnly | prompt, fixed, 0}
	perKey     = viewer.lent(1)
	perPair    = viewer.lent(0, 1)
	flatten    = role{viewer.Name, viewer.Traits | yields, fixed, 0}.lent(1)
	builder    = role{"the function of Components", readOnly | prompt, fixed, 0}
	action     = role{"an action", prompt | instant, held, 0}
	observer   = role{"an observer", prompt | instant, held, 0}
	cleanUp    = role{"a clean-up", 0, held, 0}
	update     = role{"an Update", inline | instant, fixed, 0}
	build      = role{"a Build", inline | instant, fixed, 0}
	change     = role{"the change of WhatIf", inline | instant, held | runningCell, 0}
	look       = role{"the look of WhatIf", inline | readOnly, fixed | runningCell, 0}
	view       = role{"a View", inline | readOnly, fixed, 0}
	batch      = role{"a Batch", inline | settles, freeGraph, 0}
	stored     = role{"a store's Update", inline | settles, freeGraph | permanence, 0}
	modifier   = role{"the function of Modify", inline, freeGraph, 0}.lent(0)
	editor     = role{"the function of a Map's Modify", readOnly, fixed, 0}.lent(0)
	comparison = role{"a comparison", readOnly, fixed, 0}.lent(0, 1)
)

func runs(arguments ...role) summary   { return summary{Runs: arguments} }
func writes(arguments ...role) summary { return summary{Runs: arguments, Write: effect{Does: true}} }
func lends(depth int) summary          { return summary{Lends: true, Depth: depth} }

func (s summary) needing(n needs) summary {
	s.Needs = []demand{{Need: n}}
	return s
}

var (
	waits    = summary{Wait: effect{Does: true}}
	changes  = summary{Changes: []touch{{Path: parameter(0)}}}
	reads    = lends(0).needing(graphAccess)
	travels  = writes().needing(newBatch)
	blocks   = summary{}.needing(freeGraph)
	starts   = summary{}.needing(permanence)
	reruns   = summary{}.needing(runningCell)
	harmless = summary{}
)

// known describes functions and methods by package and name. Within one of these
// packages, those that share a name do the same, unless there is an entry for "Type.Name".
var known = map[string]map[string]summary{
	cells: {
		"NewRule": runs(none, rule), "NewRuleFrom": runs(none, none, rule.lent(0)),
		"NewWritableRule": runs(none, none, rule.lent(0)), "NewDiscrete": runs(none, none, rule),
		"NewParallelRule": runs(none, rule, compute), "NewConstraint": runs(none, constraint),
		"NewAction": runs(none, action).needing(permanence), "Observe": runs(none, none, observer.lent(0)).needing(permanence),
		"Update": runs(update), "Batch": runs(batch).needing(newBatch), "Build": runs(none, build),
		"View": runs(view), "WhatIf": runs(change, look).needing(freeGraph), "Untracked": runs(called),
		"OnDispose": runs(cleanUp), "OnReaders": runs(cleanUp), "Equal": runs(comparison), "OnError": runs(none), "OnUndo": runs(none),
		"Set": writes(), "TrySet": writes(), "Send": writes(), "Modify": writes(modifier),
		"Get": reads, "Peek": reads,
		"Dispose": starts, "RunScope": reruns, "Repeat": reruns, "Poll": reruns,
	},
	collections: {
		"MapValues": runs(none, none, perKey), "Filter": runs(none, none, perKey), "FlatMap": runs(none, none, flatten),
		"GroupBy": runs(none, none, perKey), "Index": runs(none, none, perKey), "Join": runs(none, none, none, perPair),
		"Sorted": runs(none, none, perPair), "Window": runs(none, none, viewer), "Reduce": runs(none, none, none, perPair),
		"SumBy": runs(none, none, perKey), "ReduceBy": runs(none, none, perKey, perPair), "Require": runs(none, none, perKey),
		"Components": runs(none, none, builder), "SetEqual": runs(comparison), "Search": runs(called.lent(0)),
		"Set": writes(), "Delete": writes(), "Clear": writes(), "Replace": writes(), "Modify": writes(none, editor),
		"Add": writes(), "Remove": writes(),
		"Append": writes(), "Insert": writes(), "SetAt": writes(), "Reverse": writes(), "SortFunc": writes(comparison),
		"Get": lends(0), "At": lends(0),
		"All": lends(1), "From": lends(1), "Lookup": lends(1), "Changes": lends(1), "Moves": lends(1),
		"Set.All": harmless, "Set.Changes": harmless, "SetSnapshot.All": harmless, // members are keys
	},
	async: {
		"Publish": runs(none, rule), "Due": runs(none, none, perKey), "Set": writes(), "Reload": writes(), "Revalidate": writes(),
		"Load": runs(none, rule), "Published.Load": lends(0), "Sensor": runs(none), "Prune": runs(none),
		"Wait":      summary{Runs: []role{none, none, rule}, Wait: waits.Wait}.needing(freeGraph),
		"Reconcile": runs(none, none, none.lent(1)).needing(permanence),
		"Watch":     lends(1).needing(permanence), "Events": lends(1).needing(permanence), "Stream": lends(2),
	},
	sheet: {
		"SetFunc": writes(none, rule), "Define": writes(none, rule), "DefineOnGrids": writes(none, rule),
		"Set": writes(), "SetValue": writes(), "SetDefault": writes(), "SetFormat": writes(), "DefineName": writes(),
		"AddSheet": writes(), "SetClock": writes(), "SetSeed": writes(), "SetOptions": writes(),
		"OnChange": runs(none, observer).needing(permanence),
	},
	store: {
		"Update": writes(none, stored).needing(storeTurn),
		"Open":   blocks, "OpenWith": blocks, "Sync": blocks, "DB.Close": blocks,
		"Convert": runs(none, none, called), "EachComponent": runs(none, none, called), "Watch": runs(none), "Lead": runs(none),
	},
	undo: {
		"Undo": travels, "Redo": travels, "Clear": travels, "Discard": travels, "MarkSaved": travels,
		"Merge": writes(none, batch).needing(newBatch), "Ignore": writes(batch).needing(newBatch), "New": starts,
	},

	"time":                       {"Sleep": waits},
	"sync":                       {"Wait": waits, "Do": runs(called)},
	"golang.org/x/sync/errgroup": {"Wait": waits},
	"sort": {
		"Sort": changes, "Stable": changes, "Slice": changes, "SliceStable": changes,
		"Ints": changes, "Strings": changes, "Float64s": changes,
	},
	"slices": {
		"Sort": changes, "SortFunc": changes, "SortStableFunc": changes, "Reverse": changes,
		"Delete": changes, "DeleteFunc": changes, "Compact": changes, "CompactFunc": changes,
		"Insert": changes, "Replace": changes,
	},
	"maps": {"Copy": changes, "Insert": changes, "DeleteFunc": changes},
}

// lookUp returns what is known of fn.
func lookUp(fn *types.Func) summary {
	names := known[fn.Pkg().Path()]
	if recv := fn.Signature().Recv(); recv != nil {
		if fn.Pkg().Path() == "math/big" && recv.Name() == "z" { // as in z.Add(x, y)
			return summary{Changes: []touch{{Path: parameter(receiver)}}}
		}
		if t := typeName(recv.Type()); t != nil {
			if s, ok := names[t.Name()+"."+fn.Name()]; ok {
				return s
			}
		}
	}
	return names[fn.Name()]
}

// typeName returns the name of t or of what it points to, or nil.
func typeName(t types.Type) *types.TypeName {
	if pointer, ok := types.Unalias(t).(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return named.Obj()
	}
	return nil
}

// inLibrary reports whether pkg is part of the library, where known says all that a caller needs.
func inLibrary(pkg *types.Package) bool {
	if pkg == nil || strings.HasPrefix(pkg.Path(), cells+"/examples/") || strings.HasSuffix(pkg.Path(), "_test") {
		return false
	}
	return strings.HasPrefix(pkg.Path()+"/", cells+"/")
}

func usesLibrary(pkg *types.Package, seen map[*types.Package]bool) bool {
	if seen[pkg] {
		return false
	}
	seen[pkg] = true
	return inLibrary(pkg) || slices.ContainsFunc(pkg.Imports(), func(p *types.Package) bool { return usesLibrary(p, seen) })
}
