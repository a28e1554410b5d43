package storetest

import (
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
)

// A limit on the size of this process's files stands in for a full disk.
func TestAFailedWriteToDiskChangesNothing(t *testing.T) {
	p := newFile(t)
	r := open(t, p.dial(t))
	r.do(r.count)
	info, err := os.Stat(p.File)
	require.NoError(t, err)
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	big := func() { r.count(); r.Seats.Set(1, strings.Repeat("x", 1<<20)) }

	for size, update := range map[int64]func(){info.Size(): big, 1: r.count} { // the file cannot grow; no page can be written
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: limit.Max}))
		err = r.try(long, update)
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
		require.ErrorContains(t, err, "file too large")
		require.NotErrorIs(t, err, store.ErrUnknown)
		assert.Equal(t, 1, r.Count.Get())
	}
	r.do(big)
	assert.Equal(t, 2, reopen(t, p, r).Count.Get())
}

func TestAFullDiskAtTheFirstOpenDoesNotSpoilTheNext(t *testing.T) {
	// Under go test each opening of a file is logged, and the limit would break that log.
	if os.Getenv("CELLS_FULL_DISK") == "" {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "CELLS_FULL_DISK=1")
		output, err := child.CombinedOutput()
		require.NoError(t, err, "%s", output)
		return
	}
	var limit syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	page := os.Getpagesize()
	for _, size := range []int{0, 1, 79, 80, page, page + 40, 2 * page, 4*page - 1, 4 * page, 5 * page} {
		p := newFile(t)
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: limit.Max}))
		var errs [2]error
		for i := range errs {
			var backend store.Backend
			if backend, errs[i] = bolt.Open(p.File); errs[i] == nil {
				_, errs[i] = store.Open(t.Context(), backend, newHall())
			}
		}
		require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))
		for _, err := range errs {
			require.ErrorContains(t, err, "file too large", size)
		}
		r := open(t, p.dial(t))
		r.do(r.count)
		assert.Equal(t, 1, reopen(t, p, r).Count.Get(), size)
	}
}
