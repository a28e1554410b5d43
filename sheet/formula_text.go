package sheet

// FormulaText implements formula.Env. The formula runs again when that cell is edited.
func (e *env) FormulaText(sheet string, row, col int) string {
	s, at := e.sheetNamed(sheet), placeOf(row, col)
	s.watch(at.area())
	c := s.filled.get(at)
	if c == nil || c.hasFunc() {
		return ""
	}
	if _, isConstant := c.constant(); isConstant {
		return ""
	}
	return c.input
}
