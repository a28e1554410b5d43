package sheet

import (
	"iter"
	"maps"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"

	"github.com/cells/cells/sheet/internal/formula"
)

// A plainSheet evaluates from nothing, by plain recursion. It computes all its cells with
// no spills, then again with those that it has found, and so on until they stay as they are.
type plainSheet struct {
	formula.Env // for what these formulas do not ask
	rows, cols  int
	inputs      map[string]string
	given       map[place]formula.Value // under a data table
	known       map[place]formula.Result
	spills      map[place]area
	spillLoops  bool // some formula depends on its own spill
}

// margin is how far a spill may reach past a layout.
const margin = 5

// plain returns what each cell should show. Where a formula reads its own spill there may be more than
// one answer that fits. Then any will do, as long as it is the one that a new sheet gives.
func (l layout) plain(t *testing.T, inputs map[string]string) func(row, col int) string {
	t.Helper()
	plain := (&plainSheet{rows: l.rows + margin, cols: l.cols + margin, inputs: inputs}).settled()
	if !plain.spillLoops {
		return func(row, col int) string { return plain.Cell("", row, col).String() }
	}
	fresh := New(cells.New())
	for addr, input := range inputs {
		require.NoError(t, fresh.Set(addr, input))
	}
	shown := make(map[string]string)
	for addr, v := range fresh.Block("A:Z").All() {
		shown[addr] = v.String()
	}
	return func(row, col int) string { return shown[Addr(row, col)] }
}

func (s *plainSheet) settled() *plainSheet {
	s.spills = make(map[place]area)
	for range maxMoves {
		s.known = make(map[place]formula.Result)
		found := maps.Clone(s.spills)
		for at := range (area{1, 1, s.rows - margin, s.cols - margin}).places() {
			if r := s.result(at); r.Spill != nil {
				found[at] = at.spread(r.Spill.Size())
			} else if !isCycle(r.Value) {
				delete(found, at)
			} else if found[at] != (area{}) {
				s.spillLoops = true
			}
		}
		if maps.Equal(found, s.spills) {
			return s
		}
		s.spills = found
	}
	s.spillLoops = true // as when a spill blocks the one that gives it its size
	return s
}

func (s *plainSheet) result(at place) formula.Result {
	if v, ok := s.given[at]; ok {
		return formula.Result{Value: v}
	}
	if _, ok := s.known[at]; !ok {
		v, f, _ := formula.Parse(s.inputs[at.String()])
		r := formula.Result{Value: v}
		s.known[at] = cycleResult
		if !f.IsZero() {
			r = f.Eval(s)
		}
		if r.Spill != nil && !s.hasRoom(at, at.spread(r.Spill.Size())) {
			r.Spill = nil
			if !r.Is(formula.Hard) {
				r.Value = formula.ErrorOf(formula.Blocked, "")
			}
		}
		s.known[at] = r
	}
	return s.known[at]
}

func (s *plainSheet) hasRoom(anchor place, a area) bool {
	for at := range a.places() {
		if at != anchor && s.inputs[at.String()] != "" {
			return false
		}
	}
	for other, spill := range s.spills {
		if _, crosses := spill.overlap(a); crosses && other.byRows() < anchor.byRows() {
			return false
		}
	}
	return true
}

func (*plainSheet) Home() (string, int, int)                      { return "Sheet1", 1, 1 }
func (*plainSheet) Tally(formula.Area) (t formula.Tally, ok bool) { return t, false }
func (*plainSheet) Candidates(formula.Area, formula.Value) (iter.Seq[formula.Entry], bool) {
	return nil, false
}
func (*plainSheet) Func(string) func([]formula.Arg) formula.Value { return nil }
func (*plainSheet) Settings() formula.Settings                    { return formula.Settings{} }
func (s *plainSheet) LastRow(a formula.Area) int                  { return min(s.rows, a.Bottom) }
func (s *plainSheet) All(a formula.Area) iter.Seq[formula.Entry]  { return s.Filled(a) }

func (s *plainSheet) Cell(_ string, row, col int) formula.Value {
	at := placeOf(row, col)
	if _, isGiven := s.given[at]; isGiven || s.inputs[at.String()] != "" {
		return s.result(at).Value
	}
	owner := nowhere
	for anchor, spill := range s.spills {
		if spill.contains(at) && (owner == nowhere || anchor.byRows() < owner.byRows()) {
			owner = anchor
		}
	}
	if owner == nowhere {
		return formula.Value{}
	}
	switch r := s.result(owner); {
	case isCycle(r.Value):
		return r.Value
	case r.Spill != nil && owner.spread(r.Spill.Size()).contains(at):
		return r.Spill.At(row-owner.row(), col-owner.col())
	}
	return formula.Value{}
}

func (s *plainSheet) Filled(a formula.Area) iter.Seq[formula.Entry] {
	return func(yield func(formula.Entry) bool) {
		for at := range (area{a.Top, a.Left, min(a.Bottom, s.rows), min(a.Right, s.cols)}).places() {
			v := s.Cell("", at.row(), at.col())
			if v.Kind != formula.Empty && !yield(formula.Entry{Row: at.row(), Col: at.col(), Value: v}) {
				return
			}
		}
	}
}

func (s *plainSheet) Spill(of formula.Area) (formula.Area, formula.Value) {
	at := areaOf(of).first()
	_, f, _ := formula.Parse(s.inputs[at.String()])
	if _, isGiven := s.given[at]; isGiven || f.IsZero() {
		return formula.Area{}, formula.ErrorOf(formula.BadRef, "")
	}
	switch r := s.result(at); {
	case r.Spill != nil:
		return at.spread(r.Spill.Size()).in(""), formula.Value{}
	case r.Kind == formula.Error:
		return formula.Area{}, r.Value
	}
	return of, formula.Value{}
}

func (s *plainSheet) Suppose(given []formula.Given, of formula.Area) formula.Value {
	if s.given != nil {
		return formula.Unsupported(formula.BadValue, "")
	}
	other := &plainSheet{rows: s.rows, cols: s.cols, inputs: s.inputs, given: make(map[place]formula.Value)}
	for _, g := range given {
		other.given[areaOf(g.Cell).first()] = g.Value
	}
	s.spillLoops = other.settled().spillLoops || s.spillLoops
	return formula.OfReference(of).Eval(other).Value
}
