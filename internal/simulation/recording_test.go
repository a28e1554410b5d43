package simulation

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/internal/access"
)

func TestRecordingChangesNothing(t *testing.T) {
	forTwins(t, 20, func(t *trial, p program) {
		r, twin := newRig(t, p.Cells), newRig(t, p.Cells)
		recorder := inspect.Record(r.graph, inspect.Keep(3))
		for i, step := range p.Steps {
			want := twin.play(step, fault{})
			require.Equal(t, want, r.play(step, fault{}), "step %d", i)
			require.Equal(t, twin.calls, r.calls, "step %d calls user code in the same order", i)
			if i == 0 && want.undone() {
				return
			}
			for n, c := range r.cells {
				if c, ok := c.(cells.AnyCell); ok {
					chain := recorder.Why(c)
					if last := len(chain) - 1; last >= 0 && !access.Cell(c).IsResting() && r.specs[n].shown() {
						require.Equal(t, fmt.Sprint(access.Cell(c).Value()), chain[last].New, "step %d: the chain ends at the value held:\n%v", i, chain)
					}
				}
			}
		}
	})
}
