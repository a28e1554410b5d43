package undo_test

import (
	"log/slog"
	"runtime"
	"testing"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/undo"
)

func keysUpTo(n int) map[int]int {
	keys := make(map[int]int, n)
	for key := range n {
		keys[key] = 0
	}
	return keys
}

type table struct {
	cells.Component `json:"-"`
	Rows            *collections.Map[int, int]
}

// Each shape makes a document of n entries, and an edit of the entry that it is given.
var shapes = map[string]func(g *cells.Graph, n int) (doc cells.Scope, edit func(key int)){
	"Map": func(g *cells.Graph, n int) (cells.Scope, func(int)) {
		t := must(cells.Build(g, func(t *table) { t.Rows = collections.NewMap(t, keysUpTo(n)) }))
		return t, t.Rows.Delete
	},
	"Components": func(g *cells.Graph, n int) (cells.Scope, func(int)) {
		b := newBoard(g, keysUpTo(n))
		return b, func(key int) { _ = g.Batch(do(func() { b.task(key).Hours.Set(1); b.Keys.Delete(key) })) }
	},
}

func TestTheWorkOfAnEditAndAnUndoDoesNotGrowWithTheDocument(t *testing.T) {
	for name, shape := range shapes {
		work := func(n int) (allocs float64, steps int) {
			g := cells.New()
			doc, edit := shape(g, n)
			h, engine := undo.New(doc), access.Graph(g)
			round := func() {
				edit(n / 2)
				require.NoError(t, h.Undo())
			}
			allocs = testing.AllocsPerRun(20, round)
			before := engine.Steps()
			round()
			return allocs, int(engine.Steps() - before)
		}
		smallAllocs, smallSteps := work(100)
		largeAllocs, largeSteps := work(10_000)
		assert.LessOrEqual(t, largeAllocs, smallAllocs*1.1, name) // a large number is boxed, and a small one is not
		assert.Equal(t, smallSteps, largeSteps, name)
	}
}

// BenchmarkUndo times only the undo, of an edit at a new place each time. The two sizes take turns.
func BenchmarkUndo(b *testing.B) {
	for name, shape := range shapes {
		b.Run(name, func(b *testing.B) {
			timed := func(n int) func(i int) time.Duration {
				doc, edit := shape(cells.New(), n)
				h := undo.New(doc)
				return func(i int) time.Duration {
					edit(i * 7919 % n)
					start := time.Now()
					if err := h.Undo(); err != nil {
						b.Fatal(err)
					}
					return time.Since(start)
				}
			}
			small, large := timed(1000), timed(1_000_000)
			runtime.GC()
			var inSmall, inLarge time.Duration
			for i := 0; b.Loop(); i++ {
				inSmall, inLarge = inSmall+small(i), inLarge+large(i)
			}
			b.ReportMetric(float64(inSmall)/float64(b.N), "ns/small")
			b.ReportMetric(float64(inLarge)/float64(b.N), "ns/large")
			b.ReportMetric(float64(inLarge)/float64(inSmall), "large/small")
		})
	}
}

func collected[T any](p weak.Pointer[T]) bool {
	runtime.GC()
	return p.Value() == nil
}

func TestNothingKeepsADeletedComponentAlive(t *testing.T) {
	g, b, h := start(t)
	gone := weak.Make(b.task(1).Hours)
	require.NoError(t, g.Batch(do(func() { b.task(1).Hours.Set(5); b.Keys.Delete(1) })))
	assert.True(t, collected(gone))
	require.NoError(t, h.Undo())
	gone = weak.Make(b.task(1).Hours)
	require.NoError(t, h.Redo())
	assert.True(t, collected(gone))
	runtime.KeepAlive(h)
}

func TestNothingKeepsADroppedStepAlive(t *testing.T) {
	type picture struct {
		cells.Component
		Pixels *cells.Value[*[64]int]
	}
	for name, drop := range map[string]func(*picture, *undo.History){
		"the limit":  func(p *picture, _ *undo.History) { p.Pixels.Set(new([64]int)); p.Pixels.Set(nil) },
		"a new edit": func(p *picture, h *undo.History) { drain(t, h.Undo); p.Pixels.Set(new([64]int)) },
		"Clear":      func(_ *picture, h *undo.History) { require.NoError(t, h.Clear()) },
		"disposal":   func(p *picture, _ *undo.History) { p.Dispose() },
	} {
		p := must(cells.Build(cellstest.New(t), func(p *picture) { p.Pixels = cells.NewValue[*[64]int](p, nil) }))
		h := undo.New(p, undo.Limit(2))
		p.Pixels.Set(new([64]int))
		old := weak.Make(p.Pixels.Get())
		p.Pixels.Set(nil)
		require.False(t, collected(old), name)
		drop(p, h)
		assert.True(t, collected(old), name)
		runtime.KeepAlive(h)
	}
}

