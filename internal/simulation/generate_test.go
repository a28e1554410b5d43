package simulation

import (
	"math/rand/v2"
	"slices"
)

// A generator draws a program. Its first choices come from the fuzzer, if there is one.
type generator struct {
	script []byte
	chance *rand.Rand
	kinds  []kind

	// Programs differ in these, so that each feature is also seen without the others.
	batches  bool
	disposal int // one cell in this many disposes something
	peeks    int // this many reads in 12 are a Peek
	covered  int // this many rules in 8 have a fallback
}

func newGenerator(seed uint64) *generator { return &generator{chance: rand.New(rand.NewPCG(seed, 0))} }

func (g *generator) below(n int) int {
	if len(g.script) == 0 {
		return g.chance.IntN(n)
	}
	choice := int(g.script[0]) % n
	g.script = g.script[1:]
	return choice
}

func (g *generator) oneIn(n int) bool { return g.below(n) == n-1 }

func oneOf[T any](g *generator, choices ...T) T { return choices[g.below(len(choices))] }

// before picks a cell before end whose kind passes the test, or else the first cell, which is a value.
func (g *generator) before(end int, test func(kind) bool) int {
	cells := make([]int, 0, 32)
	for i, k := range g.kinds[:end] {
		if test(k) {
			cells = append(cells, i)
		}
	}
	if len(cells) == 0 {
		return 0
	}
	return oneOf(g, cells...)
}

func (g *generator) any(test func(kind) bool) int { return g.before(len(g.kinds), test) }

// read draws the call for a read.
func (g *generator) read() string {
	if g.below(12) < g.peeks {
		return "peek"
	}
	return "get"
}

func (g *generator) readOp() op { return op{Call: g.read(), Cell: g.any(kind.readable)} }

// expr mostly reads earlier cells. It reads later ones on a branch, which gives
// reversals and cycles, or if they are writable, which gives allowed loops.
func (g *generator) expr(self, depth int, onBranch bool) *expr {
	if depth == 0 || g.oneIn(4) {
		cell := g.any(kind.readable)
		if mayLookAhead := onBranch || g.kinds[cell] == writable; cell >= self && (!mayLookAhead || g.oneIn(2)) {
			cell = g.before(self, kind.readable)
		}
		return &expr{Op: g.read(), N: cell}
	}
	e := &expr{Op: oneOf(g, "add", "if", "add", "if", "half", "number"), N: g.below(modulus)}
	if e.Op == "if" {
		e.If = g.expr(min(self, 2+g.below(self)), 0, false)
	}
	if e.Op != "number" {
		e.A = g.expr(self, depth-1, onBranch || e.Op == "if")
	}
	if e.Op == "add" || e.Op == "if" {
		e.B = g.expr(self, depth-1, onBranch || e.Op == "if" && g.oneIn(3))
	}
	return e
}

func plainSpec(k kind) spec {
	return spec{Kind: k, FailsAt: none, Fallback: none, Child: none, Owner: none, In: none}
}

func (g *generator) spec(k kind, self int) spec {
	s, end := plainSpec(k), min(self, len(g.kinds))
	if in := g.before(end, func(k kind) bool { return k == scope }); in > 0 && self < len(g.kinds) && g.oneIn(2) {
		s.In = in
	}
	switch {
	case !k.runs():
		return s
	case k == observer:
		s.Expr = &expr{Op: "get", N: g.before(end, oneOf(g, kind.readable, kind.readable, kind.isEvent))}
	default:
		s.Expr = g.expr(end, 2, false)
	}
	if k != observer && g.oneIn(2*g.disposal) { // and reads on
		rest := &expr{Op: "dispose", N: g.disposeOp(self).Cell, A: g.expr(end, 1, true)}
		s.Expr = &expr{Op: "if", If: g.expr(end, 0, false), A: rest, B: s.Expr}
	}
	if k == constraint || g.oneIn(8) {
		s.FailsAt = 1 + g.below(modulus-1)
	}
	if k == rule || k == writable {
		s.Lazy, s.Accumulates = g.oneIn(3), g.oneIn(4)
		s.Parallel = k == rule && !s.Accumulates && g.oneIn(4)
	}
	if k == rule && g.below(8) < g.covered {
		s.Fallback = g.below(modulus)
	}
	if k.reruns() {
		s.Optional, s.Polls = !s.Lazy && g.oneIn(10), g.oneIn(20)
		s.Repeats = s.Accumulates && g.oneIn(4) || k == action && g.oneIn(30)
	}
	for k.acts() && len(s.Effects) < 3 && g.below(5) < 2 {
		s.Effects = append(s.Effects, effect{oneOf[uint8](g, 0b0101010, 0b0101010, 0b1100100, 0b0010000), g.effect(self)})
	}
	if g.oneIn(g.disposal) {
		at, o := 1+g.below(modulus-1), g.disposeOp(self)
		if k.acts() && g.oneIn(2) {
			if o = (op{Call: "update", Ops: []op{o}, Ignored: true}); g.oneIn(2) {
				s.FailsAt = at
			}
		}
		s.Effects = slices.Insert(s.Effects, g.below(len(s.Effects)+1), effect{1 << at, o})
	}
	return s
}

func (g *generator) disposeOp(self int) op {
	if self != none && g.oneIn(3) {
		return op{Call: "dispose", Cell: self}
	}
	return op{Call: "dispose", Cell: g.any(kind.disposable)}
}

