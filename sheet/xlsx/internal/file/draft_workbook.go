package file

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

// workbookOrder has the children of a workbook element in the order that Excel demands, as far as we add any.
var workbookOrder = strings.Fields(`fileVersion fileSharing workbookPr workbookProtection bookViews sheets functionGroups externalReferences definedNames calcPr`)

// section returns a child of the workbook element, which it adds if need be.
func (d *Draft) section(name string) *splice.Element {
	return d.root(d.main).Ensure(name, workbookOrder[:slices.Index(workbookOrder, name)]...)
}

// tab returns the index of a sheet among all, with the charts, or -1.
func (d *Draft) tab(name string) int {
	return slices.IndexFunc(d.section("sheets").All("sheet"), func(tab *splice.Element) bool {
		return strings.EqualFold(unescape(tab.Get("name")), name)
	})
}

// AddSheet adds an empty worksheet behind the others.
func (d *Draft) AddSheet(name string) (*Sheet, error) {
	switch {
	case lengthOf(name) > 31:
		return nil, errors.New("the name of a sheet in Excel has at most 31 characters")
	case strings.ContainsAny(name, `:\/?*[]`), name != strings.Trim(name, "'"), strings.ContainsFunc(name, isUnwritable):
		return nil, errors.New(`the name of a sheet in Excel has no control character, none of : \ / ? * [ ], and no apostrophe at an end`)
	case d.tab(name) >= 0:
		return nil, errors.New("the original has a chart or another tab of that name")
	}
	part, link := d.addLinked(d.main, "worksheet", "worksheets/sheet", "worksheet", `<dimension ref="A1"/><sheetData/>`)
	tabs, id := d.section("sheets"), 1
	for _, tab := range tabs.Children() {
		id = max(id, number(tab, "sheetId")+1)
	}
	tabs.Append(d.refer(tabs.New("sheet", "name", escape(name), "sheetId", strconv.Itoa(id)), link))
	return &Sheet{Name: name, part: part, DefaultWidth: usualWidth}, nil
}

// SetName defines a name of a sheet or, for nil, of the book. With no formula it removes the name.
func (d *Draft) SetName(scope *Sheet, n Name) error {
	if lengthOf(n.Name) > 255 {
		return fmt.Errorf("a name in Excel has at most 255 characters, and this has %d", lengthOf(n.Name))
	}
	tab := ""
	if scope != nil {
		tab = strconv.Itoa(d.tab(scope.Name))
	}
	isIt := func(e *splice.Element) bool {
		return e.Get("localSheetId") == tab && strings.EqualFold(unescape(e.Get("name")), n.Name)
	}
	names := d.section("definedNames")
	switch i := slices.IndexFunc(names.Children(), isIt); {
	case n.Formula == "":
		names.Remove(isIt)
	case i >= 0:
		setFormulaText(names.Children()[i], n.Formula)
	default:
		setFormulaText(names.Append(names.New("definedName", "name", escape(n.Name), "localSheetId", tab)), n.Formula)
	}
	if len(names.Children()) == 0 {
		d.root(d.main).Remove(func(e *splice.Element) bool { return e == names })
	}
	return nil
}

// SetDates1904 sets the date system.
func (d *Draft) SetDates1904(on bool) { d.section("workbookPr").Set("date1904", flag(on)) }

// SetIteration sets how loops are computed. No iterations means that they are not.
func (d *Draft) SetIteration(iterations int, maxChange float64) {
	calc := d.section("calcPr")
	calc.Set("iterate", flag(iterations > 0))
	if iterations > 0 {
		calc.Set("iterateCount", strconv.Itoa(iterations))
		calc.Set("iterateDelta", numberText(maxChange))
	}
}

// AskToRecalculate has Excel compute every formula when it opens the file.
func (d *Draft) AskToRecalculate() { d.section("calcPr").Set("fullCalcOnLoad", "1") }

func flag(on bool) string {
	if on {
		return "1"
	}
	return "0"
}
