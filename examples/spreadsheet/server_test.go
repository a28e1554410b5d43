package main

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/cellstest"
)

func TestOnlyAGoodLocalEditIsTaken(t *testing.T) {
	m, err := newModel(cellstest.New(t))
	require.NoError(t, err)
	s := m.Sheet
	put := func(url, origin, body string) int {
		r, w := httptest.NewRequest(http.MethodPut, url, strings.NewReader(body)), httptest.NewRecorder()
		r.Header.Set("Origin", origin)
		newHandler(m).ServeHTTP(w, r)
		return w.Code
	}
	const here = "http://localhost:8080"
	assert.Equal(t, http.StatusForbidden, put(here+"/cells/B2", "http://other.example", "1"))
	assert.Equal(t, http.StatusForbidden, put("http://other.example/cells/B2", "http://other.example", "1"))
	assert.Equal(t, http.StatusRequestEntityTooLarge, put(here+"/cells/B2", here, strings.Repeat("1", maxInput+1)))
	assert.Equal(t, http.StatusUnprocessableEntity, put(here+"/cells/B2", here, "=1+"))
	assert.Equal(t, http.StatusNotFound, put(here+"/cells/B41", here, "1"))
	assert.Equal(t, "4812.69", s.Get("B5").String())
	assert.Equal(t, "paid off", s.Get("B16").String())
	assert.False(t, m.history.CanUndo(), "neither the loan nor a refused edit is a step")

	assert.Equal(t, http.StatusNoContent, put(here+"/cells/b3", here, "0%"))
	assert.Equal(t, "4000", s.Get("B5").String())
}
