package engine

import "github.com/cells/cells/internal/engine/list"

// A rule that is found unchanged inside an allowed loop may have looked at a member that has yet
// to run. So its turn is not over: it is provisional until the loop has been gone round, and
// if it goes stale before the pulse ends, it is visited again.

// revisits has those rules, for the open pulse.
type revisits struct {
	provisional map[*Reader]bool // the ones that are so now; nil if there is none
	rules       []*Reader        // all that have been, in order
	listed      map[*Reader]bool // rules, as a set
	doubted     map[*Reader]bool // the ones that were in doubt when they became so

	// passed has the lazy rules whose turn was over when a source went stale. They must hear of its next change.
	passed []*Reader
}

func (v *revisits) any() bool { return len(v.rules) > 0 }

// add makes r provisional.
func (v *revisits) add(r *Reader, doubted bool) {
	list.Add(&v.provisional, r)
	if doubted {
		list.Add(&v.doubted, r)
	}
	if !v.listed[r] {
		list.Add(&v.listed, r)
		v.rules = append(v.rules, r)
	}
}

// reopen follows a change that the provisional rules may depend on.
func (v *revisits) reopen() {
	for r := range v.provisional {
		r.SetStamp(0)
	}
	v.provisional = nil
}

func (v *revisits) drop() {
	list.Truncate(&v.rules, 0)
	v.listed, v.doubted, v.passed = nil, nil, nil
}

// revisit runs the lazy members of loops that went stale after they were read.
// Their readers have had their turn, and would not ask again.
func (s *scheduler) revisit() {
	v := &s.revisits
	for again := true; again; {
		again = false
		for _, r := range v.rules {
			if r.Is(stale) && !r.Is(disposed) {
				s.pull(r)
				s.propagate(nil)
				again = true
			}
		}
	}
	for _, r := range v.passed {
		s.rearm(r)
	}
	v.drop()
}
