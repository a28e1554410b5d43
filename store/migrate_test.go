package store_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/store"
)

type ledger struct {
	cells.Component `json:"-"`

	Sums *collections.Map[int, int]
}

func newLedger() *ledger {
	return build(cells.Build(cells.New(), func(l *ledger) { l.Sums = collections.NewMap[int, int](l, nil) }))
}

// ledgerOf returns a store of version 1, in which each of n keys has itself.
func ledgerOf(t *testing.T, n int) *server {
	t.Helper()
	s, l := newServer(), newLedger()
	require.NoError(t, l.Graph().Update(func() error {
		for i := range n {
			l.Sums.Set(i, i)
		}
		return nil
	}))
	require.NoError(t, openOn(t, &link{server: s}, l).Close())
	return s
}

func doubleSums(s *store.Stored) error {
	return store.Convert(s, "Sums", func(n int) (int, error) { return 2 * n, nil })
}

// visit opens a store, and closes it.
func visit(t *testing.T, backend store.Backend, component cells.Scope, migrations ...store.Migration) error {
	t.Helper()
	db, err := store.OpenWith(t.Context(), backend, component, store.Options{Migrations: migrations})
	if err != nil {
		return err
	}
	return db.Close()
}

// expectSums opens a store, in which each of n keys must have a multiple of itself.
func expectSums(t *testing.T, backend store.Backend, n, times int, migrations ...store.Migration) {
	t.Helper()
	l, got, want := newLedger(), [][2]int{}, [][2]int{}
	assert.NoError(t, visit(t, backend, l, migrations...))
	for key, sum := range l.Sums.All() {
		got = append(got, [2]int{key, sum})
	}
	for i := range n {
		want = append(want, [2]int{i, times * i})
	}
	assert.Equal(t, want, got)
}

func expectTidy(t *testing.T, s *server, version int) {
	t.Helper()
	texts := s.texts()
	assert.Equal(t, fmt.Sprint("cells 2, version ", version), texts["format"])
	for key := range texts {
		require.False(t, strings.HasPrefix(key, "staged/") || strings.Contains(key, "migrating"), key)
	}
}

// A tapped link has a function in the place of each Write, which is told how many have come before.
type tapped struct {
	*link
	tap    func(n int, c store.Change, write func() (store.Mark, error)) (store.Mark, error)
	before int
}

func (l *tapped) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	l.before++
	return l.tap(l.before-1, c, func() (store.Mark, error) { return l.link.Write(ctx, c) })
}

func TestAMigrationIsWholeOrNotAtAllWhicheverWriteFails(t *testing.T) {
	const entries, commit, writes = 1200, 2, 7 // two to stage, the commit, three to move, and the last
	errDisk := errors.New("the disk is full")
	for at := range writes {
		for _, fault := range []string{"fails", "dies after", "loses the request", "loses the reply"} {
			t.Run(fmt.Sprint("write ", at, " ", fault), func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) {
					s := ledgerOf(t, entries)
					faulty := &tapped{link: &link{server: s}, tap: func(n int, _ store.Change, write func() (store.Mark, error)) (store.Mark, error) {
						if n != at {
							return write()
						}
						if fault == "dies after" || fault == "loses the reply" {
							_, _ = write()
						}
						if strings.HasPrefix(fault, "loses") {
							return store.Mark{}, store.ErrUnknown
						}
						return store.Mark{}, errDisk
					}}
					err := visit(t, faulty, newLedger(), doubleSums)
					if strings.HasPrefix(fault, "loses") {
						require.NoError(t, err)
					} else {
						require.ErrorIs(t, err, errDisk)
					}
					if err != nil && (at < commit || at == commit && fault == "fails") {
						expectSums(t, &link{server: s}, entries, 1)
					} else {
						require.ErrorContains(t, visit(t, &link{server: s}, newLedger()), "to version 2, and this program has version 1")
					}
					expectSums(t, &link{server: s}, entries, 2, doubleSums)
					expectTidy(t, s, 2)
					assert.Equal(t, 1+writes, s.writes(), "no write is made twice")
				})
			})
		}
	}
}

// A queued link takes turns with those that share its channel.
type queued struct {
	*link
	turn chan struct{}
}

func (q queued) Reserve(context.Context) (func(), error) {
	q.turn <- struct{}{}
	return func() { <-q.turn }, nil
}

