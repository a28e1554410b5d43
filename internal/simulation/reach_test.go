package simulation

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// A sight is something rare that the programs are meant to reach.
type sight int

const (
	stalePeekInRule sight = iota
	stalePeekInConstraint
	stalePeekInAction
	stalePeekOutside
	fallbackTaken
	lazyFallbackTaken
	recovery
	lazyRecovery
	memberDisposed
	loopRefused
	sightCount
)

func (s sight) String() string {
	return [...]string{
		"peeks of a stale cell in a rule", "in a constraint", "in an action", "from outside",
		"fallbacks taken", "by a lazy rule", "recoveries", "of a lazy rule", "members disposed", "loops with too few fallbacks",
	}[s]
}

// sights counts each. The model does the counting, in the runs that gave what the engine gave.
type sights [sightCount]int

// add takes in a step. One that failed counts only for a refusal, as the rest may have been undone.
func (s *sights) add(step sights, out outcome) {
	for i, n := range step {
		if !out.Failed || sight(i) == loopRefused {
			s[i] += n
		}
	}
}

func (m *model) sawPeek(i int) {
	switch {
	case !m.isStale(i):
	case len(m.path) > 0 && m.specs[m.reader].Kind == constraint:
		m.seen[stalePeekInConstraint]++
	case len(m.path) > 0:
		m.seen[stalePeekInRule]++
	case m.acting:
		m.seen[stalePeekInAction]++
	default:
		m.seen[stalePeekOutside]++
	}
}

func (m *model) sawFallback(i int) {
	if !m.cells[i].fallen {
		m.sawRule(i, fallbackTaken, lazyFallbackTaken)
	}
}

func (m *model) sawRecovery(i int) {
	if m.cells[i].fallen {
		m.sawRule(i, recovery, lazyRecovery)
	}
}

func (m *model) sawRule(i int, always, ifLazy sight) {
	m.seen[always]++
	if m.specs[i].Lazy {
		m.seen[ifLazy]++
	}
}

func (m *model) sawDisposedMember() { m.seen[memberDisposed]++ }

func (m *model) sawRefusal(loop []int) {
	if slices.ContainsFunc(loop, func(i int) bool { return m.specs[i].Fallback != none }) {
		m.seen[loopRefused]++
	}
}

// These are the first programs of a default run, whatever -seed says.
func TestTheProgramsReachPeeksAndFallbacks(t *testing.T) {
	var total sights
	check := property(func(t *trial, p program) { agree(t, p, none, fault{}) })
	for seed := uint64(1); seed <= 600; seed++ {
		total.add(check.try(newGenerator(seed).program(40), seed, 4).seen, outcome{})
	}
	for i, n := range total {
		t.Logf("%d %v", n, sight(i))
		assert.GreaterOrEqual(t, n, 5, "%v", sight(i))
	}
}
