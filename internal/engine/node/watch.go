package node

import "github.com/cells/cells/internal/engine/list"

// A watch tells a function whether its cell has any reader.
type watch struct {
	fn        func(read bool)
	told, was bool // fn has been called, and with what
}

// Watch has fn told whether c has a reader, at the next TellWatches and again whenever that has changed.
// If fn is nil, c is a signal, which is to be dropped once it has none.
func (c *Cell) Watch(fn func(read bool)) {
	if fn != nil {
		c.edit(func(a *about) { a.watch = &watch{fn: fn} })
	}
	c.flags |= Watched
	c.notice()
}

// notice follows a cell's gain of its first reader, or loss of its last.
func (c *Cell) notice() {
	if c.Is(Watched) {
		c.flags &^= Watched // until the notice has been seen to
		c.tree.notices = append(c.tree.notices, c)
	}
}

// Notices returns how many cells wait for TellWatches.
func (t *Tree) Notices() int { return len(t.notices) }

// TellWatches makes clean-ups of the calls that are due, and drops the signals that have no
// reader. As it waits for the end of the pulse, a reader that takes over from another causes neither.
func (t *Tree) TellWatches() {
	for _, c := range t.notices {
		c.flags |= Watched
		switch w := c.about.Load().watch; {
		case w != nil:
			t.AddCleanups(Cleanup{Scope: c.Scope(), Fn: func() { w.tell(c) }})
		case c.readers == nil:
			c.AsReader().first.unlink()
			c.body.(SignalBody).Drop()
		}
	}
	list.Truncate(&t.notices, 0)
}

func (w *watch) tell(c *Cell) {
	read := c.readers != nil
	if w.told && w.was != read || !w.told && !c.Is(Disposed) {
		w.told, w.was = true, read
		w.fn(read)
	}
}
