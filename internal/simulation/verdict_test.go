package simulation

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

type verdict int

const (
	agreed verdict = iota
	gaveUp
	disagreed
)

// shortPulses is the length of a transaction for which a thorough search has no excuse.
const shortPulses = 5

// evidence is what a search has seen of the model's outcomes, while none was the engine's.
type evidence struct {
	engine   []int
	first    []int       // the facts of the first outcome
	open     []bool      // by fact: choices have changed it
	times    map[int]int // how often each outcome has come, by its digest
	closest  outcome
	furthest int // how many runs that shared with the engine
	pulses   int // how many it took

	log     []entry        // the engine's, unless it was undone
	agreed  int            // the most entries of it that an outcome began with
	instead map[entry]bool // what came next in those; the zero entry for nothing
}

func newEvidence(got outcome) *evidence {
	if got.undone() {
		got.Log = nil
	}
	return &evidence{engine: got.facts(), times: map[int]int{}, furthest: -1, log: got.Log, instead: map[entry]bool{}}
}

// facts lists the failures, and for each cell its value, its runs, its reads and its part of the log.
func (o outcome) facts() []int {
	logs, order := make([]int, len(o.Values)), 0
	for _, e := range o.Log {
		if !o.undone() {
			logs[e.Cell], order = mix(mix(logs[e.Cell], e.Value), e.Detail), mix(order, e.Cell)
		}
	}
	bit := map[bool]int{true: 1}
	return slices.Concat([]int{bit[o.Failed], bit[o.AfterCommit], bit[o.Unsettled], order}, o.Values, o.Runs, o.Reads, logs)
}

func (e *evidence) add(want outcome, shared, pulses int) {
	facts := want.facts()
	if e.first == nil {
		e.first, e.open = facts, make([]bool, len(facts))
	}
	for i, fact := range facts {
		e.open[i] = e.open[i] || fact != e.first[i]
	}
	if e.times[digest(facts)]++; shared > e.furthest {
		e.closest, e.furthest, e.pulses = want, shared, pulses
	}
	n := sharedEntries(e.log, want.Log)
	if n > e.agreed {
		e.agreed, e.instead = n, map[entry]bool{}
	}
	if n == e.agreed {
		e.instead[append(slices.Clip(want.Log), entry{})[n]] = true
	}
}

// sharedEntries returns how many entries two logs begin with alike.
func sharedEntries(a, b []entry) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// verdict calls a failed search a disagreement unless it has every excuse: the
// transaction is long, new outcomes were still turning up, the engine is right in
// each fact that no choice has changed, and choices matter where the logs part.
func (e *evidence) verdict() verdict {
	exhausted := true
	for _, n := range e.times {
		exhausted = exhausted && n > 1
	}
	for i, fact := range e.first {
		if !e.open[i] && fact != e.engine[i] {
			return disagreed
		}
	}
	if exhausted || e.pulses <= shortPulses || e.agreed < len(e.log) && len(e.instead) == 1 {
		return disagreed
	}
	return gaveUp
}

func TestASearchGivesUpOnlyWithEveryExcuse(t *testing.T) {
	values := func(v ...int) outcome { return outcome{Values: v} }
	judge := func(got outcome, pulses int, tries ...outcome) verdict {
		e := newEvidence(got)
		for _, want := range tries {
			e.add(want, 0, pulses)
		}
		return e.verdict()
	}
	a, b, long := values(1, 1), values(1, 2), shortPulses+1
	require.Equal(t, gaveUp, judge(values(1, 3), long, a, a, b))
	require.Equal(t, disagreed, judge(values(1, 3), long, a), "no choice mattered")
	require.Equal(t, disagreed, judge(values(2, 2), long, a, a, b), "no choice mattered to the first cell")
	require.Equal(t, disagreed, judge(values(1, 3), long, a, a, b, b), "the outcomes were exhausted")
	require.Equal(t, disagreed, judge(values(1, 3), shortPulses, a, a, b), "the transaction was short")

	logged := func(first, second int) outcome {
		return outcome{Values: []int{0}, Log: []entry{{"run", 0, first, 0}, {"run", 0, second, 0}}}
	}
	a, b = logged(1, 1), logged(1, 2)
	require.Equal(t, gaveUp, judge(logged(1, 3), long, a, a, b))
	require.Equal(t, disagreed, judge(logged(2, 2), long, a, a, b), "no choice mattered to the first action")
}

// The engine's last outcome is falsified, in one fact at a time.
func TestAWrongResultIsADisagreement(t *testing.T) {
	for seed := range uint64(40) {
		g := newGenerator(seed)
		p := g.program(4)
		r, o := newRig(t, p.Cells), newOracle(p.Cells, thorough)
		for i, step := range p.Steps[:2] {
			got := r.play(step, fault{})
			if got.Unsettled || i == 0 && got.undone() {
				break
			}
			want := agreed
			if i == 1 {
				oneOf(g, got.Values, got.Runs, got.Reads)[g.below(2)]++
				want, o.rounds = disagreed, 20
			}
			v, _ := o.judge(turn{step: step, got: got, hints: r.hints, guide: r.begun})
			require.Equal(t, want, v, "seed %d, step %d", seed, i)
		}
	}
}
