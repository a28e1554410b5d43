package simulation

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	firstSeed    = flag.Uint64("seed", 1, "the seed of the first program, which the others count up from; 0 for a random one")
	transactions = flag.Int("transactions", 40_000, "how many transactions to compare with the model")
	programs     = flag.Int("programs", 300, "how many programs each test against a twin runs")
	maxFailures  = flag.Int("failures", 3, "how many failing programs end a test")
)

func TestMain(m *testing.M) {
	if flag.Parse(); *firstSeed == 0 {
		*firstSeed = rand.Uint64N(1e15) + 1
	}
	if testing.Short() {
		*transactions, *programs = max(*transactions/5, 1), max(*programs/4, 1)
	}
	debug.SetGCPercent(1000) // nearly all is garbage
	os.Exit(m.Run())
}

// A trial collects what goes wrong with one program.
type trial struct {
	seed     uint64
	rounds   int // of each search
	problems []string
	giveUps  []string
	seen     sights
}

func (t *trial) Errorf(format string, args ...any) {
	t.problems = append(t.problems, fmt.Sprintf(format, args...))
}

func (t *trial) FailNow() { panic(t) }

// A property is a test of one program.
type property func(t *trial, p program)

func (check property) try(p program, seed uint64, rounds int) (t *trial) {
	t = &trial{seed: seed, rounds: rounds}
	defer func() {
		if v := recover(); v != nil && v != any(t) {
			t.Errorf("panic: %v\n%s", v, debug.Stack())
		}
	}()
	check(t, p)
	return t
}

// explain shrinks a program that has failed, and says what is wrong with it.
func (check property) explain(p program, failed *trial) string {
	for _, rounds := range []int{4, 21} { // a hasty search may take a sound program for a failing one
		small := shrink(p, func(q program) bool { return len(check.try(q, failed.seed, rounds).problems) > 0 })
		if t := check.try(small, failed.seed, thorough); len(t.problems) > 0 {
			p, failed = small, t
			break
		}
	}
	return fmt.Sprintf("%s\n%v", failed.problems[0], p)
}

// A tally counts programs.
type tally struct{ programs, failed, gaveUp int }

// forPrograms tests one program for each seed, for as long as more are wanted.
// It calls count, unless that is nil, after each and before any shrinking.
func forPrograms(t *testing.T, steps int, more func(tally) bool, count func(), check property) (n tally) {
	t.Helper()
	for seed := *firstSeed; more(n) && n.failed < *maxFailures; seed++ {
		p := newGenerator(seed).program(steps)
		result := check.try(p, seed, thorough)
		if n.programs++; count != nil {
			count()
		}
		again := fmt.Sprintf("go test ./internal/simulation -v -run '^%s$' -seed %d -programs 1 -transactions 1", t.Name(), seed)
		if len(result.giveUps) > 0 {
			n.gaveUp++
			t.Logf("the search gave up: %s\n%s", again, strings.Join(result.giveUps, "\n"))
		}
		if len(result.problems) > 0 {
			n.failed++
			t.Errorf("%s\n%s", again, check.explain(p, result))
		}
	}
	return n
}

// forTwins is forPrograms for the tests that compare the engine with itself.
func forTwins(t *testing.T, steps int, check property) {
	t.Helper()
	n := forPrograms(t, steps, func(n tally) bool { return n.programs < *programs }, nil, check)
	t.Logf("%d programs from seed %d: %d failed, %d searches gave up", n.programs, *firstSeed, n.failed, n.gaveUp)
}

// agree plays the steps on the engine and on the model, with a fault in one of them.
func agree(t *trial, p program, faultyStep int, f fault) (outcomes []outcome) {
	r, o := newRig(t, p.Cells), newOracle(p.Cells, t.rounds)
	for i, step := range p.Steps {
		next := turn{step: step}
		if i == faultyStep {
			next.fault = f
		}
		next.got = r.play(step, next.fault)
		next.hints, next.guide, outcomes = r.hints, r.begun, append(outcomes, next.got)
		if v, closest := o.judge(next); v != agreed {
			text := fmt.Sprintf("step %d%s", i, contrast(next.got, closest))
			for _, err := range r.errs {
				text += fmt.Sprintf("\nthe engine said: %.200v", err)
			}
			if faultyStep != none {
				text += fmt.Sprintf("\nwith the fault %+v in step %d", f, faultyStep)
			}
			if v == disagreed {
				t.Errorf("disagreement in %s", text)
			} else {
				t.giveUps = append(t.giveUps, text)
			}
			break
		}
		t.seen.add(o.model.seen, next.got)
		if next.got.Unsettled || i == 0 && next.got.undone() {
			break
		}
	}
	r.close()
	return outcomes
}

func TestEngineAgreesWithTheModel(t *testing.T) {
	var total, undone, late, runaways int
	var outcomes []outcome
	count := func() {
		for _, out := range outcomes {
			switch total++; {
			case out.Unsettled:
				runaways++
			case out.undone():
				undone++
			case out.Failed:
				late++
			}
			if total%1_000_000 == 0 {
				t.Logf("%d transactions so far", total)
			}
		}
	}
	start := time.Now()
	n := forPrograms(t, 40, func(tally) bool { return total < *transactions }, count,
		func(t *trial, p program) { outcomes = agree(t, p, none, fault{}) })
	t.Logf("%d transactions in %d programs from seed %d, %.0f a second: %d undone, %d failed after the commit, %d runaways",
		total, n.programs, *firstSeed, float64(total)/time.Since(start).Seconds(), undone, late, runaways)
	t.Logf("%d disagreements, %d searches gave up", n.failed, n.gaveUp)

	assert.LessOrEqual(t, n.gaveUp, total/500_000, "searches must seldom give up")
	if total >= 10_000 {
		require.Positive(t, min(undone, late, total/2-undone-late), "the programs must mix success and both kinds of failure")
	}
}

func FuzzEngineAgreesWithTheModel(f *testing.F) {
	for seed := range byte(4) {
		script := make([]byte, 1<<10)
		_, _ = rand.NewChaCha8([32]byte{seed}).Read(script)
		f.Add(script)
	}
	check := property(func(t *trial, p program) { agree(t, p, none, fault{}) })
	f.Fuzz(func(t *testing.T, script []byte) {
		g := newGenerator(1)
		g.script = script
		p := g.program(10)
		if result := check.try(p, 1, thorough); len(result.problems) > 0 {
			t.Fatal(check.explain(p, result))
		}
	})
}
