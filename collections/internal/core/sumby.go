package core

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
)

// SumBy returns a view with the sum of each group that fn puts a number in. The box that fn returns is good until its next call.
func SumBy(s cells.Scope, r Role, source *View, t Types, n Numbers, fn func(key, value Box) (group Box, amount Number)) *View {
	x := &summer{source: source, numbers: n, fn: fn}
	x.shares.log.put = x.putShare
	x.out.setTypes(t)
	x.out.ordering = appeared
	construct(s, func() {
		x.out.start(s, r, x, source)
		x.parts.init(x.out.hub, x.run, source.nameAt)
	})
	return &x.out
}

// A summer keeps only what each entry adds to which group. The sums follow from
// that, since adding can be undone exactly, so they need no log of their own.
type summer struct {
	source   *View
	numbers  Numbers
	fn       func(key, value Box) (Box, Number)
	out      View
	parts    runner[slot]
	arrivals uint64

	shares  column[share] // by slot in the source
	groups  box.Map[*groupSum]
	changed memo[*groupSum]
}

// A share is what one entry adds to a group. The zero share is none.
type share struct {
	group  *groupSum
	amount Number
}

type groupSum struct {
	name    Box
	members int
	integer Number
	exact   *exactSum // nil for integers
	listed  int       // its index in changed, if it is there
}

func (x *summer) update() {
	defer x.parts.end()
	if x.out.filling {
		x.fill()
	} else {
		x.takeChanges()
	}
	x.out.hub.head.Await()
	for _, changed := range x.changed.all(x.out.graph) {
		x.settle(changed.name)
	}
	x.changed.Expire()
}

func (x *summer) fill() {
	slots := x.source.slots()
	x.shares.values = make([]share, len(x.source.rows))
	for _, i := range slots {
		x.parts.start(i)
	}
}

func (x *summer) takeChanges() {
	changes := x.source.changes()
	for n := range changes {
		c := &changes[n]
		if !c.revalued {
			continue
		}
		x.parts.stop(c.slot)
		if c.now.present() {
			x.parts.start(c.slot)
		} else {
			x.setShare(c.slot, share{})
		}
	}
}

func (x *summer) sourceRenumbered(r renumbering) {
	x.shares.renumber(r)
	x.parts.renumber(r.slot)
}

func (x *summer) run(i slot) bool {
	name, amount := x.fn(x.source.rows[i].key, x.source.rows[i].value)
	if x.out.accepts(name) {
		x.setShare(i, share{x.groupFor(name, x.shares.get(i).group), amount})
	}
	return true
}

// groupFor returns the group with a name, which is most often the entry's last one.
func (x *summer) groupFor(name Box, last *groupSum) *groupSum {
	keys := x.out.keys
	if last != nil && keys.Equal(last.name, name) {
		return last
	}
	if group := x.groups.Get(keys.Ask(name)); group != nil {
		return group
	}
	group := &groupSum{name: keys.Clone(name)}
	if x.numbers.FloatBits != 0 {
		group.exact = new(exactSum).clone()
	}
	return group
}

func (x *summer) setShare(i slot, now share) {
	was := x.shares.get(i)
	if was != now {
		x.noteChanged(was.group)
		x.noteChanged(now.group)
		x.shares.set(x.out.graph, i, now)
	}
}

func (x *summer) noteChanged(group *groupSum) {
	changed := x.changed.all(x.out.graph)
	if group == nil || group.listed < len(changed) && changed[group.listed] == group {
		return
	}
	group.listed = len(changed)
	x.changed.add(x.out.graph, group)
}

// putShare makes a change of a share, or takes one back.
func (x *summer) putShare(i slot, now share) {
	x.add(now, +1)
	x.add(x.shares.get(i), -1)
	x.shares.put(i, now)
}

func (x *summer) add(s share, times int) {
	group := s.group
	if group == nil {
		return
	}
	if group.members == 0 {
		x.groups.Set(x.out.keys.Ask(group.name), group)
	}
	group.members += times
	if group.members == 0 {
		x.groups.Delete(x.out.keys.Ask(group.name))
	}
	if group.exact != nil {
		group.exact.add(s.amount, times)
	} else {
		group.integer += s.amount * Number(times)
	}
}

// settle gives the view the sum of a group.
func (x *summer) settle(name Box) {
	group := x.groups.Get(x.out.keys.Ask(name))
	if group == nil {
		x.out.remove(x.out.find(name))
		return
	}
	sum := group.integer
	if group.exact != nil {
		sum = group.exact.round(x.numbers.FloatBits)
	}
	i, pos := x.out.slotFor(name, &x.arrivals)
	x.out.put(i, x.numbers.Box(sum), pos)
}
