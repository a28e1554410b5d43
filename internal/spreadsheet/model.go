package spreadsheet

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

// A model is the document. Its exported fields are what undo follows.
type model struct {
	cells.Component `json:"-"`
	Book            *sheet.Book
	Edited          *cells.Value[site] // by the last step that stands, as undo puts this back too
	history         *undo.History
}

// A site is an area of one sheet.
type site struct {
	Sheet int `json:"sheet"`
	area
}

func newModel(g *cells.Graph, d Document) (*model, error) {
	var openErr error
	m, err := cells.Build(g, func(m *model) {
		m.Book, openErr = d.Open(m)
		if openErr != nil {
			g.Fail(openErr)
			return
		}
		m.Edited = cells.NewValue(m, site{})
		g.Fail(m.Book.SetClock(async.Ticker(m, time.Minute)))
		g.Fail(m.Book.SetSeed(cells.Constant(rand.Uint64())))
		m.history = undo.New(m) // it starts once the model is built, so the first contents are no step
	})
	return m, cmp.Or(openErr, err) // Build would add that the model has no book
}

// An edit is an entry for the cell at an address.
type edit struct {
	addr string
	entry
}

// enter makes edits, which lie in an area, as one transaction and one step. If they change nothing, they are no step.
func (m *model) enter(g *grid, in area, edits []edit) error {
	return m.Graph().Batch(func() error {
		before := contentsAt(g.sheet, edits)
		err := m.Graph().Update(func() error { return stage(g.sheet, edits) })
		if err != nil || slices.Equal(before, contentsAt(g.sheet, edits)) {
			return err
		}
		m.Edited.Set(site{g.index, in})
		return nil
	})
}

// clear empties the cells of an area, as one step. They keep their formats.
func (m *model) clear(g *grid, a area) error {
	return m.Graph().Batch(func() error {
		var edits []edit
		for addr := range a.filled(g.sheet) {
			edits = append(edits, edit{addr: addr})
		}
		return m.enter(g, a, edits)
	})
}

func stage(s *sheet.Sheet, edits []edit) error {
	for _, e := range edits {
		if e.Format != nil && *e.Format != s.Format(e.addr) {
			if err := s.SetFormat(e.addr, *e.Format); err != nil {
				return err
			}
		}
		if err := s.Set(e.addr, e.inputUnder(s.Format(e.addr))); err != nil {
			return err
		}
	}
	return nil
}

type content struct {
	input, format string
	value         sheet.Value
}

func contentsAt(s *sheet.Sheet, edits []edit) []content {
	contents := make([]content, len(edits))
	for i, e := range edits {
		contents[i] = content{s.Input(e.addr), s.Format(e.addr), s.Get(e.addr)}
	}
	return contents
}

// undo takes back the last step, and returns where that was.
func (m *model) undo() (at site, err error) {
	err = m.Graph().Batch(func() error {
		at = m.Edited.Get()
		return m.history.Undo()
	})
	return at, err
}

// redo makes the next step again, and returns where that is.
func (m *model) redo() (at site, err error) {
	err = m.Graph().Batch(func() error {
		err := m.history.Redo()
		at = m.Edited.Get()
		return err
	})
	return at, err
}
