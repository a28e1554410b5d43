package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestV1_FiringIsAlwaysAChange(t *testing.T) {
	g := newGraph(t)
	click := cells.NewReceiver(g, 0)
	count := cells.NewRuleFrom(g, 0, func(prev int) int { return prev + click.Get() })
	cells.NewAction(g, func() {
		if n := count.Get(); n > 0 && n < 3 {
			click.Set(1) // the same value, in the very next pulse
		}
	})
	seen := watch(g, click)
	click.Set(0)
	click.Set(1)
	assert.Equal(t, []int{1, 1, 1, 0}, seen.take())
}

func TestV2_AnEventGoesBackToRest(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, "")
	said := cells.NewDiscrete(g, "", x.Get)
	_, runs := counted(g, said.Get)
	seen := watch(g, said)
	x.Set("hello")
	said.Set("by hand")
	assert.Equal(t, []string{"hello", "", "by hand", ""}, seen.take())
	assert.Equal(t, 5, *runs)
}

func TestV2_ReadersOfADisposedEventSeeItReset(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	event := cells.NewDiscrete(g, 0, x.Get)
	copied := cells.NewRule(g, event.Get)
	cells.Observe(g, event, func(cells.Change[int]) { event.Dispose() })
	x.Set(5)
	assert.Equal(t, []int{0, 0}, []int{event.Get(), copied.Get()})
}

func TestV3_AnObserverThatFailedIsRetried(t *testing.T) {
	g := newGraph(t)
	x, people := cells.NewValue(g, 0), cells.NewValue(g, 0)
	share := cells.NewRule(g, func() int { return 10 / people.Get() }, cells.Lazy())
	var finished []cells.Change[int]
	cells.Observe(g, x, func(c cells.Change[int]) {
		if !c.First {
			share.Get()
			finished = append(finished, c)
		}
	})
	require.ErrorIs(t, x.TrySet(1), cells.ErrAfterCommit)
	people.Set(1)
	people.Set(2)
	assert.Equal(t, []cells.Change[int]{{Old: 1, New: 1}}, finished)
}

func TestV3_ObserveReportsFiringsOrChanges(t *testing.T) {
	g := newGraph(t)
	key, x := cells.NewReceiver(g, -1), cells.NewValue(g, 1)
	var seen log[cells.Change[int]]
	cells.Observe(g, key, seen.add)
	key.Set(0)
	key.Set(0)
	assert.Equal(t, []cells.Change[int]{{Old: -1}, {Old: -1}}, seen.take())

	observer := cells.Observe(g, x, seen.add)
	x.Set(2)
	x.Set(2)
	observer.Dispose()
	x.Set(3)
	cells.Observe(g, cells.Constant(7), seen.add)
	assert.Equal(t, []cells.Change[int]{{New: 1, First: true}, {Old: 1, New: 2}, {New: 7, First: true}}, seen.take())
}

func TestV4_ATypeWithOneValueIsRefused(t *testing.T) {
	g := newGraph(t)
	require.ErrorContains(t, try(g, func() { cells.NewReceiver(g, struct{}{}) }), "use bool")
	require.ErrorContains(t, try(g, func() { cells.NewDiscrete(g, [0]int{}, func() [0]int { return [0]int{} }) }), "use bool")
}
