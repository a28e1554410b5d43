package async_test

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

type result = async.Result[int]

// A call is a fetch that ignores its context, and ends as the test tells it to.
type call struct {
	ctx context.Context
	key string
	end chan func() (int, error)
}

func (c call) do(end func() (int, error)) {
	c.end <- end
	synctest.Wait()
}

func (c call) answer(v int, err error) { c.do(func() (int, error) { return v, err }) }

func newLoader(s cells.Scope, opts ...cells.Option) (*cells.Value[string], *async.Loader[int], *log[call]) {
	key, calls := cells.NewValue(s, "a"), &log[call]{}
	return key, async.Load(s, key.Get, func(ctx context.Context, key string) (int, error) {
		c := call{ctx, key, make(chan func() (int, error))}
		calls.add(c)
		return (<-c.end)()
	}, opts...), calls
}

func TestLoadIsPendingInThePulseThatChangesItsKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		key, l, calls := newLoader(w)
		seen := record(w, cells.NewRule(w, func() string { return fmt.Sprintf("%s %v", key, l) }))
		only(t, calls).answer(1, nil)
		key.Set("b")
		only(t, calls).answer(2, nil)
		assert.Equal(t, []string{"a {0 <nil> true}", "a {1 <nil> false}", "b {1 <nil> true}", "b {2 <nil> false}"}, seen.take())
	})
}

func TestLoadNeverShowsAnOldResultEvenForTheSameKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		key, l, calls := newLoader(w)
		seen := record(w, l)
		a := only(t, calls)
		key.Set("b")
		b := only(t, calls)
		key.Set("a")
		again := only(t, calls)
		assert.Error(t, a.ctx.Err())
		assert.Equal(t, "b", b.key)
		assert.NoError(t, again.ctx.Err())

		a.answer(1, nil)
		again.answer(3, nil)
		b.answer(2, nil)
		assert.Equal(t, []result{{Pending: true}, {Value: 3}}, seen.take())
	})
}

func TestLoadKeepsTheLastGoodValueThroughAnErrorAndAReload(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w)
		only(t, calls).answer(1, nil)
		l.Reload()
		only(t, calls).answer(2, errNo)
		assert.Equal(t, result{Value: 1, Err: errNo}, l.Get())
		l.Reload()
		assert.Equal(t, result{Value: 1, Pending: true}, l.Get())
		only(t, calls).answer(3, nil)
		assert.Equal(t, result{Value: 3}, l.Get())
	})
}

func TestLoadDoesNothingForAnEqualKeyOrAWriteThatIsUndone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		word, keys := cells.NewValue(w, "ab"), &log[int]{}
		l := async.Load(w, func() int { return len(word.Get()) }, func(_ context.Context, n int) (int, error) {
			keys.add(n)
			return n, nil
		})
		assert.Equal(t, []int{2}, keys.take())
		w.forbid(func() bool { return l.Get().Pending })
		word.Set("cd")
		require.ErrorIs(t, word.TrySet("abc"), errNo)
		assert.Empty(t, keys.take())
		assert.Equal(t, result{Value: 2}, l.Get())
	})
}

func TestLoadTurnsAPanicOrGoexitIntoItsError(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w, cells.Named("price"))
		only(t, calls).do(func() (int, error) { panic("boom") })
		var crash *cells.PanicError
		require.ErrorAs(t, l.Get().Err, &crash)
		assert.EqualError(t, crash, "cells: panic: price: boom")
		assert.Contains(t, string(crash.Stack), "load_test.go")

		l.Reload()
		only(t, calls).do(func() (int, error) { runtime.Goexit(); return 0, nil })
		require.ErrorAs(t, l.Get().Err, &crash)
		assert.ErrorContains(t, crash, "Goexit")
	})
}

func TestLoadReportsThePanicOfACancelledLoad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w)
		c := only(t, calls)
		w.Dispose()
		require.Error(t, c.ctx.Err())
		c.do(func() (int, error) { panic("boom") })
		assert.ErrorContains(t, w.reported(), "boom")
		assert.Equal(t, result{Pending: true}, l.Get())
	})
}

func TestLoadShowsAndReportsTheRejectionOfItsResult(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w)
		w.forbid(func() bool { return l.Get().Value < 0 })
		cells.NewRule(w, func() int { return 1 / (l.Get().Value - 5) })

		only(t, calls).answer(-1, nil)
		assert.ErrorIs(t, w.reported(), errNo)
		assert.ErrorIs(t, l.Get().Err, errNo)

		l.Reload()
		only(t, calls).answer(5, nil)
		assert.ErrorContains(t, w.reported(), "divide by zero")
		assert.ErrorContains(t, l.Get().Err, "divide by zero")
		assert.False(t, l.Get().Pending)
	})
}

func TestLoadRecoversAtTheNextLoadIfEvenItsErrorIsRejected(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w)
		w.forbid(func() bool { return l.Get().Err != nil })
		only(t, calls).answer(0, context.DeadlineExceeded)
		assert.ErrorIs(t, w.reported(), errNo)
		l.Reload()
		only(t, calls).answer(1, nil)
		assert.Equal(t, result{Value: 1}, l.Get())
	})
}

func TestLoadKeepsAResultThatOnlyAnActionFailedOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w)
		cells.NewAction(w, func() {
			if l.Get().Value == 1 {
				panic("boom")
			}
		})
		only(t, calls).answer(1, nil)
		assert.ErrorIs(t, w.reported(), cells.ErrAfterCommit)
		assert.Equal(t, result{Value: 1}, l.Get())
	})
}

func TestLoaderMarshalsItsErrorAsText(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		_, l, calls := newLoader(w)
		data, err := json.Marshal(l)
		require.NoError(t, err)
		assert.JSONEq(t, `{"Value":0,"Pending":true}`, string(data))

		only(t, calls).answer(0, errNo)
		data, err = json.Marshal(l)
		require.NoError(t, err)
		assert.JSONEq(t, `{"Value":0,"Err":"no","Pending":false}`, string(data))
	})
}
