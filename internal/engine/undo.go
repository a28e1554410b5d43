package engine

// This file says what each entry of the journal means when it is undone, and when it is made final.

// OnUndo has fn called if the work in progress is undone. The caller holds the graph.
func (g *Graph) OnUndo(fn func()) {
	if g.sched.pulse != noPulse {
		g.journal.onUndo(fn)
	} else {
		g.journal.log(entry{op: opUndo, subject: fn})
	}
}

// rollBack undoes all that has happened since a savepoint. No pulse is open.
func (g *Graph) rollBack(to int) {
	j := &g.journal
	j.restoreCells()
	for len(j.entries) > to {
		e := pop(&j.entries)
		switch c := e.cell; e.op {
		case opWrite:
			c.flags &^= staged | assigned
			c.body.(WritableBody).Unstage()
		case opCreate:
			if c.is(fresh) { // or it ran in a pulse that has committed
				g.revoke(c.asReader().dispose)
			}
		case opActivate:
			if c.is(fresh) {
				c.flags |= Dormant
			}
		case opDispose:
			if c.Scope().closed { // for good, since
				g.detach(c.asReader())
			} else {
				c.flags &^= disposed
			}
		case opOpen:
			g.revoke(e.subject.(*Scope).dispose)
		case opClose:
			if s := e.subject.(*Scope); s.orphaned() {
				g.life.close(s)
			} else {
				s.reopen()
			}
		case opOnDispose:
			g.life.revokeCleanup(e.subject.(*Scope), int(e.n))
		case opExtend:
			e.subject.(*Log).Owner.Rewind(int(e.n))
		case opAwait:
			truncate(&c.asReader().asHead().due, 0)
		case opSignal:
			c.level = c.asReader().first.source.level + 1
		case opSeal:
			e.subject.(*seal).restore()
		case opBatch:
			g.plan = plan{}
			g.agenda.cancel(0)
		case opRestage, opRestore, opUndo:
			e.subject.(func())()
		}
	}
	j.base, j.next = min(j.base, to), min(j.next, to)
}

// revoke disposes for good what undone work had made.
func (g *Graph) revoke(dispose func(*journal)) {
	mark, from := len(g.journal.entries), len(g.life.cleanups)
	dispose(&g.journal)
	g.finalize(mark, 0)
	for i := from; i < len(g.life.cleanups); i++ {
		g.life.cleanups[i].revoked = true
	}
}

// finalize makes the entries from mark on final, and drops them. Those of the
// ops in keep wait for the next pulse instead, unless they have had one.
func (g *Graph) finalize(mark int, keep op) {
	j, n := &g.journal, mark
	for i := mark; i < len(j.entries); i++ {
		e := &j.entries[i]
		if e.op&keep != 0 && i >= j.next && (e.op != opCreate || e.cell.is(fresh)) {
			j.entries[n] = *e
			n++
			continue
		}
		switch c := e.cell; e.op {
		case opWrite, opFire, opRepeat, opPoll:
			g.retire(e)
		case opCreate, opActivate:
			if r := e.starts(); r != nil {
				g.agenda.wake(r, dirty)
			}
		case opDispose:
			g.detach(c.asReader())
		case opReset:
			c.releaseReaders()
		case opOpen:
			e.subject.(*Scope).tentative = false
		case opClose:
			g.life.close(e.subject.(*Scope))
		}
	}
	truncate(&j.entries, n)
	j.next = min(j.next, mark)
}

// retire sees to one of the opsOfAPulse, whose pulse has ended.
func (g *Graph) retire(e *entry) {
	switch c := e.cell; e.op {
	case opWrite:
		c.flags &^= staged | assigned
		if c.is(reader) {
			c.body.(WritableBody).Unstage() // if it was disposed, it is still there
			g.sched.rearm(c.asReader())
		}
	case opFire:
		g.plan.resets = append(g.plan.resets, firing{c, g.history.clock})
	case opRepeat:
		g.plan.repeats = append(g.plan.repeats, c.asReader())
	case opPoll:
		g.plan.poll(c.asReader())
	}
}