func (queued) Lead(ctx context.Context, _ func(context.Context)) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestReplicasThatOpenTogetherMigrateOnce(t *testing.T) {
	for _, takeTurns := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			s, turn := ledgerOf(t, 2500), make(chan struct{}, 1)
			var runs atomic.Int32
			var all sync.WaitGroup
			for range 5 {
				var backend store.Backend = &link{server: s}
				if takeTurns {
					backend = queued{&link{server: s}, turn}
				}
				all.Go(func() {
					expectSums(t, backend, 2500, 2, func(s *store.Stored) error { runs.Add(1); return doubleSums(s) })
				})
			}
			all.Wait()
			expectTidy(t, s, 2)
			assert.True(t, !takeTurns || runs.Load() == 1, "it ran %d times", runs.Load())
		})
	}
}

func TestAnOldReplicaIsMigratedWithWhatItWroteAndThenRefuses(t *testing.T) {
	for at := range 7 {
		synctest.Test(t, func(t *testing.T) {
			s, old, n := ledgerOf(t, 1200), newLedger(), 1200
			db := openOn(t, &link{server: s}, old)
			add := func() error { return db.Update(t.Context(), func() error { old.Sums.Set(n, n); return nil }) }
			var outcome error
			racing := &tapped{link: &link{server: s}, tap: func(i int, _ store.Change, write func() (store.Mark, error)) (store.Mark, error) {
				if i == at {
					outcome = add()
				}
				return write()
			}}
			require.NoError(t, visit(t, racing, newLedger(), doubleSums))
			if at <= 2 { // the commit
				require.NoError(t, outcome)
				n++
			} else {
				require.ErrorIs(t, outcome, store.ErrFormat)
			}
			synctest.Wait()
			for _, err := range []error{db.Err(), add(), db.Sync(t.Context())} {
				require.ErrorIs(t, err, store.ErrFormat)
				require.ErrorContains(t, err, "to version 2, and this program has version 1")
			}
			last, _ := old.Sums.Get(1199)
			assert.Equal(t, 1199, last, "it keeps its last good state")
			expectSums(t, &link{server: s}, n, 2, doubleSums)
		})
	}
}

func TestAMigrationFitsItsWritesToTheBackend(t *testing.T) {
	small := func(s *server, limit int) store.Backend {
		return &tapped{link: &link{server: s}, tap: func(_ int, c store.Change, write func() (store.Mark, error)) (store.Mark, error) {
			size := 0
			for _, r := range c.Rows {
				size += len(r.Key) + len(r.Value)
			}
			if size > limit {
				return store.Mark{}, store.ErrTooLarge
			}
			return write()
		}}
	}
	entries := cellstest.Size(2000, 20_000)
	s := ledgerOf(t, entries)
	expectSums(t, small(s, 5000), entries, 2, doubleSums)
	expectTidy(t, s, 2)

	s = ledgerOf(t, 3)
	addNote := func(s *store.Stored) error { return store.WriteValue(s, "Note", strings.Repeat("x", 980)) }
	err := visit(t, small(s, 999), newLedger(), addNote)
	require.ErrorIs(t, err, store.ErrTooLarge)
	require.ErrorContains(t, err, "state/Note")
	expectSums(t, &link{server: s}, 3, 1)
	expectSums(t, small(s, 1000), 3, 1, addNote) // a row that can just be staged can be moved
	expectTidy(t, s, 2)
}

func TestOnlyTheMigrationsThatAStoreLacksAreRun(t *testing.T) {
	s := ledgerOf(t, 3)
	assert.Equal(t, "cells 1", s.texts()["format"])
	expectSums(t, &link{server: s}, 3, 2, doubleSums)
	expectSums(t, &link{server: s}, 3, 8, doubleSums, doubleSums, doubleSums)
	before := s.writes()
	expectSums(t, &link{server: s}, 3, 8, doubleSums, doubleSums, doubleSums)
	require.ErrorContains(t, visit(t, &link{server: s}, newLedger(), doubleSums), "to version 4, and this program has version 2")
	assert.Equal(t, before, s.writes())

	s = newServer()
	expectSums(t, &link{server: s}, 0, 0, func(*store.Stored) error { panic("a new store needs none") })
	expectTidy(t, s, 2)
}

