package simulation

import (
	"math/rand/v2"
	"slices"
)

// An oracle looks for choices by which the model gives what the engine gave.
type oracle struct {
	model   *model
	history []turn
	search  *rand.Rand
	rounds  int // how hard it looks
	work    int // how many pulses and runs the model has taken for this turn
}

const (
	thorough     = 2000   // the rounds that a search takes before it has a verdict
	workPerRound = 10_000 // on average, at most
)

// A turn is a step as the engine played it.
type turn struct {
	step   op
	fault  fault
	got    outcome
	hints  []hint
	guide  guide
	before world // one in which the model can be, having followed the turns so far
}

// A hint stands for one run of a cell. Hints only guide the search, by showing in which pulse the model strayed.
type hint struct {
	cell, digest int
	undone       bool // by the engine
	pulse        int  // of the model
	acts         bool // in the model
}

// A guide lists the runs that the engine began, from about where the model is now. Any order of asking the rules
// is a fair choice, but chance alone would seldom find the engine's in each pulse of a long transaction.
type guide []int

// pass follows the start of a run by the model. An action's run shows exactly where it is.
func (g *guide) pass(cell int, specs []spec) {
	if specs[cell].Kind.acts() {
		*g = (*g)[slices.Index(*g, cell)+1:]
	} else if len(*g) > 0 && !specs[(*g)[0]].Kind.acts() {
		*g = (*g)[1:]
	}
}

// arrange moves the cells that the engine ran next to the front of order.
func (g guide) arrange(order []int) {
	for _, cell := range g[:min(len(g), len(order))] {
		if at := slices.Index(order, cell); at >= 0 {
			order[0], order[at] = cell, order[0]
			order = order[1:]
		}
	}
}

func newOracle(specs []spec, rounds int) *oracle {
	return &oracle{model: newModel(specs), search: rand.New(rand.NewPCG(1, 1)), rounds: rounds}
}

// judge has the model take the turn too. If it cannot, judge returns the closest that it came.
func (o *oracle) judge(next turn) (verdict, outcome) {
	next.before = o.model.clone()
	o.history = append(o.history, next)
	last := len(o.history) - 1
	if o.work = 0; o.follow(last, 10, nil) {
		return agreed, next.got
	}
	seen := newEvidence(next.got)
	for round := 0; round < o.rounds && o.work < o.rounds*workPerRound; round++ {
		// An earlier choice that showed nothing then may be what shows now.
		from := max(last-(1<<(round%7)-1), 0)
		for from < last && o.follow(from, 200, nil) {
			from++
			o.history[from].before = o.model.clone()
		}
		if from == last && o.follow(last, min(10+round*2, 500), seen) {
			return agreed, next.got
		}
	}
	return seen.verdict(), seen.closest
}

// follow changes the seeds of some pulses at a time, and keeps those that get further through the hints.
func (o *oracle) follow(at, tries int, seen *evidence) bool {
	m, next := o.model, &o.history[at]
	best, furthest, strayed := []uint64{o.search.Uint64()}, 0, 0
	hints := next.hints
	if o.search.IntN(2) == 0 { // a run that was undone can be taken for a later one that is alike
		hints = slices.DeleteFunc(slices.Clone(hints), func(h hint) bool { return h.undone })
	}
	byLength := next.got.Unsettled && o.search.IntN(2) == 0 // any runaway matches another, and all its runs may be undone
	if byLength && seen != nil {
		tries *= 20
	}
	for try := range tries {
		if m.seeds = best; try > 0 {
			m.seeds = o.vary(best, strayed)
		}
		m.restore(next.before)
		m.fault, m.guide = next.fault, next.guide
		m.play(next.step)
		o.work += m.pulses + len(m.hints)
		want := m.outcome()
		if want.matches(next.got) {
			return true
		}
		n, pulse := shared(m.hints, hints, m.pulses)
		if seen != nil {
			seen.add(want, n, m.pulses-1)
		}
		if byLength {
			n, pulse = m.pulses, m.pulses
		}
		if n >= furthest {
			best, furthest, strayed = m.seeds, n, pulse-1
		}
	}
	return false
}

// vary returns the seeds with a new one for some pulse, mostly near where the model strayed, and perhaps for all after it.
func (o *oracle) vary(seeds []uint64, strayed int) []uint64 {
	at := max(strayed-o.search.IntN(4)/2-o.search.IntN(4)/3, 0)
	if o.search.IntN(4) == 0 {
		at = o.search.IntN(strayed + 2)
	}
	seeds = slices.Clone(seeds)
	for len(seeds) < at+2 {
		seeds = append(seeds, seeds[len(seeds)-1])
	}
	if seeds[at] = o.search.Uint64(); o.search.IntN(2) == 0 {
		return seeds[:at+1]
	}
	return seeds
}

// shared counts the model's runs that the engine made too, up to the first pulse
// in which they differ, and returns that pulse. The order of the rules in a pulse is free.
func shared(model, engine []hint, pulses int) (n, pulse int) {
	used, from, end := make([]bool, len(engine)), 0, 0
	for k, h := range model {
		at := from
		for at < len(engine) && (used[at] || engine[at].cell != h.cell || engine[at].undone && engine[at].digest != h.digest) {
			at++
		}
		if at == len(engine) || engine[at].digest != h.digest {
			return k, h.pulse
		}
		used[at], end = true, max(end, at+1)
		for ; from < end && (k+1 == len(model) || model[k+1].pulse != h.pulse || h.acts); from++ {
			if !used[from] && !engine[from].undone {
				return k, h.pulse
			}
		}
	}
	return len(model), pulses
}

func (o outcome) matches(other outcome) bool {
	switch {
	case o.Unsettled || other.Unsettled: // the model does not say where a runaway is stopped
		return o.Unsettled == other.Unsettled
	case o.undone() && other.undone(): // nor how far a doomed Update gets
		o.Log, other.Log = nil, nil
	}
	return o.Failed == other.Failed && o.AfterCommit == other.AfterCommit && slices.Equal(o.Log, other.Log) &&
		slices.Equal(o.Runs, other.Runs) && slices.Equal(o.Reads, other.Reads) && slices.Equal(o.Values, other.Values)
}
