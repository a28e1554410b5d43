package file

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// SetTable changes the table of that name in a sheet, or adds it.
func (d *Draft) SetTable(s *Sheet, t Table) error {
	root := d.table(s, t.Name)
	if root == nil {
		root = d.addTable(s, t.Name)
	}
	if root.Get("tableType") == "queryTable" {
		return errors.New("it is a table that a query fills, which cannot be changed")
	}
	if err := setColumns(root.Ensure("tableColumns"), t.Columns); err != nil {
		return err
	}
	root.Set("ref", t.Area.String())
	root.Set("headerRowCount", flag(t.Headers))
	root.Set("totalsRowCount", flag(t.Totals))
	filtered := t.Area
	if t.Totals {
		filtered.Bottom--
	}
	if filter := root.Child("autoFilter"); filter == nil || filter.Get("ref") == filtered.String() && t.Headers {
		return nil
	}
	// What it was filtered and sorted by may no longer be there.
	root.Remove(func(e *splice.Element) bool { return e.Name() == "autoFilter" || e.Name() == "sortState" })
	if t.Headers {
		root.Insert(root.New("autoFilter", "ref", filtered.String()))
	}
	return nil
}

// setColumns keeps the formats and formulas of the columns that stay, by their names or else by their places.
func setColumns(list *splice.Element, names []string) error {
	old, id := list.All("tableColumn"), 0
	byName := make(map[string]*splice.Element)
	for _, column := range old {
		id = max(id, number(column, "id"))
		byName[unescape(column.Get("name"))] = column
	}
	var columns []*splice.Element
	for i, name := range names {
		column := byName[name]
		if column == nil && i < len(old) && !slices.Contains(names, unescape(old[i].Get("name"))) {
			column = old[i]
		}
		if column == nil {
			id++
			column = list.New("tableColumn", "id", strconv.Itoa(id))
		}
		column.Set("name", strings.ReplaceAll(escape(name), "\n", "_x000A_"))
		columns = append(columns, column)
	}
	list.SetChildren(columns)
	list.Set("count", strconv.Itoa(len(columns)))
	for name := range byName {
		isKept := slices.ContainsFunc(names, func(other string) bool { return strings.EqualFold(name, other) })
		if !isKept && strings.Contains(list.String(), "["+name+"]") {
			return fmt.Errorf("the formula that the file has for new rows of the table uses its column %.40q, which is gone", name)
		}
	}
	return nil
}

// table returns the root of the part for a table, or nil.
func (d *Draft) table(s *Sheet, name string) *splice.Element {
	for _, root := range d.tables(s.part) {
		if strings.EqualFold(unescape(root.Get("displayName")), name) {
			return root
		}
	}
	return nil
}

func (d *Draft) tables(sheetPart string) (roots []*splice.Element) {
	if !d.has(linksPart(sheetPart)) {
		return nil
	}
	for _, l := range d.root(linksPart(sheetPart)).Children() {
		if path.Base(l.Get("Type")) == "table" {
			roots = append(roots, d.root(resolve(sheetPart, l.Get("Target"))))
		}
	}
	return roots
}

func (d *Draft) addTable(s *Sheet, name string) *splice.Element {
	id := 1
	for _, l := range d.root(linksPart(d.main)).Children() {
		for _, other := range d.tables(resolve(d.main, l.Get("Target"))) {
			id = max(id, number(other, "id")+1)
		}
	}
	part, link := d.addLinked(s.part, "table", "../tables/table", "table", "")
	root := d.root(part)
	root.Set("id", strconv.Itoa(id))
	root.Set("name", escape(name))
	root.Set("displayName", escape(name))

	sheet := d.root(s.part)
	var before []string
	for _, e := range sheet.Children() {
		if e.Name() != "extLst" {
			before = append(before, e.Name())
		}
	}
	list := sheet.Ensure("tableParts", before...)
	appendCounted(list, d.refer(list.New("tablePart"), link))
	return root
}
