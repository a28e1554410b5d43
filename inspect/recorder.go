package inspect

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
)

// A Recorder holds the recent transactions of a graph.
type Recorder struct {
	graph *engine.Graph
	tape  tape
}

// A RecordOption is a setting for [Record].
type RecordOption struct{ apply func(*tape) }

// Keep sets how many transactions are kept. The default is 1,000. Whatever it is, only
// the last 250,000 runs and writes are. It panics if n is less than 1.
func Keep(n int) RecordOption {
	if n < 1 {
		panic(fmt.Sprintf("inspect: Keep(%d): the limit must be at least 1", n))
	}
	return RecordOption{func(t *tape) { t.keep = n }}
}

// Log also sends each transaction to logger, once the graph is released: at level Info, or
// Warn if it failed. The entry names up to 10 writes and the 10 costliest rules, and gives no values.
func Log(logger *slog.Logger) RecordOption {
	return RecordOption{func(t *tape) { t.logger = logger }}
}

// Record starts recording g, and stops any earlier recorder of it. That makes rules
// slower, and keeps the cells and values of the recorded transactions in memory.
func Record(g *cells.Graph, opts ...RecordOption) *Recorder {
	r := newRecorder(access.Graph(g))
	for _, opt := range opts {
		if opt.apply != nil {
			opt.apply(&r.tape)
		}
	}
	r.look(func() { r.graph.SetTracer(&r.tape) })
	return r
}

func newRecorder(g *engine.Graph) *Recorder { return &Recorder{g, newTape(g)} }

// Stop ends the recording. What has been recorded can still be read.
func (r *Recorder) Stop() {
	r.look(func() {
		if r.graph.Tracer() == &r.tape {
			r.graph.SetTracer(nil)
		}
	})
}

// look can fail only if a String method writes a cell.
func (r *Recorder) look(fn func()) { r.graph.Report(r.graph.Freeze(fn)) }

// A Transaction is the record of one outside call that wrote or ran something, or failed.
type Transaction struct {
	Number uint64 // from 1, for the first that was recorded
	Start  time.Time
	Time   time.Duration // from its first write or run to its end
	Writes []string      // the cells that were set, by the caller or by actions
	Runs   int           // of rules and actions, undone ones too
	Rules  []Cost        // the costliest first
	Err    error         // its failure, or nil
}

// A Cost is the work of one rule, constraint or action. That of a
// structure, such as a view or a timer, includes the work of its parts.
type Cost struct {
	Cell string
	Runs int
	Time time.Duration // without that of other rules which ran inside it
}

// Transactions returns the record, oldest first.
func (r *Recorder) Transactions() (all []Transaction) {
	r.look(func() {
		for _, t := range r.tape.transactions {
			all = append(all, r.tape.summary(t, maxEvents))
		}
	})
	return all
}

// Costliest returns the n rules and actions that took most time in the record.
func (r *Recorder) Costliest(n int) (costs []Cost) {
	r.look(func() { costs = named(r.tape.costliest(n, lens{})) })
	return costs
}

// summary lists up to limit writes, and as many rules.
func (t *tape) summary(of *transaction, limit int) Transaction {
	s := of.Transaction
	var writes selection
	rules := bill{}
	for _, e := range t.eventsOf(of) {
		switch {
		case e.step == engine.Set && len(s.Writes) < limit && writes.add(e.cell):
			s.Writes = append(s.Writes, nameOf(e.cell))
		case e.step == engine.Run:
			rules.charge(structureOf(e.cell), 1, e.time)
		}
	}
	tallies := slices.SortedFunc(maps.Values(rules), byCost)
	s.Rules = named(tallies[:min(limit, len(tallies))])
	return s
}

// logLater returns a function that logs a transaction, or nil if there is no logger.
func (t *tape) logLater(of *transaction) func() {
	if t.logger == nil {
		return nil
	}
	s := t.summary(of, 10)
	return func() {
		level, attrs := slog.LevelInfo, []any{"number", s.Number, "writes", s.Writes, "runs", s.Runs, "took", s.Time, "rules", s.Rules}
		if s.Err != nil {
			level, attrs = slog.LevelWarn, append(attrs, "error", s.Err)
		}
		t.logger.Log(context.Background(), level, "cells: transaction", attrs...)
	}
}
