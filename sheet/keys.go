package sheet

import (
	"iter"
	"maps"
	"slices"

	"github.com/cells/cells/sheet/internal/formula"
)

// An exact look-up finds its row through an index of the column. The head keeps that of the
// constants, and wakes only the readers of a key that it changes. The keys that formulas compute or spill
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

// rowsFor returns those that may have a key.
func (k *keyColumn) rowsFor(key formula.Key) []int { return merge(k.byKey[key].rows, k.others.rows) }

// fewRows is how many it is cheaper to read than to look up.
const fewRows = 8

var (
	keyKind        = newSummaryKind[*keyColumn]("the keys of ", nil)
	spilledKeyKind = newSummaryKind[*keyColumn]("the spilled keys of ", nil)
)

func init() { keyKind.compute, spilledKeyKind.compute = computedKeys, spilledKeys }

func (e *env) Candidates(of formula.Area, v formula.Value) (iter.Seq[formula.Entry], bool) {
	if of.Bottom-of.Top < fewRows || !e.canShare() {
		return nil, false
	}
	s, a := e.sheetNamed(of.Sheet), areaOf(of)
	if e.supposedIn(s, a) != nil { // the index has what is really there
		return nil, false
	}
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
	computed, spilled := &keyColumn{others: listing{rows: others}}, &keyColumn{}
	if len(others) > fewRows {
		computed = s.computedKeys.read(e, s, keyKind, a)
	}
	if s.spillers.mayReach(a.left) {
		spilled = s.spilledKeys.read(e, s, spilledKeyKind, a)
	}
	if computed == nil || spilled == nil {
		if e.isPending(before) {
			return slices.Values([]formula.Entry{{Row: a.top, Col: a.left, Value: cycleValue}}), true
		}
		return nil, false // the cells of a loop must each be read
	}
	others = merge(computed.rowsFor(key), spilled.rowsFor(key))
	return func(yield func(formula.Entry) bool) {
		for _, row := range merge(within(l.rows, a), others) {
			v := e.candidate(s, placeOf(row, a.left))
			if v.Kind != formula.Empty && !yield(formula.Entry{Row: row, Col: a.left, Value: v}) {
				return
			}
		}
	}, true
}

// candidate reads a place that an index has listed.
func (e *env) candidate(s *Sheet, at place) formula.Value {
	c := s.filled.get(at)
	if c == nil {
		return e.Cell(s.name, at.row(), at.col())
	}
	if v, indexed := c.indexed(); indexed {
		return v // the bell follows such a cell
	}
	return e.value(c)
}

func computedKeys(e *env, a area) *keyColumn {
	k := e.sheet.newKeyColumn()
	for _, row := range e.sheet.keyColumn(a.left).othersIn(e.sheet, a) {
		v := e.value(e.sheet.filled.get(placeOf(row, a.left)))
		k.toggle(row, v, formula.IsIndexable(v))
	}
	return k
}

func spilledKeys(e *env, a area) *keyColumn {
	k := e.sheet.newKeyColumn()
	e.sheet.keyColumn(a.left).othersIn(e.sheet, a) // whose bell rings for a new spiller
	claims := e.claimsOn(e.sheet, a)
	if slices.ContainsFunc(claims, func(c claim) bool { return c.inLoop }) {
		return nil // it is not known which rows are filled
	}
	for _, p := range e.placesOf(claims) {
		v := e.spilled(*p.claim, p.at)
		k.toggle(p.at.row(), v, formula.IsIndexable(v))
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
