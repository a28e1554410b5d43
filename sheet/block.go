package sheet

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/cells/cells/sheet/internal/formula"
)

// A Block is a rectangle of a sheet. It holds no values: each method reads the
// sheet, and has the running rule or action follow the whole block. That costs
// what the filled cells do, whatever the area.
//
// For bounds that come from other cells, read those and make the block in one rule.
type Block struct {
	sheet *Sheet
	area  area
	spill bool // it is whatever the cell of the area spills over
	err   error
}

// Block returns the block that a range such as "A1:C3", "B:B" or "Other!A1:A9" names, or a defined name.
// "A1#" is all that the formula in A1 fills, whenever the block is read.
func (s *Sheet) Block(ref string) Block {
	if anchor, ok := strings.CutSuffix(strings.TrimSpace(ref), "#"); ok {
		target, at, err := s.find(anchor)
		return Block{target, at.area(), true, err}
	}
	target, a, err := s.resolve(ref)
	return Block{target, areaOf(a), false, err}
}

// Between returns the block with two opposite corners.
func (s *Sheet) Between(row1, col1, row2, col2 int) Block {
	if !inRange(row1, col1) || !inRange(row2, col2) {
		return Block{err: fmt.Errorf("%w: from %s to %s", ErrAddress, Addr(row1, col1), Addr(row2, col2))}
	}
	return Block{sheet: s, area: area{min(row1, row2), min(col1, col2), max(row1, row2), max(col1, col2)}}
}

// Sheet returns the sheet that the addresses of [Block.All] are in, or nil for a bad address.
func (b Block) Sheet() *Sheet {
	if b.err != nil {
		return nil
	}
	return b.sheet
}

// All yields the address and value of each filled cell, row by row, as they were
// when the loop began. A block with a bad address yields one #REF!, with no address.
func (b Block) All() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		var entries []formula.Entry
		failed := b.read(func(e *env, a formula.Area) { entries = slices.Collect(e.Filled(a)) })
		if failed.Kind() == KindError {
			yield("", failed)
		}
		for _, entry := range entries {
			if !yield(formula.Addr(entry.Row, entry.Col), public(entry.Value)) {
				return
			}
		}
	}
}

// Sum returns what SUM gives for the block.
func (b Block) Sum() Value { return b.aggregate("SUM") }

// Average returns what AVERAGE gives for the block.
func (b Block) Average() Value { return b.aggregate("AVERAGE") }

// Min returns what MIN gives for the block.
func (b Block) Min() Value { return b.aggregate("MIN") }

// Max returns what MAX gives for the block.
func (b Block) Max() Value { return b.aggregate("MAX") }

// Count returns what COUNT gives for the block: how many of its cells are numbers.
func (b Block) Count() Value { return b.aggregate("COUNT") }

func (b Block) aggregate(function string) (v Value) {
	failed := b.read(func(e *env, a formula.Area) { v = public(formula.Aggregate(function, a).Eval(e).Value) })
	return cmp.Or(failed, v)
}

// read calls fn with the area of b, or else returns an error value.
func (b Block) read(fn func(*env, formula.Area)) (failed Value) {
	if b.err != nil || b.sheet == nil {
		return badRef(cmp.Or(b.err, ErrAddress))
	}
	b.sheet.book.read(func() {
		e, a := b.sheet.reader(), b.area.in("")
		if b.spill {
			a, failed.v = e.Spill(a)
		}
		if failed.Kind() != KindError {
			fn(e, a)
		}
	})
	return public(failed.v)
}
