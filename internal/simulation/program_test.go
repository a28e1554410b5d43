package simulation

// Values are small, so that equal results and conflicts are common.
const (
	modulus   = 7
	maxPulses = 30
	maxLog    = 300 // observers whose batches multiply their own firings would not reach maxPulses in any useful time
	none      = -1  // in place of a cell or a result
)

type kind int

const (
	value kind = iota
	receiver
	inbox
	rule
	writable
	discrete
	constraint
	action
	observer
	scope
)

func (k kind) readable() bool   { return k <= discrete }
func (k kind) settable() bool   { return k.readable() && k != rule }
func (k kind) disposable() bool { return k >= rule }
func (k kind) runs() bool       { return k >= rule && k != scope }
func (k kind) reruns() bool     { return k.runs() && k != constraint && k != observer }
func (k kind) isEvent() bool    { return k == receiver || k == inbox || k == discrete }
func (k kind) acts() bool       { return k == action || k == observer }
func (k kind) waits() bool      { return k.acts() || k == constraint } // for the end of a batch

func (k kind) String() string {
	return [...]string{"value", "receiver", "inbox", "rule", "writable", "discrete", "constraint", "action", "observer", "scope"}[k]
}

// A program's first step creates its cells, but for the children. Each step is one transaction.
type program struct {
	Cells []spec
	Steps []op
}

// A spec describes one cell or scope. They are known by their index in the program.
type spec struct {
	Kind           kind
	Expr           *expr
	Lazy, Optional bool
	Parallel       bool // made by NewParallelRule
	Accumulates    bool // adds its previous value to Expr
	Repeats, Polls bool // calls Repeat if the result is 6; calls Poll
	Effects        []effect
	FailsAt        int // panics, or as a constraint objects, at this result
	Fallback       int // is given to OnCycle
	Child          int // creates this cell in its run scope
	Owner          int // the cell whose child this is
	In             int // the scope that it is created in
}

// shown reports whether the value of the cell is part of an outcome.
func (s *spec) shown() bool { return s.Kind.readable() && s.Owner == none }

// An effect is a call that a cell makes at some of its results.
type effect struct {
	At uint8 // a bit for each result
	Op op
}

// An op is one call of the API. One on a cell that does not exist yet does nothing.
type op struct {
	Call    string
	Cell, N int  // N is what is written; a cell adds its result to that
	Ops     []op // the function of an "update" or a "batch"
	Ignored bool // the caller goes on if this fails
}

func (o op) reads() bool { return o.Call == "get" || o.Call == "peek" }

func (o op) has(call string) bool {
	for _, inner := range o.Ops {
		if inner.has(call) {
			return true
		}
	}
	return o.Call == call
}

// An expr gets or peeks at cell N, is the number N, adds A and B, halves A, picks one of them,
// or disposes cell N and then is A.
type expr struct {
	Op   string
	N    int
	If   *expr
	A, B *expr
}

func (e *expr) has(op string) bool {
	return e != nil && (e.Op == op || e.If.has(op) || e.A.has(op) || e.B.has(op))
}

// eval returns the result, and adds what it reads to a digest.
func (e *expr) eval(m machine, reads *int) int {
	switch e.Op {
	case "get", "peek":
		v := read(m, e.Op, e.N)
		*reads = mix(mix(*reads, e.N), v)
		return v % modulus
	case "add":
		return (e.A.eval(m, reads) + e.B.eval(m, reads)) % modulus
	case "dispose":
		_ = m.do(op{Call: "dispose", Cell: e.N}, 0)
		return e.A.eval(m, reads)
	case "half":
		return e.A.eval(m, reads) / 2
	case "if":
		if e.If.eval(m, reads)%2 == 1 {
			return e.A.eval(m, reads)
		}
		return e.B.eval(m, reads)
	}
	return e.N
}

// mix adds v to a digest. The result is never 0.
func mix(digest, v int) int { return (digest*101+v)%1_000_003 + 1 }

// digest stands for a list, such as the events in an inbox. It is 0 only for an empty one.
func digest(list []int) (d int) {
	for _, v := range list {
		d = mix(d, v)
	}
	return d
}

// A machine is what a cell's function runs on: the engine, or the model.
type machine interface {
	get(cell int) int
	peek(cell int) int
	do(o op, plus int) error
}

// read makes the call "get" or "peek".
func read(m machine, call string, cell int) int {
	if call == "peek" {
		return m.peek(cell)
	}
	return m.get(cell)
}

// evaluate begins the function of a rule, a constraint or an action. It returns
// the result, and a digest of what it read.
func (s *spec) evaluate(m machine, prev int) (result, reads int) {
	if result = s.Expr.eval(m, &reads); s.Accumulates {
		result = (result + prev) % modulus
	}
	return result, reads
}

// react is the rest of that function, and the whole of an observer's. It stops at a call that returns an error.
func (s *spec) react(m machine, self, result int) error {
	if s.Child != none {
		_ = m.do(op{Call: "create", Cell: s.Child}, 0)
	}
	for _, e := range s.Effects {
		if e.At>>result&1 == 1 {
			if err := doAll(m, []op{e.Op}, result); err != nil {
				return err
			}
		}
	}
	if s.Repeats && result == 6 {
		_ = m.do(op{Call: "repeat", Cell: self}, 0)
	}
	if s.Polls {
		_ = m.do(op{Call: "poll", Cell: self}, 0)
	}
	if result == s.FailsAt {
		return m.do(op{Call: "fail", Cell: self}, 0)
	}
	return nil
}

func doAll(m machine, ops []op, plus int) error {
	for _, o := range ops {
		if err := m.do(o, plus); err != nil && !o.Ignored {
			return err
		}
	}
	return nil
}

// An outcome is all that can be seen of a step.
type outcome struct {
	Failed, AfterCommit, Unsettled bool
	Log                            []entry
	Runs, Reads                    []int // by rule, for the runs that were not undone
	Values                         []int // by cell, without running any
}

// An entry records a Get or Peek by a step or an effect, or the start of an action's effects.
type entry struct {
	What        string
	Cell, Value int
	Detail      int // a digest of what an action read; the old value for an observer, or none for its first
}

func (o outcome) undone() bool { return o.Failed && !o.AfterCommit }
