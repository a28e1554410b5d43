package collections

import (
	"iter"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// FlatMap returns a view of all the entries that fn yields for the entries of m. It
// runs fn, and the loop over its result, as [MapValues] runs its function. A nil
// result yields nothing.
//
// Where a key is yielded twice the first wins, and the next takes over when that one
// goes. First means in the order of m, or of its keys if it has no order of its own.
// The result has none: see the package's doc.
func FlatMap[K, J comparable, V, W any](s cells.Scope, m Source[K, V], fn func(K, V) iter.Seq2[J, W]) *View[J, W] {
	f := &flattener[K, J, V, W]{source: viewOf(m, "FlatMap"), fn: fn}
	f.trees.turns, f.out.ordering = turnsOf(f.source), appeared
	construct(s, func() {
		f.out.start(s, role{"FlatMap", fn}, f.update, f.source.feed(access.Graph(s)))
		f.parts.init(f.out.hub, f.run, func(i slot) any { return printable(f.source.rows[i].key) })
	})
	return &f.out
}

type flattener[K, J comparable, V, W any] struct {
	source   *View[K, V]
	fn       func(K, V) iter.Seq2[J, W]
	out      View[J, W]
	parts    runner[slot]
	trees    trees[K, *W]
	arrivals uint64

	yields column[[]pair[J, *W]]   // by slot in the source
	claims ledger[J, *tree[K, *W]] // the values for each key, by the turns of the entries that yielded them
	moot   memo[pair[J, *W]]       // the keys whose claims have changed, each with its winner before that
}

func (f *flattener[K, J, V, W]) update() {
	defer f.parts.end()
	if f.out.filling {
		for _, i := range f.source.slots() {
			f.parts.start(i)
		}
	} else {
		f.takeChanges()
	}
	f.out.hub.head.Await()

	done := make(map[J]bool)
	for _, moot := range f.moot.all(f.out.graph) {
		key, winner := moot.key, f.winner(moot.key)
		switch {
		case done[key] || winner == moot.value:
		case winner == nil:
			f.out.remove(f.out.find(key))
		default:
			i, pos := f.out.slotFor(key, &f.arrivals)
			f.out.put(i, *winner, pos)
		}
		done[key] = true
	}
	f.moot.Expire()
}

// takeChanges withdraws every claim before it makes any, as two entries may have swapped positions.
func (f *flattener[K, J, V, W]) takeChanges() {
	changes := f.source.changes()
	for n := range changes {
		c := &changes[n]
		f.withdraw(c.slot, f.trees.turn(c.key, c.was.order))
		if c.revalued {
			f.parts.stop(c.slot)
			f.yields.set(f.out.graph, c.slot, nil)
		}
	}
	for n := range changes {
		if c := &changes[n]; c.revalued && c.now.present() {
			f.parts.start(c.slot)
		} else {
			f.claim(c.slot, f.trees.turn(c.key, c.now.order))
		}
	}
}

func (f *flattener[K, J, V, W]) run(i slot) bool {
	r := &f.source.rows[i]
	var yields []pair[J, *W]
	if entries := f.fn(r.key, r.value); entries != nil {
		for key, value := range entries {
			if f.out.accepts(key) {
				yields = append(yields, pair[J, *W]{key, &value})
			}
		}
	}
	at := f.trees.turn(r.key, r.order)
	f.withdraw(i, at)
	f.yields.set(f.out.graph, i, yields)
	f.claim(i, at)
	return true
}

func (f *flattener[K, J, V, W]) claim(i slot, at turn[K]) {
	for _, y := range f.yields.get(i) {
		if claims := f.claims.get(y.key); !f.trees.has(claims, at) {
			f.revise(y.key, f.trees.put(claims, at, y.value))
		}
	}
}

func (f *flattener[K, J, V, W]) withdraw(i slot, at turn[K]) {
	for _, y := range f.yields.get(i) {
		if claims := f.claims.get(y.key); f.trees.has(claims, at) {
			f.revise(y.key, f.trees.remove(claims, at))
		}
	}
}

func (f *flattener[K, J, V, W]) revise(key J, claims *tree[K, *W]) {
	f.out.hub.head.Count(1)
	f.moot.add(f.out.graph, pair[J, *W]{key, f.winner(key)})
	f.claims.set(f.out.graph, key, claims)
}

func (f *flattener[K, J, V, W]) winner(key J) *W {
	if claims := f.claims.get(key); claims != nil {
		return claims.first().value
	}
	return nil
}
