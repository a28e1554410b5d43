package file

import (
	"cmp"

	"github.com/cells/cells/sheet"
	"github.com/cells/cells/sheet/xlsx/internal/splice"
)

func (d *Draft) change(c *splice.Element, to Change) {
	if to.Sets&ItsFormula != 0 {
		d.setFormula(c, to)
	}
	if to.Sets&ItsArea != 0 {
		c.Ensure("f").Set("ref", to.Area.String())
	}
	if to.Sets&ItsValue != 0 {
		setValue(c, to)
	}
}

func (d *Draft) setFormula(c *splice.Element, to Change) {
	hasFormula := to.Formula != "" || to.Role == DataTable
	if hasFormula || c.Child("f") != nil {
		d.dropCalcChain()
	}
	c.Remove(func(e *splice.Element) bool { return e.Name() == "f" })
	c.Set("cm", "")
	if !hasFormula {
		return
	}
	f := c.Ensure("f")
	setFormulaText(f, to.Formula)
	if to.Role == Plain {
		return
	}
	f.Set("t", "array")
	f.Set("ref", to.Area.String())
	if to.Role == Dynamic {
		c.Set("cm", d.dynamicMark())
	}
	if to.Role == DataTable {
		setInputs(f, to.RowInput, to.ColumnInput)
	}
}

func setInputs(f *splice.Element, row, column string) {
	hasBoth := row != "" && column != ""
	f.Set("t", "dataTable")
	f.Set("dt2D", flag(hasBoth))
	f.Set("dtr", flag(row != ""))
	f.Set("r1", cmp.Or(row, column))
	if hasBoth {
		f.Set("r2", column)
	}
}

// setValue writes a text in the cell itself, so that the shared ones stay as they are.
func setValue(c *splice.Element, to Change) {
	c.Remove(func(e *splice.Element) bool { return e.Name() == "v" || e.Name() == "is" })
	c.Set("vm", "")
	kind, text := "", to.Value.Text
	switch to.Value.Kind {
	case sheet.KindEmpty:
		c.Set("t", "")
		return
	case sheet.KindNumber:
		text = numberText(to.Value.Number)
	case sheet.KindBool:
		kind, text = "b", numberText(to.Value.Number)
	case sheet.KindError:
		kind = "e"
	case sheet.KindText:
		kind = "str"
	}
	if kind == "str" && !to.IsResult {
		c.Set("t", "inlineStr")
		setText(c.Ensure("is").Ensure("t"), text)
		return
	}
	c.Set("t", kind)
	setText(c.Ensure("v", "f"), text)
}
