package async_test

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
)

// starters make one of each thing. Each returns a test of whether it has done
// any work, given that on has been set and a minute has passed.
var starters = map[string]func(s cells.Scope, on cells.Cell[bool]) (worked func() bool){
	"Watch": func(s cells.Scope, on cells.Cell[bool]) func() bool {
		ch := async.Watch(context.Background(), s, on)
		return func() bool { return <-ch }
	},
	"Events": func(s cells.Scope, on cells.Cell[bool]) func() bool {
		events := async.Events(context.Background(), s, on, 1)
		return func() bool {
			for v, err := range events {
				return v && err == nil
			}
			return false
		}
	},
	"Feed": func(s cells.Scope, _ cells.Cell[bool]) func() bool {
		fed, ch := cells.NewValue(s, false), make(chan bool, 1)
		time.AfterFunc(second, func() { ch <- true })
		async.Feed(context.Background(), s, fed, ch)
		return fed.Get
	},
	"Sensor": func(s cells.Scope, _ cells.Cell[bool]) func() bool {
		sensor := async.Sensor(s, false, func(_ context.Context, set func(bool)) {
			time.Sleep(second)
			set(true)
		})
		cells.NewRule(s, sensor.Get)
		return sensor.Get
	},
	"Load": func(s cells.Scope, on cells.Cell[bool]) func() bool {
		l := async.Load(s, on.Get, func(context.Context, bool) (bool, error) {
			time.Sleep(second)
			return true, nil
		})
		return func() bool { return l.Get().Value }
	},
	"Deadline": func(s cells.Scope, _ cells.Cell[bool]) func() bool {
		return async.Deadline(s, cells.Constant(time.Now().Add(second))).Get
	},
	"Due": func(s cells.Scope, _ cells.Cell[bool]) func() bool {
		at := time.Now().Add(second)
		due := async.Due(s, collections.NewSet(s.Graph(), 1), func(int, struct{}) time.Time { return at })
		return func() bool { return due.Has(1) }
	},
	"Ticker": func(s cells.Scope, _ cells.Cell[bool]) func() bool {
		start, now := time.Now(), async.Ticker(s, second)
		return func() bool { return now.Get().After(start) }
	},
	"Debounce": func(s cells.Scope, on cells.Cell[bool]) func() bool { return async.Debounce(s, on, second).Get },
	"Throttle": func(s cells.Scope, on cells.Cell[bool]) func() bool { return async.Throttle(s, on, second).Get },
	"Held":     func(s cells.Scope, on cells.Cell[bool]) func() bool { return async.Held(s, on, second).Get },
}

func TestAllWorkOnlyIfTheirCreationCommitsAndTheirScopeLives(t *testing.T) {
	places := map[string]struct {
		run   func(w *world, start func())
		works bool
		fails error
	}{
		"outside": {works: true, run: func(_ *world, start func()) { start() }},
		"Update":  {works: true, run: func(w *world, start func()) { w.g.Fail(w.g.Update(func() error { start(); return nil })) }},
		"View":    {works: true, run: func(w *world, start func()) { w.g.View(start) }},
		"action":  {works: true, run: func(w *world, start func()) { cells.NewAction(w, start) }},
		"rule":    {works: true, run: func(w *world, start func()) { cells.NewRule(w, func() int { start(); return 0 }) }},

		"failed Update": {fails: errNo, run: func(w *world, start func()) { w.g.Fail(w.g.Update(func() error { start(); return errNo })) }},
		"failed action": {fails: errNo, run: func(w *world, start func()) { cells.NewAction(w, func() { start(); panic(errNo) }) }},
		"failed rule":   {fails: errNo, run: func(w *world, start func()) { cells.NewRule(w, func() int { start(); panic(errNo) }) }},

		"disposed before": {fails: cells.ErrDisposed, run: func(w *world, start func()) { w.Dispose(); start() }},
		"disposed after":  {run: func(w *world, start func()) { start(); w.Dispose() }},
	}
	for name, start := range starters {
		for where, place := range places {
			t.Run(name+"/"+where, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					w := newWorld(t)
					on := cells.NewValue(w.g, false)
					var worked func() bool
					place.run(w, func() { worked = start(w, on) })
					err := w.reported()
					require.ErrorIs(t, err, place.fails)
					if where == "disposed before" {
						assert.ErrorContains(t, err, "async."+name)
					}
					on.Set(true)
					pass(time.Minute)
					assert.Equal(t, place.works, worked())
				})
			})
		}
	}
}

