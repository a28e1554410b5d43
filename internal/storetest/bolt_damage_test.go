package storetest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.etcd.io/bbolt"

	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
)

func fileWith(t *testing.T, data []byte) place {
	t.Helper()
	p := newFile(t)
	require.NoError(t, os.WriteFile(p.File, data, 0o600))
	return p
}

func contents(t *testing.T, p place) []byte {
	t.Helper()
	data, err := os.ReadFile(p.File)
	require.NoError(t, err)
	return data
}

// fullHall returns a closed file with branches, free pages and a row of several pages, and the state in it.
func fullHall(t *testing.T) (p place, text string) {
	t.Helper()
	p = newFile(t)
	r := open(t, p.dial(t))
	r.do(func() {
		for seat := range 200 {
			r.Seats.Set(seat, "ada")
		}
		r.Seats.Set(50, strings.Repeat("x", 2*os.Getpagesize()))
	})
	r.do(r.count)
	text = r.text()
	require.NoError(t, r.db.Close())
	return p, text
}

func requireRefused(t *testing.T, data []byte, name string) {
	t.Helper()
	p := fileWith(t, data)
	_, err := bolt.Open(p.File)
	require.ErrorIs(t, err, store.ErrFormat, name)
	require.True(t, bytes.Equal(data, contents(t, p)), name)
}

func TestADamagedPageIsRefusedOrDoesNoHarm(t *testing.T) {
	p, want := fullHall(t)
	whole, size, random := contents(t, p), os.Getpagesize(), rand.New(rand.NewPCG(1, 2))
	harms := []func(page []byte){
		func(page []byte) { clear(page) },
		func(page []byte) { clear(page[8:]) },
		func(page []byte) { clear(page[10:12]) },          // its count
		func(page []byte) { page[10] &= page[10] - 1 },    // the same
		func(page []byte) { copy(page[24:32], page[:8]) }, // a branch leads to itself
		func(page []byte) { copy(page[16:24], page[:8]) }, // a page that is in use is free
	}
	for range 12 {
		at, bit := random.IntN(96), byte(1)<<random.IntN(8)
		harms = append(harms, func(page []byte) { page[at] ^= bit })
	}
	refused := 0
	for at := 2 * size; at < len(whole) && binary.NativeEndian.Uint64(whole[at:]) != 0; at += size {
		for n, harm := range harms {
			name, bad := fmt.Sprintf("page %d, harm %d", at/size, n), bytes.Clone(whole)
			harm(bad[at : at+size])
			require.NoError(t, os.WriteFile(p.File, bad, 0o600))
			h := newHall()
			var db *store.DB
			backend, err := bolt.Open(p.File)
			if err == nil {
				db, err = store.Open(t.Context(), backend, h)
			}
			if err == nil {
				require.Equal(t, want, replica{h, t, db}.text(), name)
				require.NoError(t, db.Close())
			} else {
				require.ErrorIs(t, err, store.ErrFormat, name)
				refused++
			}
			require.True(t, bytes.Equal(bad, contents(t, p)), name)
		}
	}
	assert.Greater(t, refused, 50)
}

func TestADamagedFileNeverPassesForANewOne(t *testing.T) {
	for name, harm := range map[string]func(*bbolt.Tx) error{
		"no head":   func(tx *bbolt.Tx) error { return tx.Bucket([]byte("cells")).Delete([]byte("head")) },
		"no bucket": func(tx *bbolt.Tx) error { return tx.DeleteBucket([]byte("cells")) },
	} {
		p, _ := fullHall(t)
		db, err := bbolt.Open(p.File, 0o600, nil)
		require.NoError(t, err)
		require.NoError(t, db.Update(harm))
		require.NoError(t, db.Close())
		requireRefused(t, contents(t, p), name)
	}

	p, size := newFile(t), os.Getpagesize()
	require.NoError(t, open(t, p.dial(t)).db.Close())
	once := contents(t, p)
	for _, length := range []int{1, 30, 80, size, 2 * size, 3 * size, 4 * size} {
		requireRefused(t, once[:length], fmt.Sprint("cut to ", length))
	}
	clear(once[:size])
	requireRefused(t, once, "the meta page of its only commit")
}

func TestAFileThatIsWipedWhileItIsOpenFailsAndDoesNotHang(t *testing.T) {
	for _, from := range []int{0, 2 * os.Getpagesize()} {
		p, _ := fullHall(t)
		backend := p.dial(t)
		head, err := backend.Head(t.Context())
		require.NoError(t, err)
		file, err := os.OpenFile(p.File, os.O_WRONLY, 0)
		require.NoError(t, err)
		_, err = file.WriteAt(make([]byte, len(contents(t, p))-from), int64(from))
		require.NoError(t, err)
		require.NoError(t, file.Close())
		wiped := contents(t, p)

		for range 2 {
			_, err = backend.Write(t.Context(), store.Change{Mark: store.Mark{ID: "next"}, After: head.ID})
			require.ErrorIs(t, err, store.ErrFormat)
		}
		require.ErrorIs(t, bolt.Backup(backend, new(bytes.Buffer)), store.ErrFormat)
		assert.Equal(t, from == 0, backend.Close() != nil, "with no meta page, bbolt cannot let the file go")
		assert.True(t, bytes.Equal(wiped, contents(t, p)))
	}
}
