package sheet

import "github.com/cells/cells/sheet/internal/formula"

// A table is a defined name, and is entered, saved and undone as any other. This file finds one by its place.

// noteTable is for the head. It keeps s.tables in step with the definition of a key.
func (s *Sheet) noteTable(key string, t *formula.Table) {
	if t == nil {
		delete(s.tables, key)
		return
	}
	if s.tables == nil {
		s.tables = make(map[string]*formula.Table)
	}
	s.tables[key] = t
}

// HomeTable prefers a table that the sheet defines. Of others that overlap, it takes the first by name.
func (e *env) HomeTable() (home *formula.Table) {
	b := e.sheet.book
	b.followDefinitions()
	for _, scope := range []*Sheet{e.sheet, b.global} {
		first := ""
		for key, t := range scope.tables {
			if t.Holds(e.Home()) && (home == nil || key < first) {
				home, first = t, key
			}
		}
	}
	return home
}

// tableArea returns the area of an address such as Sales[Price].
func (s *Sheet) tableArea(addr string) (formula.Area, bool) {
	return formula.TableArea(addr, 0, func(sheet, name string) (t *formula.Table) {
		if scope, err := s.named(sheet); err == nil {
			s.book.read(func() {
				f, _ := scope.definition(name)
				t = f.Table()
			})
		}
		return t
	})
}