func TestAMergedDragKeepsNoTrail(t *testing.T) {
	type picture struct {
		cells.Component
		Pixels *cells.Value[*[64]int]
	}
	p := must(cells.Build(cellstest.New(t), func(p *picture) { p.Pixels = cells.NewValue[*[64]int](p, nil) }))
	h, drag := undo.New(p), do(func() { p.Pixels.Set(new([64]int)) })
	require.NoError(t, h.Merge("drag", drag))
	passed := weak.Make(p.Pixels.Get())
	require.NoError(t, h.Merge("drag", drag))
	assert.True(t, collected(passed))
	runtime.KeepAlive(h)
}

func TestAPointerToAStructThatBeginsWithAComponentOrCellIsWalked(t *testing.T) {
	type (
		withCell struct{ First, Second *cells.Value[int] }
		wrapper  struct{ Inner withCell }
		withTask struct{ Task *task }
		model    struct {
			cells.Component
			Inner *withCell // it has the address of Outer
			Outer *struct {
				wrapper
				Last *cells.Value[int]
			}
			Plain *withTask
		}
	)
	m := must(cells.Build(cellstest.New(t), func(m *model) {
		m.Outer = &struct {
			wrapper
			Last *cells.Value[int]
		}{wrapper{withCell{cells.NewValue(m, 0), cells.NewValue(m, 0)}}, cells.NewValue(m, 0)}
		m.Inner, m.Plain = &m.Outer.Inner, &withTask{newTask(m, 0, nil)}
	}))
	h := undo.New(m)
	for _, v := range []*cells.Value[int]{m.Inner.First, m.Inner.Second, m.Outer.Last, m.Plain.Task.Hours} {
		v.Set(1)
		require.NoError(t, h.Undo())
		assert.Zero(t, v.Get())
	}
}

type (
	family struct {
		cells.Component
		Shared   *shared
		Keys     *collections.Map[int, int]
		Children *collections.View[int, *child]
	}
	shared struct {
		Cells []*cells.Value[int]
		Self  any
	}
	child struct {
		cells.Component
		Parent *family
		Shared *shared
		Log    *slog.Logger
		Plain  *struct{ Times []time.Time }
		Age    *cells.Value[int]
	}
)

func newFamily(n int) *family {
	plain := &struct{ Times []time.Time }{make([]time.Time, n)}
	return must(cells.Build(cells.New(), func(f *family) {
		f.Shared, f.Keys = new(shared), collections.NewMap(f, keysUpTo(n))
		for f.Shared.Self = f.Shared; len(f.Shared.Cells) < n; {
			f.Shared.Cells = append(f.Shared.Cells, cells.NewValue(f, 0))
		}
		f.Children = collections.Components(f, f.Keys, func(s cells.Scope, _ int, _ cells.Cell[int]) *child {
			return must(cells.Build(s, func(c *child) {
				c.Parent, c.Shared, c.Log, c.Plain, c.Age = f, f.Shared, slog.Default(), plain, cells.NewValue(c, 0)
			}))
		})
	}))
}

func TestTheWalkOfAnEntryPassesOverParentsLoggersAndWhatIsShared(t *testing.T) {
	allocs := func(n int) float64 {
		f, key := newFamily(n), 0
		undo.New(f)
		return testing.AllocsPerRun(10, func() {
			c, _ := f.Children.Get(key)
			c.Age.Set(1)
			key++
		})
	}
	assert.LessOrEqual(t, allocs(2000), allocs(20)*1.1)
}

func TestAParentIsNotPartOfTheStateOfItsChild(t *testing.T) {
	f := newFamily(1)
	c, _ := f.Children.Get(0)
	h := undo.New(c)
	f.Keys.Set(1, 0)
	assert.False(t, h.CanUndo())
	c.Age.Set(1)
	assert.True(t, h.CanUndo())
}
