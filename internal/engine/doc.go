// Package engine is the untyped graph behind package cells. It decides what
// runs and when; a cell's [Body] holds the value and the user's function.
//
// # The model
//
// A [Cell] can be read. A [Reader] is a cell that reads others: a rule, a
// constraint or an action. An edge joins each reader to each of its sources,
// and every rule has a level above those of its sources, except in a loop.
//
// A write wakes the readers of its cell, which wait in a queue by level. The
// level being run is the horizon: all below it is final, so a read from there
// costs one comparison. A rule that reads a cell at or above the horizon pulls
// it: the cell's sources are settled in order, and it runs if one has changed.
// A pull that meets a cell which is being pulled has found a loop.
//
// What a rule reads is only noted, and is wired in when the pulse ends. Then the
// levels are mended, the pulse commits, and the woken actions run from the agenda.
// What they write is the start of the next pulse.
//
// A [Head] is the rule that owns the memory of a collection or a sheet. It gets its
// edges at once, and wakes readers through a [Signal].
//
// Until its commit, all that changes is in the journal. Whatever fails, be it a
// pulse, an action or the function of an Update, is undone by going back to a
// savepoint there. WhatIf is a pulse that always goes back. A batch is a savepoint
// and many pulses, which commit as one; constraints and actions wait for its end.
//
// A [Graph] is a lock and some parts, each of which owns its state. One field, the
// phase, says what kind of code is running, and a table says what that may do.
//
// # Where to read on
//
// The page docs/engine.md follows a failure step by step, shows how to add a kind of
// cell, and defines the words that are used here. Then, in this order:
//
//	graph.go, phase.go, job.go           the parts, and what is allowed when
//	cell.go, edge.go, body.go            the data, with the invariant of each field
//	call.go, write.go                    the ways in
//	transaction.go, pulse.go, plan.go    a write, from start to end
//	read.go, track.go, foreign.go        a read, and how it becomes an edge
//	scheduler.go, wake.go, queue.go      which rule is next
//	run.go, sweep.go, rerun.go           running it, and asking to run again
//	pull.go, reach.go, guess.go          lazy rules and new edges
//	loop.go, cycle.go                    finding loops
//	revisit.go, former.go                going round allowed ones
//	level.go, tarjan.go                  mending the order
//	parallel.go, crew.go                 rules that compute on other goroutines
//	agenda.go, action.go, watch.go       what follows the commit
//	journal.go, undo.go, failure.go      undoing
//	whatif.go                            a pulse that never commits
//	batch.go, instant.go, why.go     a batch: its start, its calls and its end
//	history.go                           what actions are shown after one
//	scope.go, lifetimes.go               who owns what
//	create.go, dispose.go                the start and end of a reader
//	edits.go, signal.go, head.go         hooks for collections and sheets
//	restore.go, witness.go, rehearsal.go hooks for loading JSON, undo and the store
//	about.go, origin.go                  what cells are called
//	trace.go, survey.go                  what package inspect sees
//	counters.go                          totals that any goroutine may read
//	list.go                              helpers for slices that are used again
//	check.go                             all the invariants, as code
package engine
