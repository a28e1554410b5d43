package simulation

import "slices"

// shrink simplifies a program for as long as it still fails.
func shrink(p program, fails func(program) bool) program {
	for shrunk := true; shrunk; {
		shrunk = false
		for all, i := p.simpler(), 0; i < len(all); {
			if fails(all[i]) { // go on from the same place
				p, all, shrunk = all[i], all[i].simpler(), true
			} else {
				i++
			}
		}
	}
	return p
}

func with[T any](list []T, i int, items ...T) []T { return slices.Concat(list[:i], items, list[i+1:]) }

// simpler returns the programs with one thing less.
func (p program) simpler() (all []program) {
	for i := len(p.Steps) - 1; i > 0; i-- {
		all = append(all, program{p.Cells, with(p.Steps, i)})
	}
	for i := len(p.Cells) - 1; i >= 0; i-- {
		if p.Cells[i].Kind != value {
			all = append(all, p.without(i))
		}
	}
	for i, step := range p.Steps {
		for _, o := range step.simpler(i == 0) {
			all = append(all, program{p.Cells, with(p.Steps, i, o)})
		}
	}
	for i, s := range p.Cells {
		for _, s := range s.simpler() {
			all = append(all, program{with(p.Cells, i, s), p.Steps})
		}
	}
	return all
}

// without makes a plain value of a cell, which keeps the numbers of the others.
func (p program) without(cell int) program {
	var mend func(ops []op) []op
	mend = func(ops []op) (mended []op) {
		for _, o := range ops {
			if o.Ops = mend(o.Ops); o.Call == "send" && o.Cell == cell {
				o.Call = "set"
			}
			mended = append(mended, o)
		}
		return mended
	}
	q := program{with(p.Cells, cell, plainSpec(value)), mend(p.Steps)}
	for i := range q.Cells {
		s := &q.Cells[i]
		if s.In == cell {
			s.In = none
		}
		if s.Child == cell {
			s.Child = none
		}
		s.Effects = slices.Clone(s.Effects)
		for j := range s.Effects {
			s.Effects[j].Op = mend([]op{s.Effects[j].Op})[0]
		}
	}
	return q
}

func (o op) simpler(keepCreates bool) (all []op) {
	add := func(ops []op) { all = append(all, op{Call: o.Call, Ops: ops, Ignored: o.Ignored}) }
	for i, inner := range o.Ops {
		renews := i+1 < len(o.Ops) && o.Ops[i+1].Call == "create" && !keepCreates
		switch {
		case renews:
			add(slices.Concat(o.Ops[:i], o.Ops[i+2:]))
		case inner.Call != "create":
			add(with(o.Ops, i))
		}
		if inner.Ops != nil {
			add(with(o.Ops, i, inner.Ops...))
		}
		for _, simpler := range inner.simpler(false) {
			add(with(o.Ops, i, simpler))
		}
	}
	if o.Call == "peek" {
		all = append(all, op{Call: "get", Cell: o.Cell})
	}
	if o.Call == "batch" {
		all = append(all, op{Call: "update", Ops: o.Ops, Ignored: o.Ignored})
	}
	return all
}

func (s spec) simpler() (all []spec) {
	add := func(wanted bool, change func(*spec)) {
		if simpler := s; wanted {
			change(&simpler)
			all = append(all, simpler)
		}
	}
	add(s.Lazy, func(s *spec) { s.Lazy = false })
	add(s.Optional, func(s *spec) { s.Optional = false })
	add(s.Accumulates, func(s *spec) { s.Accumulates = false })
	add(s.Parallel, func(s *spec) { s.Parallel = false })
	add(s.Repeats, func(s *spec) { s.Repeats = false })
	add(s.Polls, func(s *spec) { s.Polls = false })
	add(s.FailsAt != none, func(s *spec) { s.FailsAt = none })
	add(s.Fallback != none, func(s *spec) { s.Fallback = none })
	add(s.In != none, func(s *spec) { s.In = none })
	for i, e := range s.Effects {
		add(true, func(s *spec) { s.Effects = with(s.Effects, i) })
		for _, o := range e.Op.simpler(false) {
			o.Ignored = o.Call == "update"
			add(true, func(s *spec) { s.Effects = with(s.Effects, i, effect{e.At, o}) })
		}
	}
	if s.Kind != observer {
		for _, e := range s.Expr.simpler() {
			add(true, func(s *spec) { s.Expr = e })
		}
	}
	return all
}

func (e *expr) simpler() (all []*expr) {
	if e == nil || e.Op == "number" {
		return nil
	}
	if e.Op == "peek" {
		all = append(all, &expr{Op: "get", N: e.N})
	}
	if e.Op == "get" || e.Op == "peek" {
		for n := range modulus {
			all = append(all, &expr{Op: "number", N: n})
		}
		return all
	}
	for i, part := range []*expr{e.If, e.A, e.B} {
		if part != nil {
			all = append(all, part)
		}
		for _, simpler := range part.simpler() {
			parts := with([]*expr{e.If, e.A, e.B}, i, simpler)
			all = append(all, &expr{Op: e.Op, N: e.N, If: parts[0], A: parts[1], B: parts[2]})
		}
	}
	return all
}