func TestALaterVersionFinishesAMigrationBeforeItsOwn(t *testing.T) {
	s := ledgerOf(t, 3)
	dying := &tapped{link: &link{server: s}, tap: func(n int, _ store.Change, write func() (store.Mark, error)) (store.Mark, error) {
		if n == 2 {
			return store.Mark{}, os.ErrClosed
		}
		return write()
	}}
	require.ErrorContains(t, visit(t, dying, newLedger(), doubleSums), "is committed")
	expectSums(t, &link{server: s}, 3, 4, doubleSums, doubleSums)
	expectTidy(t, s, 3)
}

func TestAnOlderProgramThatFillsAnEmptyStoreFirstIsMigrated(t *testing.T) {
	s := newServer()
	late := &link{server: s, around: func(write func() (store.Mark, error)) (store.Mark, error) {
		l := newLedger()
		l.Sums.Set(0, 0)
		l.Sums.Set(1, 1)
		require.NoError(t, visit(t, &link{server: s}, l))
		return write()
	}}
	expectSums(t, late, 2, 2, doubleSums)
}

func TestAMigrationTrustsNoDamagedRows(t *testing.T) {
	s := ledgerOf(t, 3)
	s.edit(func() { delete(s.rows, "state/Sums/2") })
	require.ErrorIs(t, visit(t, &link{server: s}, newLedger(), doubleSums), store.ErrFormat)
	assert.Equal(t, 1, s.writes())
	db, err := store.OpenWith(t.Context(), &link{server: s}, newLedger(), store.Options{TrustRows: true, Migrations: []store.Migration{doubleSums}})
	require.NoError(t, err)
	require.NoError(t, db.Close())
	expectSums(t, &link{server: s}, 2, 2, doubleSums)
}

func TestABadMigrationStoresNothingAndSaysWhy(t *testing.T) {
	type secret struct{ pin int }
	for want, bad := range map[string]store.Migration{
		"to version 3 has failed: no":    func(*store.Stored) error { return errors.New("no") },
		"panic: oops":                    func(*store.Stored) error { panic("oops") },
		"failed: cells":                  func(*store.Stored) error { return cells.ErrAfterCommit },
		"no field Sum; it has Sums":      func(s *store.Stored) error { return s.Rename("Sum", "Total") },
		"has Sums already":               func(s *store.Stored) error { return s.Rename("Sums", "Sums") },
		"Sums holds a map, not a list":   func(s *store.Stored) error { _, err := store.ReadList[int](s, "Sums"); return err },
		"Sums/0: json: cannot unmarshal": func(s *store.Stored) error { _, err := store.ReadMap[int, string](s, "Sums"); return err },
		"Sums/0: 0 has no members":       func(s *store.Stored) error { return s.AddMember("Sums", "A", 1) },
		"a map, not the components":      func(s *store.Stored) error { _, err := store.Component(s, "Sums", 1); return err },
		"pin":                            func(s *store.Stored) error { return store.WriteValue(s, "Secret", secret{1}) },
		"Sums/0: the key comes twice":    func(s *store.Stored) error { return store.WriteMap(s, "Sums", make([]store.Entry[int, int], 2)) },
		"it is a map, and the store has": func(s *store.Stored) error { return store.WriteList(s, "Sums", []int{1}) },
		"over five":                      doubleSums,
	} {
		s := ledgerOf(t, 3)
		strict := build(cells.Build(cells.New(), func(l *ledger) {
			l.Sums = collections.NewMap[int, int](l, nil)
			cells.NewConstraint(l, func() error {
				if sum, _ := l.Sums.Get(2); sum > 5 {
					return errors.New("over five")
				}
				return nil
			})
		}))
		backend := &link{server: s}
		err := visit(t, backend, strict, doubleSums, bad)
		require.ErrorIs(t, err, store.ErrRejected, want)
		require.ErrorContains(t, err, want)
		assert.Equal(t, 1, s.writes(), want)
		assert.Zero(t, strict.Sums.Len(), want)
		assert.True(t, backend.closed, want)
	}
	require.ErrorContains(t, visit(t, &link{server: newServer()}, newLedger(), doubleSums, nil), "version 3 is nil")
}