// effect draws what an action does. It goes on after a failed Update, and not after a failed Batch.
func (g *generator) effect(self int) op {
	switch n := g.below(10); {
	case n < 4 && g.batches:
		return g.group("batch", self, 1)
	case n == 4:
		o := g.group("update", self, 1)
		o.Ignored = true
		return o
	case n == 5:
		return g.readOp()
	}
	return g.write()
}

func (g *generator) write() op {
	o := op{Call: "set", Cell: g.any(kind.settable), N: g.below(modulus)}
	if g.kinds[o.Cell] == inbox {
		o.Call = "send"
	} else if g.oneIn(6) {
		o.Call = "modify"
	}
	return o
}

// call draws a call that has no function, for a cell to make, or a step if self is none.
func (g *generator) call(self int) op {
	switch n := g.below(60); {
	case n < 7:
		return g.readOp()
	case n < 9:
		return op{Call: "refresh", Cell: g.any(kind.reruns)}
	case n == 9 && self == none:
		return op{Call: "activate", Cell: g.any(kind.reruns)}
	case n >= 10 && n < 13 && g.below(g.disposal) < 4:
		return g.disposeOp(self)
	}
	return g.write()
}

// group draws an Update or a Batch.
func (g *generator) group(call string, self, depth int) op {
	o, calls := op{Call: call}, 1+g.below(3)
	if call == "batch" && self == none {
		calls += g.below(3)
	}
	for range calls {
		switch n := g.below(120); {
		case n < 2:
			o.Ops = append(o.Ops, op{Call: "reject"})
		case n < 16 && depth > 0 && (call == "batch" || n < 5):
			inner := "update"
			if g.batches && (call == "batch" && n >= 11 || g.oneIn(8)) { // an Update refuses it
				inner = "batch"
			}
			nested := g.group(inner, self, depth-1)
			nested.Ignored = self == none && g.oneIn(2)
			o.Ops = append(o.Ops, nested)
		case n >= 16 && n < 19 && self == none: // a new action, observer or constraint in place of the old
			if cell := g.any(kind.waits); cell > 0 {
				o.Ops = append(o.Ops, op{Call: "dispose", Cell: cell}, op{Call: "create", Cell: cell})
			}
		case n >= 19 && n < 40 && call == "batch" && len(o.Ops) > 0: // the same cell again, perhaps back to what it held
			if again := oneOf(g, o.Ops...); again.Call == "set" || again.Call == "send" {
				again.N = g.below(modulus) * g.below(2)
				o.Ops = append(o.Ops, again)
			}
		default:
			o.Ops = append(o.Ops, g.call(self))
		}
	}
	return o
}

func (g *generator) step() op {
	switch n := g.below(16); {
	case n < 2:
		return g.readOp()
	case n < 6:
		return g.call(none)
	case n < 11 && g.batches:
		return g.group("batch", none, 2)
	}
	return g.group("update", none, 2)
}

// tieLoop has a few rules read each other in a ring. Most rings are closed only while a condition holds.
func (g *generator) tieLoop(cells []spec) {
	var ring []int
	for range 2 + g.below(3) {
		i := g.any(func(k kind) bool { return k == rule })
		if i > 0 && !slices.Contains(ring, i) {
			ring = append(ring, i)
		}
	}
	for at, i := range ring {
		s, next := &cells[i], &expr{Op: g.read(), N: ring[(at+1)%len(ring)]}
		switch {
		case at == 0 && !g.oneIn(6) || g.oneIn(6):
			s.Expr = &expr{Op: "if", If: &expr{Op: "get", N: g.below(2)}, A: next, B: s.Expr}
		case g.oneIn(2):
			s.Expr = &expr{Op: "add", A: next, B: s.Expr}
		default:
			s.Expr = &expr{Op: "add", A: s.Expr, B: next}
		}
	}
}

func (g *generator) program(steps int) (p program) {
	g.batches, g.disposal = !g.oneIn(4), oneOf(g, 3, 6, 12, 40)
	g.peeks, g.covered = oneOf(g, 0, 0, 2, 6), oneOf(g, 0, 0, 0, 0, 6, 8, 8)
	settable := writable
	if g.covered > 0 { // the contract does not say what a loop of C1 does to one of C3 that shares its rules
		settable = rule
	}
	g.kinds = []kind{value, value}
	for range 2 + g.below(13) {
		g.kinds = append(g.kinds, oneOf(g, rule, rule, rule, rule, rule, settable, settable, action, action, action,
			value, receiver, inbox, discrete, constraint, observer, scope))
	}
	create := op{Call: "update"}
	if g.batches && g.oneIn(3) { // each rule runs at once, and finds no cell after it
		create.Call = "batch"
	}
	for i, k := range g.kinds {
		p.Cells = append(p.Cells, g.spec(k, i))
		create.Ops = append(create.Ops, op{Call: "create", Cell: i})
		if o := g.write(); o.Cell <= i && g.oneIn(15) { // a starting value
			create.Ops = append(create.Ops, o)
		}
	}
	if g.covered > 0 {
		for range 1 + g.below(2) {
			g.tieLoop(p.Cells)
		}
	}
	for i, k := range g.kinds {
		if (k == rule || k == action) && g.oneIn(5) {
			child := g.spec(oneOf(g, rule, action), len(p.Cells))
			child.Owner, child.Lazy, child.Optional = i, false, false
			p.Cells[i].Child = len(p.Cells)
			p.Cells = append(p.Cells, child)
		}
	}
	p.Steps = append(make([]op, 0, steps+1), create)
	for range steps/2 + g.below(steps/2+1) {
		p.Steps = append(p.Steps, g.step())
	}
	return p
}
