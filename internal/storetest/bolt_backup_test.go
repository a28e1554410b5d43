package storetest

import (
	"bytes"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
)

func TestABackupBesideUpdatesAndCloseOpensWhole(t *testing.T) {
	backend := newFile(t).dial(t)
	r := open(t, backend)
	var copies [][]byte
	var backups sync.WaitGroup
	for n := range 20 {
		backups.Go(func() {
			var copied bytes.Buffer
			if err := bolt.Backup(backend, &copied); err != nil {
				assert.ErrorIs(t, err, store.ErrClosed)
			}
		})
		r.do(func() { r.count(); r.Seats.Set(n, strings.Repeat("x", 5000)); r.Log.Append(n) })
		var copied bytes.Buffer
		require.NoError(t, bolt.Backup(backend, &copied))
		copies = append(copies, copied.Bytes())
	}
	require.NoError(t, r.db.Close())
	backups.Wait()
	require.ErrorIs(t, bolt.Backup(backend, io.Discard), store.ErrClosed)
	for n, data := range copies {
		c := open(t, fileWith(t, data).dial(t))
		assert.Equal(t, []int{n + 1, n + 1, n + 1}, []int{c.Count.Get(), c.Seats.Len(), c.Log.Len()})
		c.do(c.count)
	}
}

func TestASlowBackupHoldsUpNothing(t *testing.T) {
	backend := newFile(t).dial(t)
	r := open(t, backend)
	r.do(r.count)
	want := r.text()
	from, to := io.Pipe()
	go func() { to.CloseWithError(bolt.Backup(backend, to)) }()
	first := make([]byte, 1)
	_, err := from.Read(first)
	require.NoError(t, err)
	r.do(func() { r.Seats.Set(1, strings.Repeat("x", 1<<20)) }) // the file must be mapped anew
	require.NoError(t, r.db.Close())
	rest, err := io.ReadAll(from)
	require.NoError(t, err)
	assert.Equal(t, want, open(t, fileWith(t, append(first, rest...)).dial(t)).text())
}

func TestABackupSaysWhyItFails(t *testing.T) {
	backend := newFile(t).dial(t)
	open(t, backend)
	from, to := io.Pipe()
	require.NoError(t, from.Close())
	require.ErrorIs(t, bolt.Backup(backend, to), io.ErrClosedPipe)
	require.ErrorContains(t, bolt.Backup(backend, nil), "a writer that is not nil")
	require.ErrorContains(t, bolt.Backup(nil, io.Discard), "that bolt.Open has returned")
}
