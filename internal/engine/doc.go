// Package engine is the untyped graph behind package cells. It decides what runs and
// when; a cell's [Body] holds the value and the user's function.
//
// Read docs/engine.md first, and the kernel that it teaches. This comment is for a maintainer.
//
// # Packages, in the order in which to read them
//
// Each imports only those above it, and none can see [Graph]. Each but crew has a method AtRest or Check with its invariant.
//
//	node      cells, edges, flags and the tree of scopes; flags.go says who changes each flag
//	track     what the running reader has read
//	journal   how to undo
//	order     levels, and the queue
//	agenda    the actions that wait for the commit
//	plan      the resets, Repeats and Polls that wait for a later pulse
//	crew      the goroutines of parallel rules
//
// Packages list and shortcut are helpers. Two parts stay in this package, as a wall round
// them would only export their fields. One is the scheduler, which some fifty calls reach. The
// other is the state machine of job, transaction, batch and history, whose steps are the methods of Graph.
//
// # Files
//
// The plain path, from a write to its actions:
//
//	node.go                            the names here for the types and flags of package node
//	graph.go, phase.go, job.go         the parts, and what is allowed when
//	call.go, write.go, read.go         the ways in
//	transaction.go, pulse.go           a write, from start to end
//	scheduler.go, wake.go, run.go      which rule is next, and running it
//	pull.go                            reading a rule ahead of its turn
//	action.go                          what follows the commit
//	undo.go, failure.go                undoing
//
// What each feature adds:
//
//	loop.go, cycle.go                  finding loops
//	revisit.go, former.go              going round the allowed ones
//	guess.go, reach.go                 pulls that would go too deep, or too wide
//	create.go, start.go, rerun.go      making a reader, its first run, and asking for another
//	dispose.go, owner.go               ending one, and run scopes
//	parallel.go                        rules that compute on other goroutines
//	foreign.go                         a goroutine that holds two graphs
//	whatif.go                          a pulse that never commits
//	batch.go, instant.go, batchend.go  a batch: its start, its calls and its end
//	history.go                         what actions are shown after one
//	edits.go, signal.go, head.go       hooks for collections and sheets
//	restore.go, witness.go             hooks for loading JSON and for undo
//	rehearsal.go                       a hook for the store
//	trace.go, counters.go, check.go    what the inspector, Stats and tests see
//	shortcut.go, loneset.go            short cuts, which a reader can skip
//
// # When a rule first reads a deeper one
//
// Say that price, at level 1, reads tax, at level 5.
//
//  1. In Get, the tracker did not expect tax, and starts to list the reads of price.
//  2. tax is above the horizon, so update calls pullNested, and that calls pull and walk.
//  3. walk pushes a frame for tax, and then for each of its old sources that may be stale, until one of them changes.
//  4. conclude runs the rule of a frame if it is dirty, and finishPull wakes its readers if it has changed.
//  5. When price returns, endRun has the tracker note its new sources. No edge has changed yet.
//  6. endPulse has package order give price its edges, and mend the levels.
//
// # When a rule fails halfway through a pulse
//
// Say that x.TrySet(0) has changed x, the rule a has run and woken an action, and now
// b divides by zero while c is still in the queue.
//
//  1. The panic leaves the rules. The deferred function of transact recovers it, and calls rescue. If another
//     rule was pulling b, pullNested records the failure first, so that rule cannot hide it with recover.
//  2. job.caught puts a PanicError that names b in job.failure. A cycle, a conflict or a constraint's error goes there too.
//  3. abandonPulse calls scheduler.cancel. c leaves the queue without running. What a and b read was only noted, so their edges need no repair.
//  4. abandonJob calls rollBack. a and x take their old values, what the pulse created is disposed, and what it disposed lives again.
//  5. The agenda is emptied, so the action never runs.
//  6. resume runs the clean-ups that the pulse registered, unlocks the graph, and TrySet returns the error.
//
// Elsewhere the panic is recovered sooner, and fails the job that made the read or the write: by
// pulseToRead for a read, by guard in a batch, and by imagine in a WhatIf. Each goes back to its own savepoint:
//
//	a pulse                          where its writes began
//	the function of Update, WhatIf   the start of the transaction
//	a pulse that only reads          the last savepoint, and its job fails too
//	an action or a clean-up          where it began, so the writes of earlier ones stand
//	anything in a Batch              the start of the outermost batch
package engine
