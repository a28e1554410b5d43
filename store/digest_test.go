package store_test

import (
	"slices"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/store"
)

func TestRowsThatAreNotThoseStoredAreRefusedUntilTheyAreTrusted(t *testing.T) {
	for name, harm := range map[string]func(rows map[string][]byte){
		"lost":    func(rows map[string][]byte) { delete(rows, "state/Names/ada") },
		"changed": func(rows map[string][]byte) { rows["state/Stock"] = []byte("3") },
		"added":   func(rows map[string][]byte) { rows["state/Old"] = []byte("3") },
	} {
		t.Run(name, func(t *testing.T) {
			s := newServer()
			a := open(t, s)
			a.do(func() { a.Names.Add("ada") })
			require.NoError(t, a.db.Close())
			s.edit(func() { harm(s.rows) })
			before := s.texts()
			_, err := store.Open(t.Context(), &link{server: s}, newShop(t))
			require.ErrorIs(t, err, store.ErrFormat)
			assert.Equal(t, before, s.texts())

			trusting := newShop(t)
			db, err := store.OpenWith(t.Context(), &link{server: s}, trusting, store.Options{TrustRows: true})
			require.NoError(t, err)
			require.NoError(t, db.Close())
			assert.Equal(t, text(t, trusting), text(t, open(t, s).shop))
		})
	}
}

func TestAReplicaThatHasMissedARemovalReloads(t *testing.T) {
	pair(t, func(t *testing.T, s *server, a, b replica) {
		t.Helper()
		a.do(func() { a.Tags.Add(point{1, 1}) })
		b.synced()
		s.edit(func() { b.link.deaf = true })
		a.do(func() { a.Tags.Clear(); a.sell() })
		s.edit(func() {
			s.log = slices.Clone(s.log) // the other watch may be reading it
			last := &s.log[len(s.log)-1]
			last.Rows = slices.DeleteFunc(slices.Clone(last.Rows), func(r store.Row) bool { return r.Value == nil })
			b.link.deaf = false
		})
		synctest.Wait()
		assert.Equal(t, text(t, a.shop), text(t, b.shop))
		assert.NoError(t, b.db.Err())
	})
}

// The first release gave its changes IDs with no digest.
func TestAReplicaWorksBesideOneThatWritesNoDigest(t *testing.T) {
	pair(t, func(t *testing.T, s *server, a, _ replica) {
		t.Helper()
		s.edit(func() {
			rows := []store.Row{{Key: "state/Stock", Value: []byte("5")}}
			s.apply(store.Change{Mark: store.Mark{ID: "QJ5ZB7XKC2M4W6YTRN3HD2LFAE"}, After: s.head().ID, Rows: rows})
		})
		a.do(a.sell)
		assert.Equal(t, 4, open(t, s).Stock.Get())
	})
}
