package simulation

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// playAll plays a program on the engine alone, with a fault in one step.
func playAll(t *trial, p program, faultyStep int, f fault) (outcomes []outcome, calls []site) {
	r := newRig(t, p.Cells)
	for i, step := range p.Steps {
		if i == faultyStep {
			outcomes, calls = append(outcomes, r.play(step, f)), slices.Clone(r.calls)
		} else {
			outcomes = append(outcomes, r.play(step, fault{}))
		}
		if outcomes[0].undone() {
			break
		}
	}
	r.close()
	return outcomes, calls
}

// The steps that fail by themselves are left out of a twin.
func TestAFailedStepLeavesNoTrace(t *testing.T) {
	forTwins(t, 30, func(t *trial, p program) {
		r, twin := newRig(t, p.Cells), newRig(t, p.Cells)
		for i, step := range p.Steps {
			got := r.play(step, fault{})
			switch {
			case !got.undone() || step.reads(): // a read may have run rules before one failed
				require.Equal(t, twin.play(step, fault{}), got, "step %d", i)
			case i == 0:
				return
			default:
				require.Equal(t, twin.values(), got.Values, "step %d", i)
			}
		}
		r.close()
	})
}

// Each call into user code that one transaction makes is failed in turn.
func TestEveryFaultIsContained(t *testing.T) {
	struck := map[string]int{}
	forTwins(t, 10, func(t *trial, p program) {
		at := min(1+int(t.seed%8), len(p.Steps)-2)
		sound, calls := playAll(t, p, at, fault{})
		if at < 1 || sound[0].undone() || sound[at].Unsettled || p.Steps[at].reads() {
			return
		}
		twin, _ := playAll(t, program{p.Cells, with(p.Steps, at)}, none, fault{})

		before := map[site]int{}
		for _, call := range calls {
			f := fault{call, before[call], "panic"}
			before[call]++
			got, _ := playAll(t, p, at, f)
			require.True(t, got[at].Failed, "%+v is reported in step %d", f, at)

			switch {
			case call.Name == "clean-up":
				struck[call.Name]++
				requireSame(t, withoutErrors(sound, at), withoutErrors(got, at), "%+v in step %d stops nothing else", f, at)
			case got[at].undone():
				struck[call.Name+" before the commit"]++
				require.Equal(t, got[at-1].Values, got[at].Values, "%+v in step %d changes nothing", f, at)
				requireSame(t, twin[at:], got[at+1:], "%+v in step %d leaves no trace", f, at)
			default:
				struck[call.Name+" after the commit"]++
				if call.Name != "equal" || !p.batchesIn(at) { // how often a batch compares is open
					agree(t, p, at, f)
				}
			}
			otherFaultsDoTheSame(t, p, at, f, got)
		}
	})
	if t.Log(struck); *programs >= 100 {
		require.Len(t, struck, 5, "faults must strike every kind of site")
	}
}

// otherFaultsDoTheSame compares an error and a Goexit with the outcomes of a panic.
func otherFaultsDoTheSame(t *trial, p program, at int, f fault, want []outcome) {
	for _, f.By = range []string{"error", "goexit"} {
		got, _ := playAll(t, p, at, f)
		require.True(t, got[at].Failed || f.By == "goexit", "%+v is reported in step %d", f, at)
		if f.By == "goexit" && want[at].AfterCommit && p.batchesIn(at) && slices.ContainsFunc(p.Cells, p.observesEvent) {
			continue // it ends the observer's whole run, with the firings that it has yet to report
		}
		if f.Name == "clean-up" && f.By == "goexit" && p.actionsCall("dispose") {
			continue // the action that called Dispose ends with it
		}
		if f.Name == "equal" && f.By == "error" && !want[at].undone() && slices.ContainsFunc(p.Cells, goesOn) {
			continue // a doomed action goes on, and what it then reads or disposes stands
		}
		if want[at].undone() {
			got[at].Log = want[at].Log // a doomed Update goes on to its end
		}
		requireSame(t, withoutErrors(want, at), withoutErrors(got, at), "%+v in step %d does what a panic does", f, at)
	}
}

// goesOn reports whether an action may do something lasting after a write.
func goesOn(s spec) bool {
	return s.Kind.acts() && (len(s.Effects) > 1 || len(s.Effects) == 1 && len(s.Effects[0].Op.Ops) > 1)
}

// requireSame compares outcomes, and prints the first that differ.
func requireSame(t *trial, want, got []outcome, format string, args ...any) {
	for i := range want {
		if !reflect.DeepEqual(want[i], got[i]) {
			t.Errorf("%s\nwant: %v\ngot:  %v", fmt.Sprintf(format, args...), want[i], got[i])
			t.FailNow()
		}
	}
}

func (p program) batchesIn(step int) bool {
	return p.Steps[step].has("batch") || p.actionsCall("batch")
}

func (p program) observesEvent(s spec) bool {
	return s.Kind == observer && p.Cells[s.Expr.N].Kind.isEvent()
}

func (p program) actionsCall(call string) bool {
	return slices.ContainsFunc(p.Cells, func(s spec) bool {
		return s.Kind.acts() && (s.Expr.has(call) || slices.ContainsFunc(s.Effects, func(e effect) bool { return e.Op.has(call) }))
	})
}

func withoutErrors(outcomes []outcome, at int) []outcome {
	outcomes = slices.Clone(outcomes)
	outcomes[at].Failed, outcomes[at].AfterCommit = false, false
	return outcomes
}
