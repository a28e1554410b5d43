package node

// A Body is the typed half of a cell: its value, and the user's function.
// Embed [NoValue] in one that has no value.
type Body interface {
	// Run computes a reader, or does what Apply does for any other cell.
	// It reports whether the value has changed. See [Holder] for what it must keep.
	Run() bool
	// Forget drops any value kept for undoing, so that it can be collected.
	Forget()
	// Holder returns the cell's value, or nil if it is of a kind with none.
	Holder() Holder
	// Describe returns the cell's kind and the user's function, if it has one.
	// It must be safe without holding the graph.
	Describe() (kind string, fn any)
}

// A Holder holds a cell's value and an old one. At each change the value becomes
// the old one, unless [Cell.Saved] says that an older one is being kept.
type Holder interface {
	// Undo puts back the old value.
	Undo()
	// Undoer returns a function that does what Undo would do now.
	Undoer() func()
	// Differs reports whether the value counts as changed from the old one.
	Differs() bool
	// Any returns the value.
	Any() any
}

// A WritableBody is the body of a cell that can be set.
type WritableBody interface {
	// Apply applies the staged write, and reports whether the value has changed.
	Apply() bool
	// Unstage drops the staged write.
	Unstage()
	// Restager returns a function that stages what is staged now: in this body again, or in another of its type.
	Restager() func(to Body)
}

// An EventBody is the body of a cell that fires.
type EventBody interface {
	// Reset changes a fired cell to its rest value.
	Reset()
	// Record adds the firing to the cell's log, with the graph's clock.
	Record(clock uint64)
}

// A PartBody names its cell after a structure, as a [Role] does, and takes no memory for it.
type PartBody interface {
	// Whole returns the cell that this one is a part of, and which part, or nil.
	Whole() (whole *Cell, key any)
}

// A SignalBody is what a structure makes of a signal.
type SignalBody interface {
	Body
	// Drop says that the last reader has gone. The structure must forget the signal.
	Drop()
}

// NoValue has the methods that a [Body] without a value needs only for form.
type NoValue struct{}

// Forget does nothing.
func (NoValue) Forget() {}

// Holder returns nil.
func (NoValue) Holder() Holder { return nil }

// Saved reports whether the old value of c is that of the last savepoint, and so must stay.
func (c *Cell) Saved() bool { return c.Is(Saved) }

// Discarded reports whether the running rule must throw its result away.
func (c *Cell) Discarded() bool { return c.Is(Discard) }

// HasOwnEquality reports whether c has the [OwnEquality] flag.
func (c *Cell) HasOwnEquality() bool { return c.Is(OwnEquality) }

// Value returns the value that c holds, running nothing, or nil if it is of a
// kind with none. The caller holds the graph.
func (c *Cell) Value() any {
	if s := c.body.Holder(); s != nil {
		return s.Any()
	}
	return nil
}
