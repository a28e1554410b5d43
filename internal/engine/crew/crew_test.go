package crew

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAFlightSaysHowItsComputeEnded(t *testing.T) {
	var c Crew
	defer c.Dismiss()
	ran := false
	for name, want := range map[string]struct {
		compute func()
		touched bool
		value   any
	}{
		"it returned":       {func() { ran = true }, false, nil},
		"it panicked":       {func() { panic("oops") }, false, "oops"},
		"it exited":         {runtime.Goexit, false, errGoexit},
		"it used the graph": {c.RefuseWorker, true, errTouched},
	} {
		touched, value, _ := c.Launch(want.compute).Wait()
		assert.Equal(t, []any{want.touched, want.value}, []any{touched, value}, name)
	}
	assert.True(t, ran)
	assert.NotPanics(t, c.RefuseWorker, "any other goroutine may wait for the graph")
}
