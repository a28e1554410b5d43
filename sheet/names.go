package sheet

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// Names and options are entered, saved and undone as cells are, each under a key. Those
// of the book itself belong to a sheet with no name, which has no cells and is always there.

const namePrefix, optionsKey = "name:", "options"

// DefineName lets formulas use a name, in any letter case, for a formula such as "=Inputs!$B$2" or
// "=0.19". A name for a cell or a range is an address too. It is an edit, and "" removes the name.
//
// Write a $ before each row and column. As in Excel, one without moves with the formula
// that uses the name: it is as seen from A1, so "=$B1" means column B of that formula's row.
//
// A name for =TABLE(Data!$A$1:$B$9,{"Qty","Price"}) is a table, whose parts formulas and addresses
// write as Sales[Price]. Two more arguments say whether it has a row of headers, as it has
// if they are left out, and whether it has one of totals.
func (b *Book) DefineName(name, input string) error { return b.global.DefineName(name, input) }

// DefineName is [Book.DefineName] for a name that comes first in s, and that other sheets write as Sheet1!Name.
func (s *Sheet) DefineName(name, input string) error {
	at, c, err := definitionOf(name, input)
	if err != nil {
		return err
	}
	return s.book.stage(edit{sheet: s, spot: at, content: c})
}

// A DefinedName is a name that [Book.DefineName] or [Sheet.DefineName] has defined.
type DefinedName struct {
	Name  string // in upper case
	Sheet string // that whose own name it is, or "" for one of the whole book
	Input string // what it stands for, as that was given
}

// Names returns the defined names: those of the book, and then those of each sheet, each in
// alphabetical order. The reader wakes when a name or an option changes, or a sheet comes or goes.
func (b *Book) Names() (names []DefinedName) {
	b.read(func() {
		b.followDefinitions()
		for _, s := range append([]*Sheet{b.global}, b.Sheets()...) {
			for _, key := range slices.Sorted(maps.Keys(s.defined)) {
				if name, isName := strings.CutPrefix(key, namePrefix); isName {
					names = append(names, DefinedName{name, s.name, s.defined[key].input})
				}
			}
		}
	})
	return names
}

func definitionOf(name, input string) (at spot, c content, err error) {
	if !formula.IsName(name) {
		return at, c, fmt.Errorf("sheet: cannot define the name %.40q: use letters, digits, dots and underscores, and nothing that is a cell in Excel", name)
	}
	if at = (spot{defining, namePrefix + strings.ToUpper(name)}); input == "" {
		return at, c, nil
	}
	f, err := formula.ParseDefinition(input)
	return at, content{input: input, formula: f}, syntaxError(name, err)
}

func syntaxError(cell string, err error) error {
	if syntax := (*formula.SyntaxError)(nil); errors.As(err, &syntax) {
		return &SyntaxError{cell, syntax.Position, syntax.Reason}
	}
	return err
}

// define is for the head.
func (s *Sheet) define(key string, next content) {
	b, was := s.book, s.defined[key]
	set := func(c content) {
		if s.defined[key] = c; c.isEmpty() {
			delete(s.defined, key)
		}
		s.noteTable(key, c.formula.Table())
	}
	set(next)
	b.graph.OnUndo(func() { set(was) })
	assign(b.graph, &b.redefined, b.engine.Clock())
	s.reviewName(next)
	if key == optionsKey {
		o, _ := decodeOptions(next.input) // it has been checked
		assign(b.graph, &b.options, o)
		for _, s := range b.made {
			s.forgetKeys()
		}
	}
}

// followDefinitions has the running reader wake when any name or option changes. The caller holds the graph.
func (b *Book) followDefinitions() {
	if b.engine.IsTracking() {
		b.definitions.Get()
	}
}

// definition returns what a name in upper case means in s. The caller holds the graph, and the head has run.
func (s *Sheet) definition(name string) (formula.Formula, bool) {
	s.book.followDefinitions()
	return s.lookUp(name)
}

func (s *Sheet) lookUp(name string) (formula.Formula, bool) {
	c, ok := s.defined[namePrefix+name]
	if !ok {
		c, ok = s.book.global.defined[namePrefix+name]
	}
	return c.formula, ok
}

// resolve returns the area that an address names. That may be a defined name, with or without a sheet.
func (s *Sheet) resolve(addr string) (target *Sheet, a formula.Area, err error) {
	if sheet, name, ok := formula.CutName(addr); ok {
		if target, err = s.named(sheet); err != nil {
			return nil, a, err
		}
		var f formula.Formula
		s.book.read(func() { f, ok = target.definition(name) })
		if ok {
			if a, ok = f.Reference(); !ok {
				return nil, a, fmt.Errorf("%w: the name %s is not that of a cell or range with a $ before each row and column", ErrAddress, addr)
			}
			target, err = target.named(a.Sheet)
			return target, a, err
		}
		if s.book.fromFile {
			return nil, a, fmt.Errorf("%w: %.40q is no cell of a workbook, and no name that it defines", ErrAddress, addr)
		}
	}
	a, isTable := s.tableArea(addr)
	if !isTable {
		if a, err = parseArea(addr); err != nil {
			return nil, a, err
		}
	}
	target, err = s.named(a.Sheet)
	return target, a, err
}
