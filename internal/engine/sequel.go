package engine

// A Sequel is work that must follow the pulses of the writes that are being staged,
// and commit with them. Loading JSON needs that: a key's component can be set only
// once the key has settled. A job that has any ends as a batch.
type Sequel interface {
	// Step runs as an Update whenever the writes have settled, until
	// a round comes in which no step writes or adds a sequel.
	Step() error
	// End follows that round, and does not write. Constraints judge after it.
	End() error
}

type sequels struct {
	steps []Sequel
	pins  []func()
}

// Then adds a sequel that belongs to c. It fails where a write would. The caller holds the graph.
func (g *Graph) Then(c *Cell, s Sequel) error {
	if writer, refused := g.readOnly(); refused {
		return g.config.Errors.ReadOnly(c.Blame(), writer)
	}
	q := &g.tx.sequels
	n := len(q.steps)
	q.steps = append(q.steps, s)
	g.OnUndo(func() { truncate(&q.steps, min(n, len(q.steps))) })
	return nil
}

// Pin has write made along with each later round of sequels that writes. So a writable
// rule that has been set keeps its value, though such a round changes its sources.
func (g *Graph) Pin(write func()) { g.tx.sequels.pins = append(g.tx.sequels.pins, write) }

// endStaging follows the function of a job. If there are sequels it runs them, as a batch, and reports that.
func (g *Graph) endStaging() (batched bool) {
	q := &g.tx.sequels
	if batched = len(q.steps) > 0 && g.job.failure == nil; batched {
		outer := g.job.phase
		g.job.phase = proposing
		_ = g.runBatch(func() error { return nil }) // its failure is the job's
		g.job.phase = outer
	}
	q.pins = nil
	return batched
}

// stageSequels is for a batch whose writes have settled. It stages the next round.
func (g *Graph) stageSequels() {
	q := &g.tx.sequels
	steps, pins, writes := q.steps, q.pins, g.journal.writes
	each := func(call func(Sequel) error) {
		for _, s := range steps {
			g.job.reject(call(s))
			g.job.check()
		}
	}
	g.job.phase = updating
	each(Sequel.Step)
	if g.journal.writes != writes {
		for _, pin := range pins {
			pin()
		}
		g.job.check()
	} else if len(q.steps) == len(steps) {
		q.steps = nil
		each(Sequel.End)
	}
}
