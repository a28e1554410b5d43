package lent

import (
	"slices"
	"sync"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

type address struct{ town string }

func (a *address) move(town string) { a.town = town }

type user struct {
	address
	name  string
	tags  row
	boss  *user
	panel *panel
}

func (u *user) rename(name string) { u.name = name }
func (u *user) detach()            { u.tags = slices.Clone(u.tags) }

func (u *user) clone() *user {
	v := *u
	return &v
}

var registry sync.Mutex

func (u *user) renameSafely(name string) {
	registry.Lock()
	defer registry.Unlock()
	u.name = name
}

var (
	me    = cells.NewValue(g, &user{})
	users = collections.NewMap[string, *user](g, nil)
)

func everyChangeThroughAPointer(count cells.Cell[*int], order cells.Cell[*helper.Order], all cells.Cell[[]user]) {
	me.Get().name = "" // want `assigning to me.Get\(\).name alters what the cell holds, as it came from me.Get`
	u := me.Get()
	*u = user{}             // want `me.Get`
	u.town = ""             // want `me.Get`
	u.boss.boss.name = ""   // want `me.Get`
	slices.Sort(u.tags)     // want `me.Get`
	u.rename("")            // want `u.rename \(through assigning to u.name`
	u.move("")              // want `u.move`
	*count.Get()++          // want `count.Get`
	order.Get().Empty()     // want `Empty \(through assigning to o.Lines at helper.go`
	all.Get()[0].rename("") // want `all.Get`
	first := &all.Get()[0]
	first.name = "" // want `all.Get`
	v := *u
	v.tags[0] = ""                                                                           // want `me.Get`
	me.Modify(func(u *user) *user { u.name = ""; return u })                                 // want `Modify`
	collections.Filter(g, users, func(_ string, u *user) bool { u.rename(""); return true }) // want `Filter`
}

type panel struct {
	cells.Component
	title string
}

type cache struct {
	mu   sync.Mutex
	hits tally
}

func (c *cache) hit() { c.hits["n"]++ }

type stack []int

func (s *stack) reset() { *s = nil }

func retagged() user {
	v := *me.Get()
	v.tags = slices.Clone(v.tags)
	return v
}

func correctWithPointers(
	p cells.Cell[*panel], c cells.Cell[*cache], a cells.Cell[*helper.Account], inner cells.Cell[*cells.Value[int]], s cells.Cell[stack],
	seen *collections.SortedView[*user, int], set *collections.Set[*user], out *row,
) {
	p.Get().title = ""
	me.Get().panel.title = ""
	c.Get().hit()
	a.Get().Tags = nil
	inner.Get().Set(1)
	me.Get().renameSafely("")

	v := *me.Get()
	v.name, v.town, v.boss = "", "", &user{}
	v.boss.name = ""
	v.rename("")
	v = *me.Get()
	v.detach()
	v.tags[0] = ""
	retagged().tags[0] = ""

	u := me.Get()
	if u.name == "" {
		u = u.clone()
	}
	u.name = ""

	held := s.Get()
	own := &held
	*own = nil
	held.reset()
	*out = tags.Get()
	*out = nil

	key, _ := seen.At(0)
	key.name = ""
	for key := range seen.All() {
		key.name = ""
	}
	for _, c := range seen.Changes() {
		c.Key.name = ""
	}
	for member := range set.All() {
		member.name = ""
	}
}
