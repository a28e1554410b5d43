package storetest

import (
	"bytes"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.etcd.io/bbolt"

	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
)

func TestAFileThatIsInUse(t *testing.T) {
	p := newFile(t)
	r := open(t, p.dial(t))
	_, err := bolt.Open(p.File)
	require.ErrorIs(t, err, bolt.ErrLocked)
	require.ErrorContains(t, err, p.File)
	r.do(r.count)
}

func TestAFileThatIsNotOursIsLeftAsItIs(t *testing.T) {
	read := func(path string) []byte {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		return data
	}
	theirs, ours := newFile(t), newFile(t)
	db, err := bbolt.Open(theirs.File, 0o600, &bbolt.Options{NoFreelistSync: true})
	require.NoError(t, err)
	require.NoError(t, db.Update(func(tx *bbolt.Tx) error { _, err := tx.CreateBucket([]byte("users")); return err }))
	require.NoError(t, db.Close())
	r := open(t, ours.dial(t))
	r.do(func() { r.Log.Append(make([]int, 2000)...) })
	require.NoError(t, r.db.Close())
	whole, page := read(ours.File), os.Getpagesize()

	for name, content := range map[string][]byte{
		"a note":            []byte("buy milk\n"),
		"a long text":       bytes.Repeat([]byte("buy milk\n"), 10_000),
		"another program's": read(theirs.File),
		"cut short":         whole[:6*page],
		"overwritten":       append(whole[:2*page:2*page], bytes.Repeat([]byte{0xff}, len(whole)-2*page)...),
	} {
		p := newFile(t)
		require.NoError(t, os.WriteFile(p.File, content, 0o600))
		_, err := bolt.Open(p.File)
		require.ErrorIs(t, err, store.ErrFormat, name)
		require.ErrorContains(t, err, p.File)
		assert.True(t, bytes.Equal(content, read(p.File)), name)
	}
	_, err = bolt.Open(t.TempDir() + "/missing/hall.db")
	require.ErrorIs(t, err, os.ErrNotExist)
}

func TestAStoreInAFileLeadsWhileItIsOpen(t *testing.T) {
	r := open(t, newFile(t).dial(t))
	assert.True(t, r.db.Leading())
	require.NoError(t, r.db.Close())
	assert.False(t, r.db.Leading())
}
