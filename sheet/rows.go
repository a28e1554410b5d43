package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/state"
)

// This file saves sheets and books as the rows of a store, and loads them. The form is in docs/stored-form.md.

const sheetHead, bookHead = "sheet", "book"

var errStoredFunc = errors.New("a Go function cannot be stored; set it before the store is opened")

func (l leaf) Head() string {
	if l.only != nil {
		return sheetHead
	}
	return bookHead
}

// item returns the name of the row for a cell, or for the sheet itself.
func (l leaf) item(sheet string, at spot) string {
	switch {
	case l.only != nil:
		return at.String()
	case at.at <= leaving:
		return state.Escape(sheet)
	}
	return state.Escape(sheet) + "/" + at.String()
}

func (l leaf) Rows(since []state.Delta) (rows []state.Row, err error) {
	var list changes
	for _, d := range since {
		list = append(list, d.(changes)...)
	}
	if since == nil {
		list = l.Snapshot().(snapshot).fromNothing(l.only == nil)
	}
	seen := make(map[string]bool) // the oldest change of each says what the store has
	for _, c := range list {
		s, item := l.sheetFor(c.sheet), l.item(c.sheet, c.spot)
		if seen[item] {
			continue
		}
		seen[item] = true
		if s.holds(c) {
			continue
		}
		value, err := s.row(c.spot)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", item, err)
		}
		rows = append(rows, state.Row{Key: item, Value: value})
	}
	return rows, nil
}

// fromNothing returns the changes that would take back all that is in a snapshot.
func (all snapshot) fromNothing(withSheets bool) (list changes) {
	for name, inputs := range all {
		if withSheets && name != "" {
			list = append(list, change{sheet: name, spot: spot{at: leaving}})
		}
		for at := range inputs {
			list = append(list, change{sheet: name, spot: at})
		}
	}
	return list
}

// row returns what a store is to have for a spot, or nil.
func (s *Sheet) row(at spot) ([]byte, error) {
	if at.at <= leaving {
		if s.inBook {
			return []byte(sheetHead), nil
		}
		return nil, nil
	}
	switch c := s.entered(at); {
	case c.isEmpty():
		return nil, nil
	case c.isFunc():
		return nil, errStoredFunc
	default:
		return codec.Encode(c.saved(at))
	}
}

func (l leaf) Delta(rows []state.Row, whole bool) (_ state.Delta, err error) {
	list := make(changes, len(rows))
	for i, row := range rows {
		if list[i], err = l.decodeRow(row); err != nil {
			return nil, fmt.Errorf("%s: %w", row.Key, err)
		}
	}
	if whole {
		return l.snapshotOf(list), nil
	}
	// Changes are made last to first: sheets leave, others join, and then cells are set.
	rank := map[place]int{joining: 1, leaving: 2}
	slices.SortStableFunc(list, func(a, b change) int { return cmp.Compare(rank[a.at], rank[b.at]) })
	return list, nil
}

func (l leaf) decodeRow(row state.Row) (c change, err error) {
	addr, isCell := row.Key, true
	if l.only != nil {
		c.sheet = l.only.name
	} else {
		c.sheet, addr, isCell = strings.Cut(row.Key, "/")
		if c.sheet, err = state.Unescape(c.sheet); err != nil {
			return c, err
		}
	}
	if !isCell {
		if c.at = joining; row.Value == nil {
			c.at = leaving
		}
		return c, checkName(c.sheet)
	}
	c.spot, c.content, err = decodeMember(c.sheet, addr, row.Value)
	return c, err
}

func (l leaf) snapshotOf(list changes) snapshot {
	all := make(snapshot)
	all[cmp.Or(l.only, l.book.global).name] = make(map[spot]content)
	for _, c := range list {
		if all[c.sheet] == nil && c.at == joining {
			all[c.sheet] = make(map[spot]content)
		} else if all[c.sheet] != nil && c.at > leaving {
			all[c.sheet][c.spot] = c.content
		}
	}
	return all
}
