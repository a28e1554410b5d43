package engine

// A cell in a run scope must not run in the pulse that replaces it (L3 in docs/semantics.md). Say that an action made a
// rule for the last index of a list, and the list has shrunk. So before such a cell is pulled, its owners are.

// justMade reports whether r is new, and its owner has run in this pulse. That settled the owners further out.
func (s *scheduler) justMade(r *Reader) bool {
	owner := r.Scope().Owner()
	return r.Is(fresh) && owner != nil && owner.Stamp() == s.stamp && !owner.Is(Writable) && !s.revisits.any()
}

// canPassOver reports whether a rule whose owner is due can do without its turn. A new one
// has no value to keep. In a batch the owner may yet be spared, and a head must miss no change.
func (s *scheduler) canPassOver(r *Reader) bool {
	return !r.Is(fresh) && (r.Is(disposed) || !r.Is(headRule) || !s.batching())
}

// settleOwners settles the readers in whose run scopes r lives, so that r never runs on
// what one of them is about to leave behind. It reports whether this pulse disposes r.
func (s *scheduler) settleOwners(r *Reader) bool {
	owner := r.Scope().Owner()
	if owner == nil || owner == s.agenda.Running() && s.batching() {
		return false
	}
	s.steps++
	if !owner.Is(onStack) {
		if s.settleOwners(owner) {
			return true
		}
		if s.unsettled(&owner.Cell) && !s.spares(owner) {
			s.walk(owner, true)
		}
	}
	return r.Is(disposed) || owner.Is(s.deferred) && owner.Is(dirty)
}

// spares reports whether an owner is a head that will dispose nothing, as its fixed sources have not changed.
func (s *scheduler) spares(owner *Reader) bool {
	if !owner.Is(headRule) {
		return false
	}
	for source := range asHead(owner).fixed {
		if !owner.Is(dirty) && s.unsettled(source) {
			s.walk(source.AsReader(), true)
		}
	}
	return !owner.Is(dirty)
}
