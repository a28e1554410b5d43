package engine

// A watch tells a function whether its cell has any reader.
type watch struct {
	fn        func(read bool)
	told, was bool // fn has been called, and with what
}

// Watch has fn told whether c has a reader: when the actions of this pulse have
// run, and again whenever that has changed.
func (c *Cell) Watch(fn func(read bool)) {
	c.graph.Do(func() error {
		c.edit(func(a *about) { a.watch = &watch{fn: fn} })
		c.flags |= watched
		c.notice()
		return nil
	})
}

// notice follows a cell's gain of its first reader, or loss of its last.
func (c *Cell) notice() {
	if c.is(watched) {
		c.flags &^= watched // until the notice has been seen to
		c.graph.life.notices = append(c.graph.life.notices, c)
	}
}

// tellWatches makes clean-ups of the calls that are due, and drops the signals that have no
// reader. As it waits for the end of the pulse, a reader that takes over from another causes neither.
func (l *lifetimes) tellWatches() {
	for _, c := range l.notices {
		c.flags |= watched
		w := c.about.Load().watch
		if w == nil {
			c.asReader().asSignal().dropIfUnread()
			continue
		}
		l.cleanups = append(l.cleanups, cleanup{scope: c.Scope(), fn: func() {
			read := c.readers != nil
			if w.told && w.was != read || !w.told && !c.is(disposed) {
				w.told, w.was = true, read
				w.fn(read)
			}
		}})
	}
	truncate(&l.notices, 0)
}
