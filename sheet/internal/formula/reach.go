package formula

// This file tells how large a formula's result can be, without computing it. So a sheet knows which
// formulas to ask about an empty place. Too large a bound costs time, and one too small is a fault.

// A Size is a number of rows and of columns.
type Size struct{ Rows, Cols int }

var one, unbounded = Size{1, 1}, Size{MaxRow, MaxCol}

func (s Size) orLarger(other Size) Size {
	return Size{max(s.Rows, other.Rows), max(s.Cols, other.Cols)}
}

// Names finds a definition, as [Env.Name] does.
type Names func(sheet, name string) (Formula, bool)

// Reach returns a size that no result of f exceeds, while the names mean what they do now.
func (f Formula) Reach(names Names) Size {
	m := measurer{names: names}
	return m.of(f.root)
}

type measurer struct {
	names Names
	known map[string]Size // of the names that have been measured, or are under way

	variables map[*variable]Size
	calls     int // of LAMBDAs
}

func (m *measurer) of(x expr) Size {
	switch x := x.(type) {
	case nil, Value, number, nearCell, omitted, goFunc, localized, implicit:
		return one
	case *binary:
		return m.of(x.left).orLarger(m.of(x.right))
	case *call:
		return m.ofCall(x)
	case *namedCall:
		return m.ofNamedCall(x)
	case *name:
		return m.ofName(x)
	case *tableRef:
		rows, cols := x.bound(m.names)
		return Size{rows, cols}
	case *variable:
		return m.ofVariable(x)
	case *invocation:
		return m.ofInvocation(x.callee, x.args)
	case nearArea:
		return x.eval(nil).area.size()
	case Area:
		return x.size()
	case drifting:
		return x.reach()
	case *array:
		return Size{x.rows, x.cols}
	case overlap:
		a, b := m.of(x.x), m.of(x.y)
		return Size{min(a.Rows, b.Rows), min(a.Cols, b.Cols)}
	case bracketed:
		return m.of(x.expr)
	case source:
		return m.of(x.expr)
	case plus:
		return m.of(x.x)
	case lastSized:
		return m.of(x.expr).orLarger(x.size)
	}
	return unbounded
}

func (a Area) size() Size { return Size{a.Bottom - a.Top + 1, a.Right - a.Left + 1} }

// reach allows for ends that move apart, or go off one edge and come back at the other.
func (d drifting) reach() Size {
	size := unbounded
	if d.first.row > 0 && d.first.row == d.last.row && d.first.fixedRow == d.last.fixedRow {
		size.Rows = 1
	}
	if d.first.col > 0 && d.first.col == d.last.col && d.first.fixedCol == d.last.fixedCol {
		size.Cols = 1
	}
	return size
}

func (m *measurer) ofName(n *name) Size {
	f, ok := m.names(n.sheet, n.text)
	if !ok {
		return m.of(n.otherwise)
	}
	if a, ok := f.Reference(); ok {
		return a.size()
	}
	key := n.sheet + "!" + n.text
	if _, ok := m.known[key]; !ok {
		if m.known == nil {
			m.known = make(map[string]Size)
		}
		m.known[key] = unbounded
		m.known[key] = m.of(f.root)
	}
	return m.known[key]
}

func (m *measurer) ofNamedCall(c *namedCall) Size {
	if !IsBuiltIn(c.name) && !IsExcels(c.name) {
		if f, ok := m.names("", c.name); ok {
			return m.ofInvocation(f.root, c.args)
		}
	}
	if c.f == nil || c.f.refusal("", len(c.args)) != "" {
		return one // a function of the user's gives one value
	}
	return m.ofCall(&c.call)
}

// ofCall is the function's own reach, or that of an argument for each value of which it runs.
func (m *measurer) ofCall(c *call) Size {
	size := c.f.reach(m, c.args)
	for i, arg := range c.args {
		if !c.f.param(i).isGrid() {
			size = size.orLarger(m.of(arg))
		}
	}
	return size
}
