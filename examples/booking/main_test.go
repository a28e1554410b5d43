package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/pgtest"
)

// start runs the program and returns a way to ask it things, and one to stop it.
func start(t *testing.T, s settings) (ask func(method, path, body string) string, stop func()) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	printed, out := io.Pipe()
	done := make(chan error, 1)
	go func() {
		done <- run(ctx, s, out)
		assert.NoError(t, out.Close())
	}()
	lines := bufio.NewReader(printed)
	first, err := lines.ReadString('\n')
	require.NoError(t, err)
	go func() { _, _ = io.Copy(io.Discard, lines) }()

	ask = func(method, path, body string) string {
		request, err := http.NewRequestWithContext(ctx, method, strings.Fields(first)[2]+path, strings.NewReader(body))
		require.NoError(t, err)
		reply, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		text, err := io.ReadAll(reply.Body)
		require.NoError(t, err)
		require.NoError(t, reply.Body.Close())
		return strings.TrimSpace(fmt.Sprint(reply.StatusCode, " ", string(text)))
	}
	return ask, func() {
		cancel()
		require.NoError(t, <-done)
	}
}

func TestBookingsOutliveARestart(t *testing.T) {
	t.Run("file", func(t *testing.T) { bookAndRestart(t, settings{file: filepath.Join(t.TempDir(), "booking.db")}) })
	t.Run("postgres", func(t *testing.T) { bookAndRestart(t, settings{postgres: pgtest.URL(pgtest.Start(t).Address)}) })
}

func bookAndRestart(t *testing.T, s settings) {
	t.Helper()
	ask, stop := start(t, s)
	for seat := 1; seat <= seatsEach; seat++ {
		require.Equal(t, "204", ask("PUT", fmt.Sprint("/", seat), "Ada"))
	}
	assert.Equal(t, "204", ask("PUT", "/1", "Ada\n"))
	assert.Equal(t, "409 the seat is taken", ask("PUT", "/1", "Bob"))
	assert.Contains(t, ask("PUT", "/9", "Ada"), "409 cells: constraint: fair shares")
	assert.Contains(t, ask("PUT", "/101", "Bob"), "404")
	assert.Contains(t, ask("PUT", "/9", "\xff"), "400")
	assert.Equal(t, "204", ask("DELETE", "/2", ""))
	stop()

	ask, stop = start(t, s)
	defer stop()
	assert.Equal(t, `200 {"seats":{"1":"Ada","3":"Ada","4":"Ada"},"free":97}`, ask("GET", "", ""))
}
