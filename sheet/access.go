package sheet

import (
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/sheet/internal/formula"
)

func init() { access.ShiftFormula = formula.ShiftWithin }
