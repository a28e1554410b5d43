package collections_test

import (
	"fmt"
	"iter"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	co "github.com/cells/cells/collections"
)

// A subject is a view of any kind in a random composition, of which snapshots are taken.
type subject struct {
	name string
	live func() string               // describes the view
	take func() (read func() string) // takes a snapshot, which read describes in the same way
}

// A readable is a view or a snapshot.
type readable[V any] interface {
	Get(key int) (V, bool)
	Has(key int) bool
	Len() int
	Keys() iter.Seq[int]
	All() iter.Seq2[int, V]
}

// describe reads in every way: the keys that are there, and some that may not be.
func describe(r readable[int]) string {
	keys := slices.Collect(r.Keys())
	text := fmt.Append(nil, r.Len(), keys, listed(r.All()))
	for _, key := range append(keys, 0, 1, 2, 3, 100, 200) {
		value, ok := r.Get(key)
		text = fmt.Append(text, " ", value, ok, r.Has(key))
	}
	return string(text)
}

// A rankable is a sorted view or a snapshot of one.
type rankable interface {
	readable[int]
	At(rank int) (int, int)
	From(rank int) iter.Seq2[int, int]
	Rank(key int) (int, bool)
	Search(func(int) bool) int
}

// describeRanks also says where the ranks disagree with the order of a loop, which they never should.
func describeRanks(r rankable) string {
	all, wrong := listed(r.All()), ""
	firstWith := make(map[int]int) // by value, whose entries need not be neighbours
	for want, e := range all {
		key, value := r.At(want)
		rank, ok := r.Rank(e[0])
		if e != [2]int{key, value} || rank != want || !ok {
			wrong += fmt.Sprint(" rank ", want)
		}
		if _, seen := firstWith[value]; !seen {
			firstWith[value] = want
		}
	}
	for _, from := range []int{0, len(all) / 2, len(all)} {
		if !slices.Equal(all[from:], listed(r.From(from))) {
			wrong += fmt.Sprint(" From ", from)
		}
		late := func(value int) bool { return firstWith[value] >= from }
		inOrder := slices.IsSortedFunc(all, func(a, b [2]int) int { return firstWith[a[1]] - firstWith[b[1]] })
		if inOrder && r.Search(late) != sort.Search(len(all), func(i int) bool { return late(all[i][1]) }) {
			wrong += fmt.Sprint(" Search ", from)
		}
	}
	if wrong != "" {
		return fmt.Sprintf("%T is wrong at%s of %v", r, wrong, all)
	}
	return describe(r)
}

func describeGroups(r readable[view]) string {
	text := fmt.Append(nil, r.Len())
	for name, group := range r.All() {
		byName, _ := r.Get(name)
		text = fmt.Append(text, "\n", name, " ", describe(group), collect(byName))
	}
	return string(text)
}

func describeLookups(lookup func(int) iter.Seq2[int, int]) (text string) {
	for name := range 8 {
		text += fmt.Sprint(listed(lookup(name)))
	}
	return text
}

func (s *stage) subject() subject {
	if s.sorted != nil {
		return subject{s.name, func() string { return describeRanks(s.sorted) }, func() func() string {
			snapshot := s.sorted.Snapshot()
			return func() string { return describeRanks(snapshot) }
		}}
	}
	return subject{s.name, func() string { return describe(s.view) }, func() func() string {
		snapshot := s.view.Snapshot()
		return func() string { return describe(snapshot) }
	}}
}

func groupsSubject(groups *co.View[int, view]) subject {
	return subject{"a GroupBy", func() string { return describeGroups(groups) }, func() func() string {
		snapshot := groups.Snapshot()
		return func() string { return describeGroups(snapshot) }
	}}
}

func indexSubject(index *co.IndexView[int, int, int]) subject {
	return subject{"an Index", func() string { return describeGroups(index) + describeLookups(index.Lookup) }, func() func() string {
		snapshot := index.Snapshot()
		return func() string { return describeGroups(snapshot) + describeLookups(snapshot.Lookup) }
	}}
}

// publish has a rule take the snapshots, and returns a check that it has missed no change.
func (s subject) publish(t *testing.T, g *cells.Graph) (check func()) {
	t.Helper()
	published := async.Publish(g, s.take)
	return func() { require.Equal(t, s.live(), published.Load()(), "the published snapshot of %s", s.name) }
}

// An album is old snapshots, each with what its view held at the time.
type album []struct {
	name, was string
	read      func() string
}

func (a *album) add(t *testing.T, s subject) {
	t.Helper()
	read, was := s.take(), s.live()
	require.Equal(t, was, read(), "a new snapshot of %s", s.name)
	*a = append(*a, album{{s.name, was, read}}...)
}

func (a *album) check(t *testing.T) {
	t.Helper()
	for n, old := range *a {
		require.Equal(t, old.was, old.read(), "snapshot %d, of %s", n, old.name)
	}
}
