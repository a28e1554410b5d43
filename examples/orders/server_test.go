package main

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func open(t *testing.T, orders int) *shop {
	t.Helper()
	s, err := newShop(cells.New(), sample(orders))
	require.NoError(t, err)
	return s
}

func call(s *shop, method, path, body string) *httptest.ResponseRecorder {
	w := httptest.NewRecorder()
	s.handler().ServeHTTP(w, httptest.NewRequest(method, path, strings.NewReader(body)))
	return w
}

func get[T any](t *testing.T, s *shop, path string) (body T) {
	t.Helper()
	w := call(s, "GET", path, "")
	assert.NoError(t, json.Unmarshal(w.Body.Bytes(), &body), "%s", w.Body)
	return body
}

func TestPagesNeitherSkipNorRepeatWhileOrdersGo(t *testing.T) {
	s := open(t, 3*pageSize)
	var seen []order
	for path := "/orders"; path != ""; {
		p := get[page](t, s, path)
		seen, path = append(seen, p.Orders...), p.Next
		s.Orders.Delete(seen[len(seen)-1].ID) // the very one that the next page starts after
	}
	assert.Equal(t, slices.SortedFunc(maps.Values(sample(3*pageSize)), largestFirst), seen)
}

func TestAReadDoesNotWaitForAnOpenTransaction(t *testing.T) {
	s := open(t, 10)
	require.NoError(t, s.Graph().Batch(func() error {
		s.Orders.Clear()
		var request sync.WaitGroup
		request.Go(func() { assert.Len(t, get[account](t, s, "/customers/customer-0").Orders, 10) })
		request.Wait()
		return nil
	}))
	assert.Empty(t, get[page](t, s, "/orders").Orders)
}

func TestAnAccountAddsUpWhileItIsWritten(t *testing.T) {
	s := open(t, 20)
	var writer sync.WaitGroup
	defer writer.Wait()
	writer.Go(func() {
		for i := range 500 {
			s.Orders.Set(i%7, order{i % 7, []string{"customer-0", "customer-1"}[i%2], 1 + i})
		}
	})
	for range 100 {
		a, cents := get[account](t, s, "/customers/customer-0"), 0
		for _, o := range a.Orders {
			cents += o.Cents
		}
		require.Equal(t, cents, a.Cents)
	}
}

func TestBadRequestsAreRefusedAndChangeNothing(t *testing.T) {
	s := open(t, 0)
	assert.Equal(t, http.StatusOK, call(s, "POST", "/orders", `{"id": 7, "customer": "ann", "cents": 500}`).Code)
	assert.Contains(t, call(s, "POST", "/orders", `{"id": 7, "customer": "ann"}`).Body.String(), "above zero")
	assert.Equal(t, http.StatusBadRequest, call(s, "POST", "/orders", `{`).Code)
	assert.Equal(t, http.StatusBadRequest, call(s, "GET", "/orders?after=x", "").Code)
	assert.Equal(t, http.StatusNotFound, call(s, "GET", "/customers/bo", "").Code)
	assert.Equal(t, account{[]order{{7, "ann", 500}}, 500}, get[account](t, s, "/customers/ann"))
}
