package engine

// sequels are steps that must follow the pulses of the writes that are being
// staged, and commit with them. Loading JSON needs that: a key's component can
// be set only once the key has settled. A job that has any ends as a batch.
type sequels struct {
	steps []func() error
	pins  []func()
}

// Then has step run as an Update of its own, once the staged writes have settled and
// before constraints judge them. The caller holds the graph, and has just written.
func (g *Graph) Then(step func() error) {
	q := &g.tx.sequels
	n := len(q.steps)
	q.steps = append(q.steps, step)
	g.OnUndo(func() { truncate(&q.steps, min(n, len(q.steps))) })
}

// Pin has write made again along with each later step that writes. So a writable
// rule that has been set keeps its value, though such a step changes its sources.
func (g *Graph) Pin(write func()) { g.tx.sequels.pins = append(g.tx.sequels.pins, write) }

// Writes counts the calls that have written. The caller holds the graph.
func (g *Graph) Writes() uint64 { return uint64(g.journal.writes) }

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

// stageSequels is for a batch whose writes have settled. It stages the next steps.
func (g *Graph) stageSequels() {
	q, writes := &g.tx.sequels, g.journal.writes
	steps := q.steps
	q.steps, g.job.phase = nil, updating
	pins := q.pins
	for _, step := range steps {
		g.job.reject(step())
		g.job.check()
	}
	for i := 0; i < len(pins) && g.journal.writes != writes; i++ {
		pins[i]()
	}
	g.job.check()
}
