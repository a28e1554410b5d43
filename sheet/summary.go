package sheet

import (
	"github.com/cells/cells"
)

// A summary is a rule over some cells of one column, which any number of formulas share. It goes with its last reader.
type summary[T any] struct {
	progress
	area
	sheet *Sheet
	kind  *summaryKind[T]
	rule  *cells.Rule[T]
}

type summaryKind[T any] struct {
	name    string
	compute func(e *env, a area) T // in the sheet of e
	inLoop  T
	onCycle cells.Option
}

func newSummaryKind[T any](name string, inLoop T) *summaryKind[T] {
	return &summaryKind[T]{name: name, inLoop: inLoop, onCycle: cells.OnCycle(inLoop)}
}

// summaries are those of one kind in a sheet.
type summaries[T any] map[area]*summary[T]

// read returns the value of the summary of an area of s, which it makes if need be.
func (all summaries[T]) read(e *env, s *Sheet, kind *summaryKind[T], a area) T {
	if e.isSupposing() {
		return supposedSummary(e.scratch, s, kind, a)
	}
	m := all[a]
	if m == nil {
		m = &summary[T]{area: a, sheet: s, kind: kind}
		m.rule = cells.NewRule(s.book.scope, m.run, cells.Optional(), kind.onCycle, cells.Named(kind.name+s.name+"!"+a.String()),
			cells.OnReaders(func(read bool) {
				if !read {
					m.rule.Dispose()
					delete(all, a)
				}
			}))
		s.book.adopt(m.rule)
		all[a] = m
		s.book.graph.OnUndo(func() { delete(all, a) })
	}
	if e.missing != nil {
		return glance(e.missing, m, m.rule, kind.inLoop)
	}
	return await(s.book, m, m.rule, kind.inLoop)
}

func (m *summary[T]) run() (v T) {
	b := m.sheet.book
	b.head.Get()
	b.evaluate(&m.progress, m.rule, func() { v = m.kind.compute(&env{sheet: m.sheet}, m.area) })
	return v
}

func (m *summary[T]) rehearse(missing *[]task) {
	m.kind.compute(&env{sheet: m.sheet, missing: missing}, m.area)
}

func (m *summary[T]) settle() { m.rule.Peek() }

// canShare reports whether summaries would be of use to e. Outside a rule they would go at once.
func (e *env) canShare() bool {
	b := e.sheet.book
	if e.isSupposing() {
		return b.options.Iterations == 0 // or values change as a sweep goes on
	}
	return (e.missing != nil || b.engine.IsTracking()) && !b.edits.Scope().Disposed()
}

// isPending reports whether a dry run has found tasks that have yet to run, since it had found so many.
func (e *env) isPending(before int) bool { return e.found() > before }

func (e *env) found() int {
	if e.missing == nil {
		return 0
	}
	return len(*e.missing)
}
