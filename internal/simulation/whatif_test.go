package simulation

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// Before each step, that step and two others are tried in a WhatIf that reads every cell.
func TestWhatIfForetellsAndLeavesNoTrace(t *testing.T) {
	forTwins(t, 20, func(t *trial, p program) {
		twin, _ := playAll(t, p, none, fault{})
		if twin[0].undone() {
			return
		}
		r, g := newRig(t, p.Cells), newGenerator(t.seed)
		r.play(p.Steps[0], fault{})
		for i := 1; i < len(p.Steps); i++ {
			step := p.Steps[i]
			r.imagine(t, oneOf(g, p.Steps[1:]...), oneOf(g, p.Steps[1:]...))
			looked := r.imagine(t, step)
			require.Equal(t, twin[i], r.play(step, fault{}), "step %d", i)
			if !step.reads() {
				retriesResets := !slices.Contains([]string{"dispose", "refresh", "activate"}, step.Call) // those that failed before, as WhatIf does
				require.True(t, looked || twin[i].Failed || !retriesResets, "step %d fails only if it really would", i)
				require.False(t, looked && twin[i].undone(), "step %d would fail", i)
			}
		}
		r.close()
	})
}

func (r *rig) imagine(t *trial, steps ...op) (looked bool) {
	before := r.values()
	r.begin()
	_ = r.graph.WhatIf(func() error { return doAll(r, steps, 0) }, func() {
		looked = true
		for i := range r.specs {
			if r.specs[i].shown() {
				r.get(i)
			}
		}
	})
	for _, call := range r.calls {
		require.False(t, call.Name == "run" && r.specs[call.Cell].Kind.acts(), "an action ran in %v", steps)
	}
	require.Equal(t, before, r.values(), "after %v", steps)
	return looked
}
