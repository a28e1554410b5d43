package storetest

import (
	"context"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/store"
)

// A memory is a store that is right but for one flaw.
type memory struct {
	flaw       string
	turn, lead chan struct{} // full while held

	mu   sync.Mutex
	rows map[string][]byte
	log  []store.Change
	head store.Mark
}

type fake struct {
	*memory
	reserved bool
}

func (m *memory) Close() error { return nil }

func (m *memory) Head(context.Context) (store.Mark, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.head, nil
}

func sorted(rows map[string][]byte) (all []store.Row) {
	for _, key := range slices.Sorted(maps.Keys(rows)) {
		all = append(all, store.Row{Key: key, Value: rows[key]})
	}
	return all
}

func (m *memory) Load(ctx context.Context) (store.Mark, []store.Row, error) {
	m.mu.Lock()
	head, rows := m.head, sorted(m.rows)
	m.mu.Unlock()
	switch m.flaw {
	case "sorts as words":
		slices.SortFunc(rows, func(x, y store.Row) int { return strings.Compare(strings.ToLower(x.Key), strings.ToLower(y.Key)) })
	case "reads the head later":
		time.Sleep(5 * time.Millisecond)
		head, _ = m.Head(ctx)
	}
	return head, rows, nil
}

func (m *memory) hold(ctx context.Context, lock chan struct{}) (release func(), err error) {
	select {
	case lock <- struct{}{}:
		return func() { <-lock }, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (f *fake) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	time.Sleep(time.Millisecond)
	if !f.reserved && f.flaw != "writes out of turn" {
		release, err := f.hold(ctx, f.turn)
		if err != nil {
			return store.Mark{}, err
		}
		defer release()
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if c.After != f.head.ID && f.flaw != "does not compare" {
		return f.head, nil
	}
	changed := make(map[string][]byte)
	for _, prefix := range c.Clear {
		if f.flaw == "clears too much" {
			prefix = strings.TrimSuffix(prefix, "/")
		}
		for key := range f.rows {
			if strings.HasPrefix(key, prefix) {
				changed[key] = nil
			}
		}
	}
	for _, r := range c.Rows {
		changed[r.Key] = r.Value
	}
	for key, value := range changed {
		f.rows[key] = value
		if value == nil || len(value) == 0 && f.flaw == "drops empty values" {
			delete(f.rows, key)
		}
	}
	if f.flaw != "hides what it clears" {
		c.Rows = sorted(changed)
	}
	c.Revision, c.Clear = f.head.Revision+1, nil
	f.head, f.log = c.Mark, append(f.log, c)
	return f.head, nil
}

func (m *memory) Watch(ctx context.Context, after int64, fn func(store.Change)) error {
	if m.flaw == "watches from now" {
		head, _ := m.Head(ctx)
		after = head.Revision
	}
	for ; ctx.Err() == nil; time.Sleep(time.Millisecond) {
		m.mu.Lock()
		changes := m.log[after:]
		m.mu.Unlock()
		for _, c := range changes {
			after = c.Revision
			fn(c)
		}
	}
	return ctx.Err()
}

func (f *fake) Reserve(ctx context.Context) (func(), error) {
	if f.flaw == "gives all the turn" {
		return func() {}, nil
	}
	release, err := f.hold(ctx, f.turn)
	if err != nil {
		return nil, err
	}
	f.reserved = true
	return func() { f.reserved = false; release() }, nil
}

func (m *memory) Lead(ctx context.Context, serve func(context.Context)) error {
	release, err := m.hold(ctx, m.lead)
	if err != nil {
		return err
	}
	release = sync.OnceFunc(release)
	defer release()
	switch m.flaw {
	case "lets all lead":
		release()
	case "resigns too soon":
		context.AfterFunc(ctx, release)
	}
	serve(ctx)
	return nil
}

// A witness notes a failure, and does not pass it on.
type witness struct {
	testing.TB
	failure string
}

func (w *witness) Fatalf(format string, args ...any) {
	w.failure = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

// failure returns why a store with a flaw fails a test, if it does.
func failure(t *testing.T, flaw string, test func(*trial)) string {
	t.Helper()
	var w witness
	synctest.Test(t, func(t *testing.T) {
		m := &memory{flaw: flaw, rows: make(map[string][]byte), turn: make(chan struct{}, 1), lead: make(chan struct{}, 1)}
		w.TB = t
		var running sync.WaitGroup
		running.Go(func() { test(&trial{&w, func() (store.Backend, error) { return &fake{memory: m}, nil }}) })
		running.Wait()
		t.Cleanup(func() { time.Sleep(time.Second) }) // for a Watch to see that its context has ended
	})
	return w.failure
}

func TestASoundBackendPasses(t *testing.T) {
	for _, p := range promises {
		assert.Empty(t, failure(t, "", p.test), p.name)
	}
}

func TestAFlawedBackendFails(t *testing.T) {
	for _, c := range []struct {
		flaw string
		test func(*trial)
		says string
	}{
		{"does not compare", changeFollows, `Write of "a" after "x"`},
		{"does not compare", oneWins, "the one winner"},
		{"sorts as words", rowsAreBytes, "Load gave 9 rows"},
		{"drops empty values", rowsAreBytes, "Load gave 8 rows"},
		{"clears too much", clearComesFirst, "Load gave 3 rows"},
		{"reads the head later", loadIsOfOneMoment, "Load at"},
		{"hides what it clears", watchGivesAll, "Watch gave 1 rows"},
		{"watches from now", watchGivesAll, "waited in vain for Watch"},
		{"writes out of turn", reservationHoldsOffWrites, "while another replica had the turn"},
		{"gives all the turn", reservationsTakeTurns, "had the turn at once"},
		{"lets all lead", oneLeads, "led at once"},
		{"resigns too soon", oneLeads, "before serve had returned"},
	} {
		assert.Contains(t, failure(t, c.flaw, c.test), c.says, c.flaw)
	}
}
