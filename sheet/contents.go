package sheet

import (
	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
)

// This file shows package xlsx what it has to save.

func init() {
	opened.View = func(book any, fn func()) { book.(*Book).read(fn) }
	opened.ContentsOf = func(sheet any) (contents opened.Contents) {
		s := sheet.(*Sheet)
		s.book.read(func() { contents = s.contents() })
		return contents
	}
}

func (s *Sheet) contents() opened.Contents {
	b := s.book
	b.followEdits()
	if b.engine.IsTracking() {
		b.formatting.Get()
	}
	contents := opened.Contents{
		Cells:      make(map[opened.Place]opened.Entry),
		Formats:    make(map[opened.Place]string),
		HasDefault: s.empty.Get().Kind != formula.Empty,
	}
	for at, c := range s.inputs() {
		switch {
		case at.key == formatKey:
			contents.Formats[opened.Place{Row: at.at.row(), Col: at.at.col() % everyCol}] = c.input
		case at.at != defining:
			contents.Cells[opened.Place{Row: at.at.row(), Col: at.at.col()}] = c.entry()
		}
	}
	return contents
}

func (c *content) entry() opened.Entry {
	v, isConstant := c.constant()
	switch {
	case c.isFunc():
		return opened.Entry{IsFunc: true}
	case c.hasFunc(): // that of SetValue
		v = c.formula.Func()()
	case !isConstant:
		return opened.Entry{Formula: c.input}
	}
	return opened.Entry{Constant: public(v).v}
}
