package engine

import (
	"errors"
	"runtime/debug"
)

// A job is a piece of user code that can fail by itself: the function of the
// call, a pulse, an action or a clean-up.
type job struct {
	phase      phase
	unwinding  bool // the engine has panicked with the failure
	startLater bool // it has written inside a nested Update; see Graph.finishJob
	again      bool // it is an action that must run again even if it fails; see Graph.SawChanges
	failure    error

	// Who is to blame for a panic, if not the running reader.
	comparing *Cell
	cleaning  *Scope
}

var (
	// errExited stands for runtime.Goexit. It goes on as it was, so it is not reported.
	errExited = errors.New("cells: the goroutine exited")
	// errInterrupted gives way to the panic itself, unless user code recovers that.
	errInterrupted = errors.New("cells: the function of a Batch or a nested Update panicked")
)

// unwinding is the panic that carries a failure out through user code. The
// failure itself is in the job, so recovering this hides nothing.
type unwinding struct {
	job *job
	error
}

func (u unwinding) Unwrap() error { return u.error }

// enter is the one way to change the phase.
func (j *job) enter(p phase) { j.phase = p }

// fail dooms the job. The first cause stands.
func (j *job) fail(err error) {
	if j.failure == nil || errors.Is(j.failure, errInterrupted) {
		j.failure = err
	}
}

// reject is fail for an error that a user's function returned, which is never
// dropped. It may be the failure so far, or wrap it.
func (j *job) reject(err error) {
	switch {
	case err == nil:
	case j.failure == nil, errors.Is(err, j.failure):
		j.failure = err
	case !errors.Is(j.failure, err):
		j.failure = errors.Join(j.failure, err)
	}
}

// abort fails, and leaves the running user code.
func (j *job) abort(err error) {
	j.fail(err)
	j.unwind()
}

// check leaves the running user code if the job has failed.
func (j *job) check() {
	if j.failure != nil {
		j.unwind()
	}
}

func (j *job) unwind() {
	j.unwinding = true
	panic(unwinding{j, j.failure})
}

// isUnwinding reports whether a recovered value is this graph's own panic.
func (j *job) isUnwinding(value any) bool {
	u, ok := value.(unwinding)
	return ok && u.job == j
}

// endUnwinding is given a recovered value. Unless that is this graph's own panic, it goes on.
func (j *job) endUnwinding(value any) {
	j.unwinding = false
	if value != nil && !j.isUnwinding(value) {
		panic(value)
	}
}

// caught records why user code did not return. The value is from recover.
func (j *job) caught(value any, running *Reader, errs Errors) {
	switch {
	case value == nil:
		j.fail(errExited)
	case !j.isUnwinding(value):
		j.fail(errs.Panic(j.culprit(running), value, debug.Stack()))
	}
	j.comparing = nil
}

// culprit names what was running the user's code.
func (j *job) culprit(running *Reader) string {
	switch {
	case j.comparing != nil:
		return j.comparing.Blame()
	case running != nil:
		return running.Blame()
	case j.cleaning != nil && j.cleaning.Name != "":
		return "a clean-up of " + j.cleaning.Name
	}
	return "a clean-up"
}
