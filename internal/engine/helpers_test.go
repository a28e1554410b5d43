package engine

// A number is the body of a cell that holds an int. Running it calls run, if it has one.
type number struct {
	cell       *Cell
	value, old int
	run        func()
}

func (n *number) Run() bool {
	if n.run != nil {
		n.run()
	}
	return false
}

func (*number) Forget()                 {}
func (n *number) Store() Store          { return n }
func (*number) Describe() (string, any) { return "number", nil }
func (n *number) Undo()                 { n.value = n.old }
func (n *number) Differs() bool         { return n.value != n.old }
func (n *number) Any() any              { return n.value }

func (n *number) Undoer() func() {
	old := n.old
	return func() { n.value = old }
}

// set changes the number as a pulse that is held would.
func (n *number) set(j *journal, value int) {
	if !n.cell.Saved() {
		n.old = n.value
	}
	n.value = value
	j.saveValue(n.cell)
	j.squash()
}

func newGraph() *Graph { return New(Config{MaxPulses: 9, MaxDepth: 9}, nil) }

func newNumber(s *Scope) *number {
	n := &number{cell: new(Cell)}
	n.cell.Init(s, n, 0)
	return n
}

// newReader returns a reader in s that is up to date with its sources, with no transaction.
func newReader(s *Scope, flags Flags, sources ...*Cell) *Reader {
	r := new(Reader)
	r.Init(s, &number{cell: &r.Cell}, flags)
	r.id, r.flags = s.graph.life.nextID(), r.flags&^staleness
	s.graph.life.attach(r)
	if highest := r.rewire(sources); !r.is(Action) {
		r.level = highest + 1
	}
	return r
}

func ids(readers []*Reader) (list []uint64) {
	for _, r := range readers {
		list = append(list, r.id)
	}
	return list
}

func sourcesOf(r *Reader) (list []*Cell) {
	for c := range r.Sources() {
		list = append(list, c)
	}
	return list
}

func readersOf(c *Cell) (list []uint64) {
	for r := range c.Readers() {
		list = append(list, r.id)
	}
	return list
}
