package core

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
)

// FlatMap returns a view of the entries that fn yields for the entries of source. The values
// for one key are combined in turn. If combine is nil, the first wins.
func FlatMap(
	s cells.Scope, r Role, source *View, t Types, fn func(key, value Box, yield func(key, value Box)), combine func(a, b Box) Box,
) *View {
	f := &flattener{source: source, fn: fn}
	f.yield, f.undo.put = f.collect, f.store
	f.trees = treesOf(source, func(a, _ Box) Box { return a })
	if combine != nil {
		f.trees.Combine = func(a, b Box) (total Box) {
			f.out.graph.Untracked(func() { total = combine(a, b) })
			return total
		}
	}
	f.out.setTypes(t)
	f.out.ordering = appeared
	construct(s, func() {
		f.out.start(s, r, f, source)
		f.parts.init(f.out.hub, f.run, source.nameAt)
	})
	return &f.out
}

type flattener struct {
	source   *View
	fn       func(key, value Box, yield func(key, value Box))
	out      View
	parts    runner[slot]
	trees    trees
	arrivals uint64

	yield   func(key, value Box) // collect
	yielded []pair               // by the running part

	yields column[[]pair] // by slot in the source
	claims box.Map[*tree] // the values for each key, by the turns of the entries that yielded them
	undo   undoLog[Box, *tree]
	moot   memo[pair] // the keys whose claims have changed, each with its total before that
}

func (f *flattener) update() {
	defer f.parts.end()
	if f.out.filling {
		for _, i := range f.source.slots() {
			f.parts.start(i)
		}
	} else {
		f.takeChanges()
	}
	f.out.hub.head.Await()

	var done box.Map[bool]
	for _, moot := range f.moot.all(f.out.graph) {
		key := f.out.keys.Ask(moot.key)
		if !done.Get(key) {
			done.Set(key, true)
			f.settle(moot.key, moot.value)
		}
	}
	f.moot.Expire()
}

// settle gives the view the total of a key, if that is not what it was.
func (f *flattener) settle(key, was Box) {
	switch total := f.total(key); total {
	case was:
	case nil:
		f.out.remove(f.out.find(key))
	default:
		i, pos := f.out.slotFor(key, &f.arrivals)
		f.out.put(i, total, pos)
	}
}

// takeChanges withdraws every claim before it makes any, as two entries may have swapped positions.
func (f *flattener) takeChanges() {
	changes := f.source.changes()
	for n := range changes {
		c := &changes[n]
		f.withdraw(c.slot, turn{c.key, c.was.order})
		if c.revalued {
			f.parts.stop(c.slot)
			f.yields.set(f.out.graph, c.slot, nil)
		}
	}
	for n := range changes {
		if c := &changes[n]; c.revalued && c.now.present() {
			f.parts.start(c.slot)
		} else {
			f.claim(c.slot, turn{c.key, c.now.order})
		}
	}
}

func (f *flattener) sourceRenumbered(r renumbering) {
	f.yields.renumber(r)
	f.parts.renumber(r.slot)
}

func (f *flattener) run(i slot) bool {
	r := &f.source.rows[i]
	f.yielded = nil
	f.fn(r.key, r.value, f.yield)
	at := turn{r.key, r.order}
	f.withdraw(i, at)
	f.yields.set(f.out.graph, i, f.yielded)
	f.yielded = nil
	f.claim(i, at)
	return true
}

func (f *flattener) collect(key, value Box) {
	if f.out.accepts(key) {
		f.yielded = append(f.yielded, pair{key, value})
	}
}

func (f *flattener) claim(i slot, at turn) {
	for _, y := range f.yields.get(i) {
		claims := f.claims.Get(f.out.keys.Ask(y.key))
		if _, twice := f.trees.Get(claims, at); !twice {
			f.revise(y.key, claims, f.trees.Put(claims, at, y.value))
		}
	}
}

func (f *flattener) withdraw(i slot, at turn) {
	for _, y := range f.yields.get(i) {
		claims := f.claims.Get(f.out.keys.Ask(y.key))
		if _, claimed := f.trees.Get(claims, at); claimed {
			f.revise(y.key, claims, f.trees.Remove(claims, at))
		}
	}
}

func (f *flattener) revise(key Box, was, now *tree) {
	f.out.hub.head.Count(1)
	f.moot.add(f.out.graph, pair{key, totalOf(was)})
	f.undo.change(f.out.graph, key, was, now)
}

func (f *flattener) store(key Box, claims *tree) {
	if claims == nil {
		f.claims.Delete(f.out.keys.Ask(key))
	} else {
		f.claims.Set(f.out.keys.Ask(key), claims)
	}
}

func (f *flattener) total(key Box) Box { return totalOf(f.claims.Get(f.out.keys.Ask(key))) }

// totalOf returns nil for the empty tree.
func totalOf(t *tree) Box {
	if t == nil {
		return nil
	}
	return t.Total()
}
