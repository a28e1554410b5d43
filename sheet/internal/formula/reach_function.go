package formula

// This file bounds the results of the functions that may give more than one value.

// A reach bounds one run of a function. It need not allow for arguments that take one value.
type reach func(m *measurer, args []expr) Size

// within gives f its reach. Without one, a function that may give an array may give any.
func (f *function) within(r reach) *function {
	f.reach = r
	return f
}

func oneValue(*measurer, []expr) Size { return one }
func anySize(*measurer, []expr) Size  { return unbounded }

func firstArgument(m *measurer, args []expr) Size {
	if len(args) == 0 {
		return one
	}
	return m.of(args[0])
}

// anyBranch gives f the reach of IF and its kin: that of their largest branch.
func anyBranch(f *function) *function {
	return f.within(func(m *measurer, args []expr) Size {
		size := one
		for i, arg := range args {
			if f.param(i).isGrid() {
				size = size.orLarger(m.of(arg))
			}
		}
		return size
	})
}

func unwrapped(x expr) expr {
	if s, ok := x.(source); ok {
		return s.expr
	}
	return x
}

// literalOr returns x if that is written as a number from 1 to most, and otherwise most.
func literalOr(x expr, most int) int {
	if n, ok := unwrapped(x).(number); ok && 1 <= n && n <= number(most) {
		return int(n)
	}
	return most
}

// isPosition reports whether an argument is there, and is never 0.
func isPosition(args []expr, i int) bool {
	if i >= len(args) {
		return false
	}
	c, ok := unwrapped(args[i]).(*namedCall)
	if !ok {
		return literalOr(args[i], MaxRow) < MaxRow
	}
	switch c.name {
	case "MATCH", "XMATCH", "ROW", "COLUMN", "ROWS", "COLUMNS", "MONTH":
		return true
	}
	return false
}

func reachOfSequence(_ *measurer, args []expr) Size {
	length := func(i, most int) int {
		if i >= len(args) || args[i] == expr(omitted{}) {
			return 1
		}
		return literalOr(args[i], most)
	}
	return Size{length(0, MaxRow), length(1, MaxCol)}
}

func reachOfTranspose(m *measurer, args []expr) Size {
	size := m.of(args[0])
	return Size{size.Cols, min(size.Rows, MaxCol)}
}

func reachOfFilter(m *measurer, args []expr) Size {
	if len(args) == 3 {
		return m.of(args[0]).orLarger(m.of(args[2]))
	}
	return m.of(args[0])
}

func reachOfIndex(m *measurer, args []expr) Size {
	size := m.of(args[0])
	if len(args) == 2 && size.Rows == 1 && isPosition(args, 1) {
		return one
	}
	if isPosition(args, 1) {
		size.Rows = 1
	}
	if isPosition(args, 2) {
		size.Cols = 1
	}
	return size
}

func reachOfOffset(m *measurer, args []expr) Size {
	size := m.of(args[0])
	if len(args) > 3 && args[3] != expr(omitted{}) {
		size.Rows = literalOr(args[3], MaxRow)
	}
	if len(args) > 4 && args[4] != expr(omitted{}) {
		size.Cols = literalOr(args[4], MaxCol)
	}
	return size
}

// reachOfXLookUp is a row of the results if the keys are in a column, and the other way round.
func reachOfXLookUp(m *measurer, args []expr) Size {
	keys, size := m.of(args[1]), m.of(args[2])
	switch {
	case keys.Cols == 1 && keys.Rows == size.Rows:
		size.Rows = 1
	case keys.Rows == 1 && keys.Cols == size.Cols:
		size.Cols = 1
	}
	if len(args) > 3 {
		size = size.orLarger(m.of(args[3]))
	}
	return size
}

// placesUpTo returns how many values fit in s, or most if that is less.
func (s Size) placesUpTo(most int) int { return int(min(int64(s.Rows)*int64(s.Cols), int64(most))) }

func reachOfToCol(m *measurer, args []expr) Size { return Size{m.of(args[0]).placesUpTo(MaxRow), 1} }
func reachOfToRow(m *measurer, args []expr) Size { return Size{1, m.of(args[0]).placesUpTo(MaxCol)} }

func reachOfFrequency(m *measurer, args []expr) Size {
	return Size{m.of(args[1]).placesUpTo(MaxRow-1) + 1, 1}
}

// reachOfTrend is that of the new xs, or else of the known ys.
func reachOfTrend(m *measurer, args []expr) Size {
	if len(args) > 2 && args[2] != expr(omitted{}) {
		return m.of(args[2])
	}
	return m.of(args[0])
}

func reachOfLinEst(*measurer, []expr) Size { return Size{5, 2} }
