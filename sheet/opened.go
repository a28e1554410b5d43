package sheet

import (
	"errors"

	"github.com/cells/cells/sheet/internal/formula"
	"github.com/cells/cells/sheet/internal/opened"
)

func init() {
	opened.Mark = func(book any) { book.(*Book).fromFile = true }
	opened.SetSpill = func(s any, addr, input string, last formula.Size) error {
		_, at, err := s.(*Sheet).find(addr)
		if err != nil {
			return err
		}
		c, err := savedSpill{input, last.Rows, last.Cols}.content(at)
		if err != nil {
			return err
		}
		return s.(*Sheet).setContent(addr, c)
	}
}

// A savedSpill is a formula from a workbook, with the size that its spill had there. See [formula.Formula.WithLastSize].
type savedSpill struct {
	Formula string `json:"formula"`
	Rows    int    `json:"rows"`
	Columns int    `json:"columns"`
}

func (s savedSpill) content(at place) (content, error) {
	c, err := typed(at, s.Formula)
	if err != nil {
		return c, err
	}
	var ok bool
	c.formula, ok = c.formula.WithLastSize(formula.Size{Rows: s.Rows, Cols: s.Columns})
	if !ok {
		return c, errors.New(at.String() + " needs a formula, and a size that fits in a workbook")
	}
	return c, nil
}
