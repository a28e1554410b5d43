package formula

// This file measures LET, and the calls of LAMBDAs. A variable has the size of what it was last given.

// maxCalls bounds the calls that are followed, as LAMBDAs may call each other without end.
const maxCalls = 64

func (m *measurer) ofVariable(v *variable) Size {
	if size, ok := m.variables[v]; ok {
		return size
	}
	return unbounded
}

func (m *measurer) bind(x expr, size Size) {
	if v, ok := x.(*variable); ok {
		if m.variables == nil {
			m.variables = make(map[*variable]Size)
		}
		m.variables[v] = m.variables[v].orLarger(size) // a recursion binds it again
	}
}

func reachOfLet(m *measurer, args []expr) Size {
	last := len(args) - 1
	for i := 0; i < last; i += 2 {
		m.bind(args[i], m.of(args[i+1]))
	}
	return m.of(args[last])
}

func (m *measurer) ofInvocation(callee expr, args []expr) Size {
	m.calls++
	if m.calls > maxCalls {
		return unbounded
	}
	switch callee := callee.(type) {
	case bracketed:
		return m.ofInvocation(callee.expr, args)
	case *variable:
		return m.ofInvocation(callee.bound, args)
	case *namedCall:
		if callee.name == "LAMBDA" && len(callee.args) > 0 {
			return m.ofLambda(callee.args, args)
		}
	}
	return unbounded
}

// ofLambda is given the parameters and body of one, and the arguments of a call.
func (m *measurer) ofLambda(parts, args []expr) Size {
	last := len(parts) - 1
	for i, param := range parts[:last] {
		size := one
		if i < len(args) {
			size = m.of(args[i])
		}
		m.bind(param, size)
	}
	return m.of(parts[last])
}
