package inspect_test

import (
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/inspect"
	"github.com/cells/cells/internal/access"
)

// client fails its test if it is written to while the graph is held.
type client struct {
	*httptest.ResponseRecorder
	t *testing.T
	g *cells.Graph
}

func (c client) Write(p []byte) (int, error) {
	assert.False(c.t, c.g.InTransaction())
	return c.ResponseRecorder.Write(p)
}

func get(t *testing.T, g *cells.Graph, h http.Handler, query string) string {
	t.Helper()
	c := client{httptest.NewRecorder(), t, g}
	h.ServeHTTP(c, httptest.NewRequest(http.MethodGet, "/any/path?"+query, nil))
	assert.Equal(t, http.StatusOK, c.Code)
	return c.Body.String()
}

func TestThePageIsReadOnlyAndSelfContained(t *testing.T) {
	g := cells.New()
	h, w := inspect.Handler(g), httptest.NewRecorder()
	h.ServeHTTP(w, httptest.NewRequest(http.MethodPost, "/", nil))
	assert.Equal(t, http.StatusMethodNotAllowed, w.Code)
	assert.NotRegexp(t, `https?:|src=`, get(t, g, h, ""))
	assert.Contains(t, get(t, g, h, "cell="), `"Total":0`)
}

func TestThePageRecordsOnlyWhileItIsInView(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cells.New()
		order, h := newOrder(g), inspect.Handler(g)
		isRecording := func() (is bool) {
			g.View(func() { is = access.Graph(g).Tracer() != nil })
			return is
		}
		assert.False(t, isRecording())
		for range 3 {
			get(t, g, h, "cell=")
			time.Sleep(50 * time.Second)
			assert.True(t, isRecording())
		}
		time.Sleep(11 * time.Second)
		assert.False(t, isRecording())

		get(t, g, h, "cell=")
		r := inspect.Record(g)
		time.Sleep(time.Hour)
		order.Count.Set(4)
		assert.Len(t, r.Transactions(), 1, "the page stops no recorder but its own")
		assert.Contains(t, get(t, g, h, "cell=v1"), `set: 3 -\u003e 4`)
	})
}

func TestAnswersStaySmallWhileALargeGraphIsWritten(t *testing.T) {
	g := cells.New()
	x, h := cells.NewValue(g, 0), inspect.Handler(g)
	for i := range 5000 {
		cells.NewRule(g, x.Get, cells.Named(fmt.Sprint("Rule ", i)))
	}
	var wg sync.WaitGroup
	for _, query := range []string{"cell=", "cell=v1", "cell=nonsense", "search=", "search=rule"} {
		wg.Go(func() {
			for range 3 {
				x.Modify(func(n int) int { return n + 1 })
				assert.Less(t, len(get(t, g, h, query)), 10_000)
			}
		})
	}
	wg.Wait()
	assert.JSONEq(t, `[{"ID": "r5000", "Name": "Rule 4999", "Note": "rule"}]`, get(t, g, h, "search=+LE+4999"))
	assert.Contains(t, get(t, g, h, "cell=r9999"), `"Gone":true`)
}

func TestInternalsDoNotCrowdThePage(t *testing.T) {
	g := cells.New()
	s, h := newShop(g), inspect.Handler(g)
	for i := range 500 {
		s.Stock.Set(fmt.Sprint(i), i)
	}
	assert.Contains(t, get(t, g, h, "cell="), `"Whole":true`)
	assert.Equal(t, 4, strings.Count(get(t, g, h, "cell="), `"Plumbing":`))
	assert.Contains(t, get(t, g, h, "cell=&internals=true"), `"Plumbing":true`)
}

// TestEveryWayOfLookingIsSafeBesideWriters is for the race detector too.
func TestEveryWayOfLookingIsSafeBesideWriters(t *testing.T) {
	g := cells.New()
	s, h, r := newShop(g), inspect.Handler(g), inspect.Record(g, inspect.Log(slog.New(slog.NewTextHandler(io.Discard, nil))))
	collections.Components(g, s.Low, func(s cells.Scope, _ string, n cells.Cell[int]) *cells.Rule[int] { return cells.NewRule(s, n.Get) })
	var wg sync.WaitGroup
	for _, look := range []func() bool{
		func() bool { return inspect.DOT(io.Discard, g) == nil },
		func() bool { return inspect.Mermaid(io.Discard, s) == nil },
		func() bool { return len(r.Why(s.Stock)) == 1 && len(r.Costliest(1)) == 1 && len(r.Transactions()) > 0 },
		func() bool { return strings.Contains(get(t, g, h, "search=low"), "shop.Low") },
		func() bool { return strings.Contains(get(t, g, h, "cell=&internals=true"), "shop.Low") },
	} {
		wg.Go(func() {
			for i := range 30 {
				s.Stock.Set("nut", i%9)
				assert.True(t, look())
				runtime.Gosched()
			}
		})
	}
	wg.Wait()
}

func TestThePageSaysHowFarBackTheRecordGoes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := cells.New()
		order, h := newOrder(g), inspect.Handler(g)
		inspect.Record(g, inspect.Keep(2))
		time.Sleep(time.Hour)
		assert.Contains(t, get(t, g, h, "cell="), `"Extent":"1h0m0s (0 transactions)"`)
		for i := range 3 {
			order.Count.Set(10 + i)
			time.Sleep(time.Minute)
		}
		assert.Contains(t, get(t, g, h, "cell="), `"Extent":"2m0s (2 transactions)"`)
	})
}
