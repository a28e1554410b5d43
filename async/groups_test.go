package async_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
)

type (
	pods       = collections.Map[int, string]
	podGroup   = *collections.View[int, string]
	podGroups  = collections.Source[string, podGroup]
	nodeChange = collections.Change[string, podGroup]
)

// nodeOf groups a pod by the first letter of its value.
func nodeOf(_ int, v string) string { return v[:1] }

func newPods(s cells.Scope) *pods {
	return collections.NewMap(s, map[int]string{1: "a", 2: "a", 3: "b", 4: "c"})
}

var groupings = map[string]func(cells.Scope, *pods) podGroups{
	"GroupBy": func(s cells.Scope, m *pods) podGroups { return collections.GroupBy(s, m, nodeOf) },
	"Index": func(s cells.Scope, m *pods) podGroups {
		return collections.Index(s, m, func(k int, v string) []string { return []string{nodeOf(k, v)} })
	},
	"Filter": func(s cells.Scope, m *pods) podGroups {
		return collections.Filter(s, collections.GroupBy(s, m, nodeOf), func(string, podGroup) bool { return true })
	},
	"Sorted": func(s cells.Scope, m *pods) podGroups {
		return collections.Sorted(s, collections.GroupBy(s, m, nodeOf), func(a, b podGroup) int { return a.Len() - b.Len() })
	},
}

var groupConsumers = map[string]func(cells.Scope, podGroups, func(nodeChange)){
	"Stream": func(s cells.Scope, groups podGroups, hear func(nodeChange)) {
		go func() {
			for changes := range async.Stream(context.Background(), s, groups) {
				for _, c := range changes {
					hear(c)
				}
			}
		}()
	},
	"Reconcile": func(s cells.Scope, groups podGroups, hear func(nodeChange)) {
		async.Reconcile(s, groups, func(_ context.Context, c nodeChange) error { hear(c); return nil })
	},
}

func TestAConsumerOfGroupsHearsOfTheirMembers(t *testing.T) {
	for consumer, consume := range groupConsumers {
		for grouping, group := range groupings {
			t.Run(consumer+"/"+grouping, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					w := newWorld(t)
					m := newPods(w)
					var heard log[string]
					consume(w, group(w, m), func(c nodeChange) {
						if c.Kind == collections.Deleted {
							c.New = c.Old
						}
						heard.add(fmt.Sprint(c.Kind, " ", c.Key, " ", strings.TrimPrefix(c.New.String(), "map")))
					})
					expect := func(want ...string) {
						t.Helper()
						assert.ElementsMatch(t, want, heard.take())
					}
					batch := func(fn func()) { require.NoError(t, w.g.Batch(func() error { fn(); return nil })) }
					expect("added a [1:a 2:a]", "added b [3:b]", "added c [4:c]")

					m.Set(1, "b")
					expect("changed a [2:a]", "changed b [1:b 3:b]")
					m.Set(3, "b2")
					expect("changed b [1:b 3:b2]")
					m.Set(2, "d")
					expect("deleted a []", "added d [2:d]")
					m.Set(5, "d")
					expect("changed d [2:d 5:d]")
					batch(func() { m.Delete(4); m.Set(6, "c") })
					expect("changed c [6:c]")

					batch(func() { m.Set(1, "c"); m.Set(1, "b") })
					batch(func() { m.Set(6, "b"); m.Set(6, "c") })
					require.ErrorIs(t, w.g.Batch(func() error { m.Set(1, "c"); return errNo }), errNo)
					require.NoError(t, w.g.WhatIf(func() error { m.Set(1, "c"); return nil }, nil))
					expect()
					m.Set(1, "c")
					expect("changed b [3:b2]", "changed c [1:c 6:c]")
				})
			})
		}
	}
}

func TestAGroupIsPendingUntilACallHasSeenItsMembers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		m := newPods(w)
		var sizes log[int]
		status := async.Reconcile(w, collections.GroupBy(w, m, nodeOf), func(_ context.Context, c nodeChange) error {
			sizes.add(c.New.Len())
			time.Sleep(second)
			return nil
		})
		pending := func() bool { s, _ := status.Get("a"); return s.Pending }
		pass(second)
		sizes.take()

		require.NoError(t, w.g.WhatIf(func() error { m.Set(5, "a"); return nil }, func() { assert.True(t, pending()) }))
		m.Set(5, "a")
		assert.Equal(t, []int{3}, sizes.take())
		m.Set(6, "a") // while the call runs
		pass(second)
		assert.True(t, pending())
		pass(second)
		assert.False(t, pending())
		assert.Equal(t, []int{4}, sizes.take())

		require.NoError(t, w.g.Batch(func() error { m.Set(7, "a"); m.Delete(7); return nil }))
		assert.Empty(t, sizes.take())
		assert.False(t, pending())
	})
}

func TestAConsumerKeepsNothingForAGroupThatHasGone(t *testing.T) {
	for _, consume := range groupConsumers {
		synctest.Test(t, func(t *testing.T) {
			w := newWorld(t)
			m := newPods(w)
			consume(w, collections.GroupBy(w, m, nodeOf), func(nodeChange) {})
			synctest.Wait()
			live := func() uint64 { synctest.Wait(); return access.Graph(w).Counts().Live }
			m.Set(9, "d")
			before := live()
			for name := 'e'; name <= 'z'; name++ {
				m.Set(9, string(name))
				synctest.Wait()
			}
			assert.Equal(t, before, live())
		})
	}
}

func TestAStreamOfPlainValuesHasNoCellForEachKey(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		m := newPods(w)
		got := streamLog(context.Background(), w, m)
		before := access.Graph(w).Counts().Live
		m.Set(9, "z")
		assert.Len(t, got(), 2)
		assert.Equal(t, before, access.Graph(w).Counts().Live)
	})
}

func TestAStreamFollowsSetsAndPassesOverWhatItCannotFollow(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := newWorld(t)
		set, foreign := collections.NewSet[int](w), collections.NewSet[int](cells.New())
		got := streamLog(context.Background(), w, collections.NewMap(w, map[int]*collections.Set[int]{1: set, 2: nil, 3: foreign}))
		assert.Len(t, got()[0], 3)
		set.Add(1)
		assert.Equal(t, [][]collections.Change[int, *collections.Set[int]]{{{Kind: collections.Changed, Key: 1, Old: set, New: set}}}, got())
	})
}
