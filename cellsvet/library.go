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
}

type traits uint8

const (
	inline   traits = 1 << iota // it runs during the call, on the caller's goroutine
	readOnly                    // it must not write
	prompt                      // it must not wait
	instant                     // its writes are staged, so its reads give the old values
	settles                     // staged writes land before it runs
	lent                        // its argument is what a cell holds
	yields                      // the iterator that it returns has the same role
)

func (r role) is(t traits) bool { return r.Traits&t != 0 }

var (
	none       = role{}
	called     = role{"", inline}
	rule       = role{"a rule", readOnly | prompt}
	constraint = role{"a constraint", readOnly | prompt}
	compute    = role{"the compute of a parallel rule", readOnly}
	perKey     = role{"the function of a view", readOnly | prompt}
	flatten    = role{perKey.Name, perKey.Traits | yields}
	builder    = role{"the function of Components", readOnly | prompt}
	action     = role{"an action", prompt | instant}
	observer   = role{"an observer", prompt | instant}
	update     = role{"an Update", inline | instant}
	build      = role{"a Build", inline | instant}
	change     = role{"the change of WhatIf", inline | instant}
	look       = role{"the look of WhatIf", inline | readOnly}
	view       = role{"a View", inline | readOnly}
	batch      = role{"a Batch", inline | settles}
	modifier   = role{"", inline | lent}
	editor     = role{"the function of a Map's Modify", readOnly | lent}
)

func runs(arguments ...role) summary   { return summary{Runs: arguments} }
func writes(arguments ...role) summary { return summary{Runs: arguments, Write: effect{Does: true}} }

var (
	waits   = summary{Wait: effect{Does: true}}
	lends   = summary{Lends: true}
	changes = summary{Changes: []touch{{Path: parameter(0)}}}
)

// known describes functions and methods by package and name. Within one of
// these packages, those that share a name do the same.
var known = map[string]map[string]summary{
	cells: {
		"NewRule": runs(none, rule), "NewRuleFrom": runs(none, none, rule),
		"NewWritableRule": runs(none, none, rule), "NewDiscrete": runs(none, none, rule),
		"NewParallelRule": runs(none, rule, compute), "NewConstraint": runs(none, constraint),
		"NewAction": runs(none, action), "Observe": runs(none, none, observer),
		"Update": runs(update), "Batch": runs(batch), "Build": runs(none, build),
		"View": runs(view), "WhatIf": runs(change, look), "Untracked": runs(called),
		"Set": writes(), "TrySet": writes(), "Send": writes(), "Modify": writes(modifier),
		"Get": lends, "Peek": lends,
	},
	collections: {
		"MapValues": runs(none, none, perKey), "Filter": runs(none, none, perKey), "FlatMap": runs(none, none, flatten),
		"GroupBy": runs(none, none, perKey), "Index": runs(none, none, perKey), "Join": runs(none, none, none, perKey),
		"Sorted": runs(none, none, perKey), "Window": runs(none, none, perKey), "Reduce": runs(none, none, none, perKey),
		"Components": runs(none, none, builder),
		"SumBy":      runs(none, none, perKey), "ReduceBy": runs(none, none, perKey, perKey), "Require": runs(none, none, perKey),
		"Set": writes(), "Delete": writes(), "Clear": writes(), "Replace": writes(), "Modify": writes(none, editor),
		"Add": writes(), "Remove": writes(),
		"Append": writes(), "Insert": writes(), "SetAt": writes(), "Reverse": writes(), "SortFunc": writes(),
		"Get": lends, "At": lends,
	},
	async: {
		"Publish": runs(none, rule), "Due": runs(none, none, perKey), "Set": writes(), "Reload": writes(), "Revalidate": writes(),
		"Load": {Runs: []role{none, rule}, Lends: true}, // the function, and the method of Published
		"Wait": {Runs: []role{none, none, rule}, Wait: waits.Wait},
	},
	sheet: {
		"SetFunc": writes(none, rule), "Define": writes(none, rule), "DefineOnGrids": writes(none, rule),
		"Set": writes(), "SetValue": writes(), "SetDefault": writes(), "DefineName": writes(),
		"AddSheet": writes(), "SetClock": writes(), "SetOptions": writes(),
		"OnChange": runs(none, observer),
	},
	store: {"Update": writes(none, batch)},
	undo:  {"Undo": writes(), "Redo": writes(), "Clear": writes(), "Discard": writes(), "MarkSaved": writes(), "Merge": writes(none, batch), "Ignore": writes(batch)},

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

// inLibrary reports whether pkg is part of the library, where known says all that a caller needs.
func inLibrary(pkg *types.Package) bool {
	return pkg != nil && strings.HasPrefix(pkg.Path()+"/", cells+"/") && !strings.HasPrefix(pkg.Path(), cells+"/examples/")
}

func usesLibrary(pkg *types.Package, seen map[*types.Package]bool) bool {
	if seen[pkg] {
		return false
	}
	seen[pkg] = true
	return inLibrary(pkg) || slices.ContainsFunc(pkg.Imports(), func(p *types.Package) bool { return usesLibrary(p, seen) })
}