func TestAMigrationReachesEveryKindOfField(t *testing.T) {
	s := newServer()
	r := open(t, s)
	r.do(func() {
		r.Queue.Append("b", "a")
		r.Tags.Add(point{9, 9})
		r.Tags.Add(point{1, 2})
		r.Tags.Add(point{0, 0})
		r.Names.Add("a/b")
	})
	migration := func(s *store.Stored) error {
		stock, err1 := store.ReadValue[int](s, "Stock")
		queue, err2 := store.ReadList[string](s, "Queue")
		tags, err3 := store.ReadMap[point, struct{}](s, "Tags")
		added, err4 := store.Component(s, "Orders", "new")
		require.NoError(t, errors.Join(err1, err2, err3, err4))
		return errors.Join(
			store.WriteValue(s, "Stock", stock-1),
			store.WriteList(s, "Queue", append(queue, "c")),
			store.Convert(s, "Queue", func(item string) (string, error) { return item + "!", nil }),
			store.WriteMap(s, "Tags", tags[1:]),
			store.WriteMap(s, "Names", []store.Entry[string, struct{}]{{Key: "new"}, {Key: "a/b"}}),
			store.WriteValue(added, "Paid", false),
			store.EachComponent(s, "Orders", func(name string, order *store.Stored) error {
				return store.Convert(order, "Paid", func(bool) (bool, error) { return name == "a/b", nil })
			}),
			store.WriteValue(s, "old.max", 1), store.WriteValue(s, "old[0]", 2), store.WriteValue(s, "older", 3),
			s.Rename("old", "limits"),
		)
	}
	later := newShop(t)
	require.NoError(t, visit(t, &link{server: s}, later, migration))
	assert.Equal(t, 9, later.Stock.Get())
	assert.Equal(t, "[b! a! c!]", fmt.Sprint(later.Queue))
	assert.True(t, later.order("a/b").Paid.Get())
	assert.False(t, later.order("new").Paid.Get())
	assert.Subset(t, s.texts(), map[string]string{
		`state/Tags/{"X":1,"Y":2}`: `{"order":2,"value":{}}`, `state/Tags/{"X":0,"Y":0}`: `{"order":3,"value":{}}`,
		"state/Names/new": `{"order":1,"value":{}}`, "state/Names/a%2Fb": `{"order":2,"value":{}}`,
		"state/limits.max": "1", "state/limits[0]": "2", "state/older": "3",
	})
	assert.Equal(t, 2, later.Tags.Len())
	expectTidy(t, s, 2)
}

func TestTheCommitStopsAReleaseThatKnowsNoVersions(t *testing.T) {
	s := ledgerOf(t, 3)
	expectSums(t, &link{server: s}, 3, 2, doubleSums)
	assert.Equal(t, []store.Row{
		{Key: "format", Value: []byte("cells 2, version 2, migrating")},
		{Key: "state/Sums/%migrating", Value: []byte("!")},
	}, s.log[2].Rows)
}

func TestThePageOnMigrationsQuotesTheExample(t *testing.T) {
	page, err := os.ReadFile("../docs/migrations.md")
	require.NoError(t, err)
	example, err := os.ReadFile("migrate_example_test.go")
	require.NoError(t, err)
	words := func(text []byte) string { return strings.Join(strings.Fields(string(text)), " ") }
	blocks := regexp.MustCompile("(?s)```(.*?)```").FindAllSubmatch(page, -1)
	require.NotEmpty(t, blocks)
	for _, block := range blocks {
		assert.Contains(t, words(example), words(block[1]))
	}
}

func TestAMigrationFindsMembersAsALoadDoes(t *testing.T) {
	type shop struct {
		cells.Component `json:"-"`

		Orders *collections.Map[int, map[string]any]
	}
	newShop := func(orders map[int]map[string]any) *shop {
		return build(cells.Build(cells.New(), func(s *shop) { s.Orders = collections.NewMap(s, orders) }))
	}
	renaming := func(from string) store.Migration {
		return func(s *store.Stored) error {
			return errors.Join(s.RenameMember("Orders", from, "product"), s.AddMember("Orders", "cents", 0))
		}
	}
	s, later := newServer(), newShop(nil)
	require.NoError(t, visit(t, &link{server: s}, newShop(map[int]map[string]any{1: {"item": "tea", "Dollars": 19.99}, 2: {}})))
	require.ErrorContains(t, visit(t, &link{server: s}, newShop(nil), dollarsToCents, renaming("iten")), "nothing in Orders has the member iten; it has Cents, item")
	require.NoError(t, visit(t, &link{server: s}, later, dollarsToCents, renaming("Item")))
	assert.Equal(t, "map[1:map[Cents:1999 product:tea] 2:map[Cents:0]]", later.Orders.String())
}
