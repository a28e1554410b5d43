package sheet

import (
	"iter"
	"maps"
	"slices"

	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/sheet/internal/formula"
)

// An exact look-up finds its row through an index of the column. The head keeps that of the
// constants, and wakes only the readers of a key that it changes. The keys that formulas compute
// are in a summary for each range, which is made anew when any of them changes.

// A keyColumn is the index of one column, or of the formulas in a part of one.
type keyColumn struct {
	settings formula.Settings // by which text is read
	byKey    map[formula.Key]listing
	others   listing // the rows that no key can stand for
}

// A listing is rows in order, and the bell of those who have asked for them.
type listing struct {
	rows []int
	bell *bell
}

func (s *Sheet) newKeyColumn() *keyColumn {
	return &keyColumn{settings: s.book.options.settings(), byKey: make(map[formula.Key]listing)}
}

func (k *keyColumn) put(key formula.Key, l listing) {
	if k.byKey[key] = l; len(l.rows) == 0 && l.bell == nil {
		delete(k.byKey, key)
	}
}

// fewRows is how many it is cheaper to read than to look up.
const fewRows = 8

var keyKind = newSummaryKind[*keyColumn]("the keys of ", nil)

func init() { keyKind.compute = computedKeys }

func (e *env) Candidates(of formula.Area, v formula.Value) (iter.Seq[formula.Entry], bool) {
	if of.Bottom-of.Top < fewRows || !e.canShare() {
		return nil, false
	}
	s, a := e.sheetNamed(of.Sheet), areaOf(of)
	k := s.keyColumn(a.left)
	key := k.settings.KeyOf(v)
	l := k.byKey[key]
	if s.book.engine.IsTracking() {
		if l.bell == nil {
			l.bell = s.newBell(func() { k.put(key, listing{rows: k.byKey[key].rows}) })
			k.put(key, l)
		}
		l.bell.signal.Follow()
	}
	others, before := k.othersIn(s, a), e.found()
	if len(others) > fewRows {
		computed := s.computedKeys.read(e, s, keyKind, a)
		switch {
		case computed != nil:
			others = merge(computed.byKey[key].rows, computed.others.rows)
		case e.isPending(before):
			return slices.Values([]formula.Entry{{Row: a.top, Col: a.left, Value: cycleValue}}), true
		default: // the cells of a loop must each be read
			return nil, false
		}
	}
	return func(yield func(formula.Entry) bool) {
		for _, row := range merge(within(l.rows, a), others) {
			c := s.filled.get(placeOf(row, a.left))
			v, indexed := c.indexed() // the bell follows such a cell
			if !indexed {
				v = e.value(c)
			}
			if v.Kind != formula.Empty && !yield(formula.Entry{Row: row, Col: a.left, Value: v}) {
				return
			}
		}
	}, true
}

func computedKeys(e *env, a area) *keyColumn {
	k := e.sheet.newKeyColumn()
	for _, row := range e.sheet.keyColumn(a.left).othersIn(e.sheet, a) {
		v := e.value(e.sheet.filled.get(placeOf(row, a.left)))
		k.toggle(row, v, formula.IsIndexable(v))
	}
	return k
}

func within(rows []int, a area) []int {
	from, _ := slices.BinarySearch(rows, a.top)
	to, found := slices.BinarySearch(rows, a.bottom)
	if found {
		to++
	}
	return rows[from:to]
}

func merge(rows, others []int) []int {
	if len(rows) == 0 {
		return others
	} else if len(others) > 0 {
		rows = slices.Concat(rows, others)
		slices.Sort(rows)
	}
	return rows
}

// toggle lists a row, or takes it off the list. It returns the bell of that, or nil.
func (k *keyColumn) toggle(row int, v formula.Value, indexable bool) *bell {
	toggled := func(rows []int) []int {
		i, listed := slices.BinarySearch(rows, row)
		if listed {
			return slices.Delete(rows, i, i+1)
		}
		return slices.Insert(rows, i, row)
	}
	if !indexable {
		k.others.rows = toggled(k.others.rows)
		return k.others.bell
	}
	key := k.settings.KeyOf(v)
	l := k.byKey[key]
	l.rows = toggled(l.rows)
	k.put(key, l)
	return l.bell
}

// indexed returns the value of c, and whether the head can list it under that.
func (c *content) indexed() (formula.Value, bool) {
	v, isConstant := c.constant()
	return v, isConstant && formula.IsIndexable(v)
}

// keyColumn makes the index at the first look-up in a column.
func (s *Sheet) keyColumn(col int) *keyColumn {
	if s.keyColumns[col] == nil {
		k := s.newKeyColumn()
		for _, c := range s.filled.within(area{1, col, formula.MaxRow, col}) {
			v, indexable := c.indexed()
			k.toggle(c.at.row(), v, indexable)
		}
		s.keyColumns[col] = k
		s.book.graph.OnUndo(func() { delete(s.keyColumns, col) })
	}
	return s.keyColumns[col]
}

// othersIn returns the rows of an area that are under no key, and has the running reader follow which those are.
func (k *keyColumn) othersIn(s *Sheet, a area) []int {
	if s.book.engine.IsTracking() {
		if k.others.bell == nil {
			k.others.bell = s.newBell(func() { k.others.bell = nil })
		}
		k.others.bell.signal.Follow()
	}
	return within(k.others.rows, a)
}

// reindex is for the head, as it gives a place new content.
func (s *Sheet) reindex(at place, was, next content) {
	k := s.keyColumns[at.col()]
	if k == nil {
		return
	}
	for _, c := range []content{was, next} {
		if c.isEmpty() {
			continue
		}
		v, indexable := c.indexed()
		k.toggle(at.row(), v, indexable).ring(s.book.engine)
		s.book.graph.OnUndo(func() { k.toggle(at.row(), v, indexable) })
	}
}

// forgetKeys is for the head, when text is to be read in another way. Each reader of an index follows its others.
func (s *Sheet) forgetKeys() {
	for _, col := range slices.Sorted(maps.Keys(s.keyColumns)) {
		s.keyColumns[col].others.bell.ring(s.book.engine)
	}
	assign(s.book.graph, &s.keyColumns, make(map[int]*keyColumn))
}

// A bell wakes the formulas that have asked a column for one key. It goes with its last reader.
type bell struct {
	engine.SignalBase
	signal engine.Signal
	rung   uint64 // the graph's clock at the last time
	drop   func()
	head   *engine.Cell
}

func (s *Sheet) newBell(drop func()) *bell {
	b := &bell{drop: drop, head: access.Cell(s.book.head)}
	b.signal.Init(s.book.engine.Root(), b.head, b)
	b.signal.WhileRead()
	return b
}

// Whole makes b a part of its book.
func (b *bell) Whole() (*engine.Cell, any) { return b.head, nil }

// ring does nothing if b is nil.
func (b *bell) ring(g *engine.Graph) {
	if b != nil && b.rung != g.Clock() {
		b.rung = g.Clock()
		b.signal.Wake()
	}
}

func (b *bell) Drop()                 { b.drop() }
func (b *bell) Holder() engine.Holder { return b }
func (b *bell) Any() any              { return b.rung }
func (*bell) Differs() bool           { return true }
