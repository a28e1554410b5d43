package cells

import (
	"errors"
	"fmt"
	"strings"
	"time"
)

// The kinds of failure, for [errors.Is].
var (
	// ErrConflict means that one pulse set a cell to two values. See [ConflictError].
	ErrConflict = errors.New("cells: conflict")
	// ErrCycle means that rules read each other in a loop. See [CycleError].
	ErrCycle = errors.New("cells: cycle")
	// ErrReadOnly means that a rule, a constraint, a View or the look of a WhatIf tried to write.
	ErrReadOnly = errors.New("cells: read-only")
	// ErrUnsettled means that a transaction took more than [MaxPulses] pulses.
	ErrUnsettled = errors.New("cells: unsettled")
	// ErrTooDeep means that rules ran inside each other past [MaxDepth].
	ErrTooDeep = errors.New("cells: too deep")
	// ErrDisposed means that a rule or action was created in a disposed scope,
	// or that a disposed rule was set.
	ErrDisposed = errors.New("cells: disposed")
	// ErrForeignCell means that a rule or action called Get on a cell of another graph.
	ErrForeignCell = errors.New("cells: foreign cell")
	// ErrStalled means that a goroutine has waited [StallAfter] for the graph.
	ErrStalled = errors.New("cells: stalled")
	// ErrAfterCommit marks a failure in an action or in a later pulse. The
	// caller's own writes took effect.
	ErrAfterCommit = errors.New("cells: after the commit")
)

// A ConflictError reports two unequal Sets of one cell in one pulse.
// It matches [ErrConflict].
type ConflictError struct {
	Cell          string // the cell's name
	First, Second any    // the values, in the order set
}

// Error names the cell and both values.
func (e *ConflictError) Error() string {
	return fmt.Sprintf("%v: %s set to %s and to %s in one transaction; set it once, or use Modify",
		ErrConflict, e.Cell, quote(e.First), quote(e.Second))
}

// Is reports whether target is [ErrConflict].
func (e *ConflictError) Is(target error) bool { return target == ErrConflict }

// quote keeps a user's text from passing for a part of the message.
func quote(v any) string {
	if s, ok := v.(string); ok {
		return fmt.Sprintf("%q", s)
	}
	return fmt.Sprint(v)
}

// A CycleError reports a loop of rules with no writable rule in it.
// It matches [ErrCycle].
type CycleError struct {
	// Cells names each member once. Each reads the next, and the last reads the first.
	Cells []string
}

// Error shows the way round the loop.
func (e *CycleError) Error() string {
	if len(e.Cells) == 0 {
		return ErrCycle.Error()
	}
	return fmt.Sprintf("%v: %s -> %s", ErrCycle, list(e.Cells, " -> "), e.Cells[0])
}

// Is reports whether target is [ErrCycle].
func (e *CycleError) Is(target error) bool { return target == ErrCycle }

// A ConstraintError reports that a constraint rejected a pulse.
type ConstraintError struct {
	Cell string // the constraint's name
	Err  error  // what it returned
}

// Error names the constraint and gives its reason.
func (e *ConstraintError) Error() string {
	return fmt.Sprintf("cells: constraint: %s: %v", e.Cell, e.Err)
}

// Unwrap returns e.Err.
func (e *ConstraintError) Unwrap() error { return e.Err }

// A PanicError reports a panic in a rule, an action or other code that the graph ran.
type PanicError struct {
	Cell  string // the name of the cell whose code panicked
	Value any    // what was passed to panic
	Stack []byte // the goroutine's stack at that point
}

// Error names the cell and gives the panic's value.
func (e *PanicError) Error() string { return fmt.Sprintf("cells: panic: %s: %v", e.Cell, e.Value) }

// Unwrap returns e.Value if that is an error.
func (e *PanicError) Unwrap() error {
	err, _ := e.Value.(error)
	return err
}

