package store_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/store"
)

func TestTheFormatsOfASheetAreStored(t *testing.T) {
	type model struct {
		cells.Component `json:"-"`
		Book            *sheet.Book
	}
	shared := newServer()
	session := func(do func(s *sheet.Sheet) error) *sheet.Sheet {
		m, err := cells.Build(cells.New(), func(m *model) { m.Book = sheet.New(m).Book() })
		require.NoError(t, err)
		db, err := store.Open(t.Context(), &link{server: shared}, m)
		require.NoError(t, err)
		s := m.Book.Sheet("Sheet1")
		require.NoError(t, db.Update(t.Context(), func() error { return do(s) }))
		require.NoError(t, db.Close())
		return s
	}
	session(func(s *sheet.Sheet) error {
		return errors.Join(s.SetFormat("A:A", "@"), s.SetFormat("2:2", "0.0"), s.SetFormat("B1", "0%"), s.Set("A1", "=1+1"), s.Set("B1", "1"))
	})
	assert.Equal(t, `"0%"`, string(shared.rows["state/Book/Sheet1/format:B1"]))
	session(func(s *sheet.Sheet) error { return s.SetFormat("A:A", "") })
	assert.NotContains(t, shared.rows, "state/Book/Sheet1/format:A:A")

	s := session(func(*sheet.Sheet) error { return nil })
	assert.Equal(t, []string{"=1+1", "100%", "0.0", ""}, []string{s.Shown("A1"), s.Shown("B1"), s.Format("C2"), s.Format("A1")})
}
