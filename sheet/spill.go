package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cells/cells/sheet/internal/formula"
)

// A spill is a part of its formula's result. So it follows its inputs, rolls back
// and undoes as any value does, and is never saved. This file reads spills.

// A claim is the part of some area that a formula spills over.
type claim struct {
	area
	anchor *cell          // that has the formula
	values *formula.Spill // if nil, the anchor must be read
	inLoop bool           // the anchor gives #CYCLE!, and this is the first place that it might fill
}

// Readers ask a formula through a summary. So one that never spills wakes nobody who reads the empty cell beside it.
var (
	spillInLoop = new(formula.Spill)
	spillKind   = newSummaryKind("the spill of ", spillInLoop)
)

func init() {
	spillKind.compute = func(e *env, a area) *formula.Spill {
		e.sheet.watch(a)
		return e.spillOf(e.sheet.filled.get(a.first()))
	}
}

func (e *env) spillOf(c *cell) *formula.Spill {
	if c == nil {
		return nil
	}
	r := e.result(c)
	if isCycle(r.Value) {
		return spillInLoop
	}
	return r.Spill
}

// spillArea returns what a result of c fills, or the zero area if it does not spill.
func (c *cell) spillArea(r formula.Result) area {
	if r.Spill == nil {
		return area{}
	}
	return c.at.spread(r.Spill.Size())
}

// claimsOn returns the spills that lie in an area. The caller must watch that, to learn of new ones.
func (e *env) claimsOn(s *Sheet, a area) (claims []claim) {
	for _, c := range s.spillersOn(a) {
		if claim, ok := e.claimOf(c, a); ok {
			claims = append(claims, claim)
		}
	}
	return claims
}

func (e *env) claimOf(c *cell, a area) (_ claim, ok bool) {
	found := e.wholeClaim(c)
	found.area, ok = found.overlap(a)
	if found.inLoop {
		found.area = found.first().area()
	}
	return found, ok
}

// wholeClaim has the zero area if c does not spill.
func (e *env) wholeClaim(c *cell) claim {
	if e.supposedAt(c.sheet, c.at) != nil {
		return claim{}
	}
	if e.scratch != nil && e.scratch.has(c) {
		return claim{area: e.scratch.estimateOf(c).spill, anchor: c}
	}
	c.sheet.followReach(c)
	spill := spillInLoop
	if e.canShare() {
		spill = c.sheet.spills.read(e, c.sheet, spillKind, c.at.area())
	}
	if spill == spillInLoop { // the cells of a loop must each be read
		spill = (&env{sheet: c.sheet, missing: e.missing}).spillOf(c)
	}
	switch spill {
	case nil:
		return claim{}
	case spillInLoop:
		if solved := e.solved(c); solved != nil {
			return claim{area: solved.spill, anchor: c}
		}
		return claim{area: c.sheet.spillers.reach[c], anchor: c, inLoop: true}
	}
	return claim{area: c.at.spread(spill.Size()), anchor: c, values: spill}
}

// spilled returns the value at a place of a claim.
func (e *env) spilled(c claim, at place) formula.Value {
	values := c.values
	if values == nil {
		values = e.spillOf(c.anchor)
	}
	switch {
	case values == spillInLoop:
		return cycleValue
	case values == nil || !c.anchor.at.spread(values.Size()).contains(at):
		return formula.Value{} // the claim is from an earlier pass over a scratch
	}
	return c.anchor.locate(values.At(at.row()-c.anchor.at.row(), at.col()-c.anchor.at.col()))
}

// spilledAt returns what is spilled over a place that has no cell, or the empty value.
func (e *env) spilledAt(s *Sheet, at place) formula.Value {
	s.watch(at.area())
	claims := e.claimsOn(s, at.area())
	if len(claims) == 0 {
		return formula.Value{}
	}
	return e.spilled(claims[0], at)
}

// A claimed place is one that has no cell, and is spilled over.
type claimed struct {
	at    place
	claim *claim
}

// placesOf returns those of some claims, row by row.
func (e *env) placesOf(claims []claim) (places []claimed) {
	for i, c := range claims {
		for at := range c.places() {
			if at != c.anchor.at && e.supposedAt(c.anchor.sheet, at) == nil {
				places = append(places, claimed{at, &claims[i]})
			}
		}
	}
	if len(claims) > 1 {
		slices.SortStableFunc(places, func(p, q claimed) int { return cmp.Compare(p.at.byRows(), q.at.byRows()) })
		places = slices.CompactFunc(places, func(p, q claimed) bool { return p.at == q.at })
	}
	return places
}

func (e *env) countSpilled(s *Sheet, a area) (n int64) {
	for _, c := range e.claimsOn(s, a) {
		n += c.count()
	}
	return n
}

func (e *env) Spill(of formula.Area) (formula.Area, formula.Value) {
	s, at := e.sheetNamed(of.Sheet), placeOf(of.Top, of.Left)
	s.watch(at.area())
	c := e.cellAt(s, at)
	if c == nil || !c.isFormula() {
		return formula.Area{}, formula.ErrorOf(formula.BadRef, fmt.Sprintf("%v has no formula, so %[1]v# has no cells", at))
	}
	switch r := e.result(c); {
	case r.Spill != nil:
		return c.spillArea(r).in(of.Sheet), formula.Value{}
	case r.Kind == formula.Error:
		return formula.Area{}, r.Value
	}
	return of, formula.Value{}
}

// placed returns the result of c, or #SPILL! if that has no room. Where two spills
// would cross, the one whose formula is in the higher row has the room.
func (e *env) placed(c *cell, r formula.Result) formula.Result {
	if r.Spill == nil {
		return r
	}
	blocked := func(why string, args ...any) formula.Result {
		if r.Is(formula.Hard) {
			return formula.Result{Value: r.Value}
		}
		return formula.Result{Value: formula.ErrorOf(formula.Blocked, fmt.Sprintf(why, args...))}
	}
	s, size := c.sheet, r.Spill.Size()
	if !r.Spill.Fits(c.at.row(), c.at.col()) {
		return blocked("%d rows and %d columns would run off the sheet", size.Rows, size.Cols)
	}
	a := c.at.spread(size)
	s.watch(a)
	if other := s.filled.other(a, c); other != nil {
		return blocked("the result needs %v, and %v is not empty", a, other.at)
	}
	if both, _ := s.spillers.reach[c].overlap(a); both != a {
		return formula.Result{Value: formula.Unsupported(formula.BadValue, "a spill from this kind of formula is not supported")}
	}
	for _, other := range s.spillersOn(a) {
		if byRows(other, c) >= 0 {
			break
		}
		switch claim, crosses := e.claimOf(other, a); {
		case claim.inLoop:
			return cycleResult
		case crosses:
			return blocked("the result needs %v, and %v spills there", a, other.at)
		}
	}
	return r
}