func TestWhatHasEndedLeavesNothingInItsScope(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		x := cells.NewValue(w, 0)
		ctx, cancel := context.WithCancel(t.Context())
		async.Watch(ctx, w, x)
		async.Events(ctx, w, x, 9)
		async.Feed(ctx, w, x, make(chan int))
		done := waiting(ctx, w, func() bool { return x.Get() < 0 })

		closed := make(chan int)
		close(closed)
		async.Feed(t.Context(), w, x, closed)
		async.Events(t.Context(), w, x, 1) // overflows
		abandoned := async.Events(t.Context(), w, x, 9)
		x.Set(1)
		x.Set(2)
		for _, err := range abandoned {
			require.NoError(t, err)
			break
		}
		require.NoError(t, async.Wait(t.Context(), w, func() bool { return x.Get() == 2 }))
		cancel()
		require.ErrorIs(t, <-done, context.Canceled)
		synctest.Wait()

		assert.Empty(t, access.Scope(w).Scopes())
		assert.Empty(t, slices.Collect(access.Scope(w).AllReaders()))
	})
}

func TestBuildNamesEachCellAfterItsField(t *testing.T) {
	type Panel struct {
		cells.Component
		Sensor, Deadline, Debounce, Throttle, Held cells.Cell[bool]
		Ticker                                     cells.Cell[time.Time]
		Load                                       *async.Loader[bool]
	}
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		p, err := cells.Build(w, func(p *Panel) {
			p.Load = async.Load(p, func() bool { return p.Held.Get() }, func(_ context.Context, k bool) (bool, error) { return k, nil })
			p.Sensor = async.Sensor(p, false, func(context.Context, func(bool)) {})
			p.Ticker = async.Ticker(p, second)
			p.Deadline = async.Deadline(p, p.Ticker)
			p.Debounce = async.Debounce(p, p.Sensor, second)
			p.Throttle = async.Throttle(p, p.Sensor, second)
			p.Held = async.Held(p, p.Sensor, second)
		})
		require.NoError(t, err)
		for field, c := range map[string]cells.AnyCell{
			"Sensor": p.Sensor, "Deadline": p.Deadline, "Debounce": p.Debounce, "Throttle": p.Throttle,
			"Held": p.Held, "Ticker": p.Ticker, "Load": p.Load,
		} {
			assert.Equal(t, "Panel."+field, c.Name())
		}
	})
}

func TestBadInputNamesTheFunctionAndTheCause(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		var unassigned *cells.Value[bool]
		var noContext context.Context
		ctx, x := t.Context(), cells.NewValue(w, false)
		for want, call := range map[string]func(){
			"async.Watch: the context is nil":           func() { drain(async.Watch(noContext, w, x)) },
			"async.Watch: the cell is nil":              func() { drain(async.Watch(ctx, w, unassigned)) },
			"async.Events: the bound is 0":              func() { _, _ = collect(async.Events(ctx, w, x, 0)) },
			"async.Feed: the channel is nil":            func() { async.Feed(ctx, w, x, nil) },
			"async.Sensor: the connect function is nil": func() { async.Sensor(w, 0, nil).Get() },
			"async.Load: the fetch function is nil":     func() { async.Load[bool, int](w, x.Get, nil).Reload() },
			"async.Deadline: the cell is nil":           func() { async.Deadline(w, nil).Get() },
			"async.Ticker: the period is 0s":            func() { async.Ticker(w, 0).Get() },
			"async.Debounce: the duration is -1s":       func() { async.Debounce(w, x, -second).Get() },
			"async.Throttle: the cell is nil":           func() { async.Throttle(w, unassigned, second).Get() },
			"async.Held: the duration is -1s":           func() { async.Held(w, x, -second).Get() },
			"which is in another graph":                 func() { drain(async.Watch(ctx, w, cells.NewValue(cells.New(), 0))) },
		} {
			call()
			assert.ErrorContains(t, w.reported(), want)
		}
		assert.PanicsWithError(t, "async.Ticker: the scope is nil; pass a Graph or a Component", func() { async.Ticker(nil, second) })
	})
}

func TestANamelessCellIsCalledAfterItsConstructor(t *testing.T) {
	g, on := cells.New(), cells.Constant(true)
	defer g.Dispose()
	for want, c := range map[string]cells.AnyCell{
		`Deadline #\d+`: async.Deadline(g, cells.Constant(time.Time{})),
		`Ticker #\d+`:   async.Ticker(g, time.Hour),
		`Debounce #\d+`: async.Debounce(g, on, time.Hour),
		`Throttle #\d+`: async.Throttle(g, on, time.Hour),
		`Held #\d+`:     async.Held(g, on, time.Hour),
		`Sensor #\d+`:   async.Sensor(g, 0, func(context.Context, func(int)) {}),
		`Load #\d+`:     async.Load(g, on.Get, func(context.Context, bool) (int, error) { return 0, nil }),
	} {
		assert.Regexp(t, `^async\.`+want+` \(lifetime_test.go:\d+\)$`, c.Name())
	}
}
