package inplace

import (
	"maps"
	"slices"
	"sort"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
)

type config struct {
	name  string
	ports []int
	grid  [2]int
}

type names map[string]bool

func (n names) add(name string) { n[name] = true }

var (
	g      = cells.New()
	list   = cells.NewValue(g, []int{})
	counts = cells.NewValue(g, map[string]int{})
	conf   = cells.NewValue(g, config{})
	confs  = cells.NewValue(g, []config{})
	groups = collections.NewMap[string, []int](g, nil)
)

func everyKindOfChange(other []int) {
	list.Get()[0] = 1 // want `^change in place: assigning to list.Get\(\)\[0\] alters what the cell holds, as it came from list.Get; change a copy, as from slices.Clone, maps.Clone or v := \*p$`
	s, m := list.Peek(), counts.Get()
	s[0]++                                    // want `came from list.Peek`
	m["a"] += 2                               // want `came from counts.Get`
	delete(m, "a")                            // want `delete`
	clear(s)                                  // want `clear`
	copy(s[1:], other)                        // want `copy`
	sort.Ints(s)                              // want `sort.Ints`
	sort.Slice(s, nil)                        // want `sort.Slice`
	sort.Sort(sort.Reverse(sort.IntSlice(s))) // want `sort.Sort`
	sort.IntSlice(s).Sort()                   // want `Sort`
	slices.Sort(s)                            // want `slices.Sort`
	slices.Reverse(list.Get())                // want `slices.Reverse`
	maps.Copy(m, m)                           // want `maps.Copy`
	list.Set(slices.Delete(s, 0, 1))          // want `slices.Delete`
	list.Set(append(s[:1], s[2:]...))         // want `append`
	s = append(s, 1)
	slices.Sort(s) // want `slices.Sort`
}

func everyWayFromACell[S ~[]int](c cells.Cell[S], w cells.Writable[names], a *helper.Account, p *async.Published[[]int], l *async.Loader[[]int]) {
	c.Get()[0] = 1            // want `c.Get`
	w.Get().add("a")          // want `add \(through assigning to n\[name\] at inplace.go:\d+\)`
	a.Labels()[0] = ""        // want `came from a.Labels`
	helper.Tidy(a.Tags.Get()) // want `helper.Tidy \(through slices.Sort at helper.go:\d+\)`
	p.Load()[0] = 1           // want `p.Load`
	l.Get().Value[0] = 1      // want `l.Get`

	var first = conf.Get()
	second := first
	second.ports[0] = 1      // want `conf.Get`
	confs.Get()[0].name = "" // want `confs.Get`
	for _, c := range confs.Get() {
		c.ports[0] = 1 // want `confs.Get`
	}
	if members, ok := groups.Get("a"); ok {
		members[0] = 1 // want `groups.Get`
	}
	for _, members := range groups.All() {
		slices.Sort(members) // want `groups.All`
	}
	tail := list.Get()[1:]
	_ = g.Update(func() error {
		tail[0] = 1 // want `list.Get`
		return nil
	})
}

func reversed(s []int) []int {
	slices.Reverse(s) // want `came from Modify`
	return s
}

func inModify(a *helper.Account) {
	counts.Modify(func(m map[string]int) map[string]int {
		if m == nil {
			m = map[string]int{}
		}
		m["a"]++ // want `came from Modify`
		return m
	})
	list.Modify(reversed)
	a.Tags.Modify(helper.Tidy)                                      // want `helper.Tidy`
	groups.Modify("a", func(s []int) []int { s[0] = 1; return s })  // want `Modify`
	conf.Modify(func(c config) config { c.ports[0] = 1; return c }) // want `Modify`
}

func withPort(c config) config {
	c.ports = slices.Clone(c.ports)
	c.ports[0] = 1
	return c
}

func correct(other []int, a *helper.Account, text cells.Cell[string]) {
	s := list.Get()
	copy(other, s)
	other[s[0]] = 1
	list.Set(append(s, 1))
	s = slices.Clone(s)
	s[0] = 1

	s = list.Get()
	s = other
	slices.Sort(s)

	s = append([]int(nil), list.Get()...)
	slices.Sort(s)

	s = list.Get()
	s = append(s[:0:0], s...)
	slices.Sort(s)

	s = append(list.Get(), 0)
	s[len(s)-1] = 1

	m, copied := counts.Get(), false
	for range other {
		if !copied {
			m, copied = maps.Clone(m), true
		}
		m["a"]++
	}

	c := conf.Get()
	c.name, c.grid[0] = "a", 1
	withPort(c)
	c.ports = make([]int, 1)
	c.ports[0] = 1
	for _, c := range confs.Get() {
		c.name = ""
	}

	[]byte(text.Get())[0] = 'a'
	helper.Tidy(a.Snapshot())
	conf.Modify(withPort)
	list.Modify(func(s []int) []int { return append(slices.Clone(s), 1) })
	counts.Modify(func(m map[string]int) map[string]int {
		m = maps.Clone(m)
		delete(m, "a")
		return m
	})
}