// list joins names, leaving out the middle of a long list.
func list(names []string, separator string) string {
	const shown = 20
	if n := len(names); n > shown {
		return fmt.Sprintf("%s%s(%d more)%[2]s%[4]s", strings.Join(names[:shown-2], separator), separator, n-shown+1, names[n-1])
	}
	return strings.Join(names, separator)
}

type afterCommitError struct{ error }

func (e afterCommitError) Error() string      { return e.error.Error() + " (after the commit)" }
func (e afterCommitError) Unwrap() error      { return e.error }
func (afterCommitError) Is(target error) bool { return target == ErrAfterCommit }

// engineErrors words the failures that the engine finds.
type engineErrors struct{}

func (engineErrors) AfterCommit(err error) error { return &afterCommitError{err} }

func (engineErrors) BatchInUpdate() error {
	return errors.New("cells: Batch was called inside an Update or Build, whose writes must land together; make the outer call a Batch, or call this one after it")
}

func (engineErrors) Conflict(cell string, first, second any) error {
	return &ConflictError{cell, first, second}
}

func (engineErrors) Unscripted(cell string) error {
	return fmt.Errorf("cells: the function of a store's Update cannot start or dispose %s, as its work is undone until it is durable; do that when Update has returned", cell)
}

func (e engineErrors) BatchReadOnly(writer string) error {
	if writer == "" {
		return fmt.Errorf("%w: Batch was called where only reads are allowed", ErrReadOnly)
	}
	return fmt.Errorf("%w: %s called Batch; return the value instead, or write from an action", ErrReadOnly, writer)
}

func (engineErrors) Cycle(cells []string) error { return &CycleError{cells} }

func (engineErrors) Disposed(cell, verb string) error {
	return fmt.Errorf("%w: cannot %s %s, as it or its scope has been disposed", ErrDisposed, verb, cell)
}

func (engineErrors) Foreign(cell, reader string) error {
	return fmt.Errorf("%w: %s read %s, which is in another graph and cannot be tracked; use Peek, or copy it over with an action",
		ErrForeignCell, reader, cell)
}

func (engineErrors) InCompute(cell string) error {
	return fmt.Errorf("cells: the compute of %s used the graph; read cells in its input function, and write them from an action", cell)
}

func (engineErrors) Nested(call string) error {
	return fmt.Errorf("cells: %s was called inside a transaction; call it outside any rule, action, Update or View", call)
}

func (engineErrors) NotRunning(call string) error {
	return fmt.Errorf("cells: %s needs a running rule or action of this graph; call it inside one", call)
}

func (engineErrors) Panic(cell string, value any, stack []byte) error {
	return &PanicError{cell, value, stack}
}

func (engineErrors) ReadOnly(cell, writer string) error {
	if writer == "" {
		return fmt.Errorf("%w: %s was written where only reads are allowed; write it in Update", ErrReadOnly, cell)
	}
	return fmt.Errorf("%w: %s wrote %s; return the value instead, or write it from an action", ErrReadOnly, writer, cell)
}

func (engineErrors) Refused(cell string, reason error) error {
	return fmt.Errorf("cells: cannot create %s: %w", cell, reason)
}

func (engineErrors) Stalled(running string, waited time.Duration) error {
	if running == "" {
		running = "the function of an Update or View, or a clean-up,"
	}
	return fmt.Errorf("%w: a goroutine has waited %v while %s holds the graph; do not block there", ErrStalled, waited, running)
}

func (engineErrors) TooDeep(cell string, limit int) error {
	return fmt.Errorf("%w: %s would run inside %d other rules; create sources before their readers, or raise MaxDepth",
		ErrTooDeep, cell, limit)
}

func (engineErrors) Unsettled(cells []string, limit int) error {
	return fmt.Errorf("%w: %s still changing after %d pulses; break the feedback, or raise MaxPulses",
		ErrUnsettled, list(cells, ", "), limit)
}
