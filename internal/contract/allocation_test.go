package contract

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

const layoutSize = 1000

// A layout hangs rules from x. It returns the cells to put actions on, and what
// each of them must hold for a given x.
type layout struct {
	name  string
	build func(g *cells.Graph, x cells.Cell[int]) (ends []cells.Cell[int])
	want  func(x int) int
}

var layouts = []layout{
	{"chain", func(g *cells.Graph, x cells.Cell[int]) []cells.Cell[int] {
		return []cells.Cell[int]{chain(g, x, layoutSize)}
	}, func(x int) int { return x + layoutSize }},

	{"fan-out", manyReaders, func(x int) int { return x + 1 }},

	{"diamond", func(g *cells.Graph, x cells.Cell[int]) []cells.Cell[int] {
		middle := manyReaders(g, x)
		return []cells.Cell[int]{cells.NewRule(g, func() (sum int) {
			for _, c := range middle {
				sum += c.Get()
			}
			return sum
		})}
	}, func(x int) int { return layoutSize * (x + 1) }},
}

func manyReaders(g *cells.Graph, x cells.Cell[int]) (ends []cells.Cell[int]) {
	for range layoutSize {
		ends = append(ends, chain(g, x, 1))
	}
	return ends
}

// writer builds the layout, and returns a write that has been seen to give the right result.
func (s layout) writer(tb testing.TB) (write func()) {
	tb.Helper()
	g := cells.New()
	x, n := cells.NewValue(g, 0), 0
	ends := s.build(g, x)
	seen := make([]int, len(ends))
	for i, end := range ends {
		cells.NewAction(g, func() { seen[i] = end.Get() })
	}
	write = func() { n++; x.Set(n) }
	write()
	for _, got := range seen {
		require.Equal(tb, s.want(n), got)
	}
	return write
}

func BenchmarkWrite(b *testing.B) {
	for _, s := range layouts {
		b.Run(s.name, func(b *testing.B) {
			write := s.writer(b)
			b.ReportAllocs()
			for b.Loop() {
				write()
			}
		})
	}
}

// allocations counts those of a transaction that sets a value twice over, and so runs a rule.
func allocations[T any](a, b T) float64 {
	g := cells.New()
	x, event := cells.NewValue(g, a), cells.NewReceiver(g, a)
	rule := cells.NewRule(g, x.Get)
	cells.Observe(g, rule, func(cells.Change[T]) {})
	return testing.AllocsPerRun(5, func() {
		x.Set(b)
		event.Set(b)
		_ = g.Update(func() error { x.Set(a); x.Set(a); return nil })
		x.Modify(func(v T) T { return v })
		rule.Get()
	})
}

func TestNoTypeOfValueMakesAWriteAllocate(t *testing.T) {
	type mixed struct {
		name   string
		weight float32
		next   *mixed
	}
	assert.Zero(t, allocations("a", "b"))
	assert.Zero(t, allocations(mixed{"a", 1, nil}, mixed{"a", 2, nil}))
	assert.Zero(t, allocations([99]float64{1}, [99]float64{2}))
	assert.Zero(t, allocations[any](1000, mixed{}))
	assert.Zero(t, allocations(time.Unix(1, 0), time.Unix(2, 0)))
	assert.Zero(t, allocations(new(time.Time), nil))
}

func TestAWriteDoesNotAllocate(t *testing.T) {
	for _, s := range layouts {
		assert.Zero(t, testing.AllocsPerRun(5, s.writer(t)), s.name)
	}
}
