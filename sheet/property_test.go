package sheet

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
)

// A layout is the size of a random sheet, and what is entered in it.
type layout struct {
	rows, cols int
	first      func(r *rand.Rand, row, col int) string // what it starts with
	input      func(r *rand.Rand, row, col int) string
}

var small = layout{5, 3, func(*rand.Rand, int, int) string { return "" }, func(r *rand.Rand, _, _ int) string {
	ref := func() string { return Addr(1+r.IntN(5), 1+r.IntN(3)) }
	forms := []string{"", "", "", "0", "1", "2", "x", "=%s", "=%s+%s", "=IF(%s,%s,%s)", "=IF(%s,7,%s)", "=IFERROR(1/%s,%s)",
		"=SUM(%s:%s)", "=COUNTA(B:B)", "=INDEX(A:A,%s+1)"}
	form := forms[r.IntN(len(forms))]
	return fmt.Sprintf(form, []any{ref(), ref(), ref()}[:strings.Count(form, "%")]...)
}}

// spilling has room for spills, which cross, block and read each other, and for data tables.
var spilling = layout{6, 4, small.first, func(r *rand.Rand, row, col int) string {
	ref := func() string { return Addr(1+r.IntN(6), 1+r.IntN(4)) }
	forms := []string{"", "", "", "", "", "", "", "", "", "", "1", "2", "3", "=%s+1", "=SUM(%s:%s)", "=IF(%s,%s,2)", "=SUM(%s#)",
		"={1;2;3}", "={1,2}+%s", "=IF(%s,{1,2;3,4},0)", "=ROW(OFFSET(A1,0,0,1+MOD(%s,4)))", "=INDEX({1,2,3;4,5,6},MOD(%s,3),0)",
		"=ARRAY.FIXED(%s,2,1)", "=COUNT(C:C)", "=MATCH(2,B1:B11,0)"}
	if row > 1 && col > 1 {
		edges := Addr(row-1, col-1) + ":" + Addr(row+1, col)
		forms = append(forms, "=DATA.TABLE("+edges+",,%s)", "=DATA.TABLE("+edges+",%s,%s)")
	}
	form := forms[r.IntN(len(forms))]
	return fmt.Sprintf(form, []any{ref(), ref()}[:strings.Count(form, "%")]...)
}}

// long has ranges that are read through summaries. Column A has numbers and keys, and a loop now and then.
var long = layout{200, 2, func(r *rand.Rand, row, col int) string {
	if col == 2 {
		return []string{"", longInput(r, row, col)}[r.IntN(8)/7]
	}
	return []string{"", "1", "2", fmt.Sprint(row), fmt.Sprint(row), "=1+2", fmt.Sprintf("=MIN(9,SUM(A$1:A%d))", max(row-1, 1))}[r.IntN(min(row, 7))]
}, longInput}

func longInput(r *rand.Rand, row, col int) string {
	from, to, key := 1+r.IntN(200), 1+r.IntN(200), r.IntN(5)
	forms := []string{"", "", "1", "3", "x", "'3", fmt.Sprint(from), "=2*2", "=1/0", "={3;4}", "1,500", fmt.Sprintf("=MAX(A%d:A%d)", row+1, max(to, row+1))}
	if col == 2 {
		forms = []string{"=SUM(A:A)", "=COUNTA(A:B)", fmt.Sprintf("=MATCH(%d,A:A,0)", key)}
		for _, form := range []string{"=SUM(%s)", "=COUNT(%s)", "=AVERAGE(%s,1)", "=MIN(%s)", "=MATCH(%[2]d,%[1]s,0)", "=COUNTIF(%s,%d)", "=SUMPRODUCT(--(%s=%d))"} {
			forms = append(forms, fmt.Sprintf(form, []any{fmt.Sprintf("A%d:A%d", from, to), key}[:strings.Count(form, "%")]...))
		}
	} else if r.IntN(20) == 0 {
		return fmt.Sprintf("=COUNT(A%d:A%d)", from, to)
	}
	return forms[r.IntN(len(forms))]
}

var longSeeds = flag.Int("seeds", 0, "how many long sheets to edit at random, in place of the usual number")

func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // nearly all is garbage
	m.Run()
}

func TestRandomEditsMatchAnEvaluationFromScratch(t *testing.T) {
	smallSheets, longSheets := cellstest.Size(36, 200), cellstest.Size(2, 4)
	if testing.Short() {
		smallSheets, longSheets = 20, 2
	}
	for seed := range uint64(smallSheets) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { playRandomEdits(t, small, seed) })
		t.Run(fmt.Sprint("spills ", seed), func(t *testing.T) { playRandomEdits(t, spilling, seed) })
	}
	for seed := range uint64(cmp.Or(*longSeeds, longSheets)) {
		t.Run(fmt.Sprint("long ", seed), func(t *testing.T) { playRandomEdits(t, long, seed) })
	}
}

func playRandomEdits(t *testing.T, l layout, seed uint64) {
	t.Helper()
	random, g := rand.New(rand.NewPCG(seed, 0)), cellstest.New(t)
	ref := func() string { return Addr(1+random.IntN(l.rows), 1+random.IntN(l.cols)) }
	input := func(addr string) string {
		row, col, _ := RowCol(addr)
		return l.input(random, row, col)
	}

	s, doom, inputs := New(g), cells.NewValue(g, false), map[string]string{}
	if seed%2 == 1 {
		s.book.depth = maxNesting - int(seed%3) // so that prepare has work
	}
	require.NoError(t, g.Update(func() (err error) {
		for i := range l.rows * l.cols {
			addr := Addr(1+i/l.cols, 1+i%l.cols)
			inputs[addr] = l.first(random, 1+i/l.cols, 1+i%l.cols)
			err = errors.Join(err, s.Set(addr, inputs[addr]))
		}
		return err
	}))
	var late cells.Cell[bool] = doom
	for range 30 {
		late = cells.NewRule(g, late.Get)
	}
	cells.NewConstraint(g, func() error { return map[bool]error{true: errors.ErrUnsupported}[late.Get()] })
	followed, heard := "", map[string]string{}
	cells.NewAction(g, func() { followed = s.Get("B2").String() })
	typed, count := "", 0
	cells.NewAction(g, func() { typed = s.Input("A2") })
	cells.NewAction(g, func() { count = len(maps.Collect(s.Block("A1:A3").All())) })
	listening := seed%4 < 2
	if listening {
		for addr, v := range s.Block("A:Z").All() {
			heard[addr] = v.String()
		}
		s.OnChange(g, func(changes []Change) {
			for _, c := range changes {
				require.Equal(t, heard[c.Addr], c.Old.String())
				heard[c.Addr] = c.New.String()
			}
		})
	}

	for range 40 {
		other, edited := maps.Clone(inputs), ref()
		other[edited] = input(edited)
		imagined := l.plain(t, other)
		require.NoError(t, g.WhatIf(func() error { return s.Set(edited, other[edited]) }, func() {
			for range 3 {
				row, col := 1+random.IntN(l.rows), 1+random.IntN(l.cols)
				require.Equal(t, imagined(row, col), s.At(row, col).String(), "%v", other)
			}
		}))

		next, doomed := maps.Clone(inputs), random.IntN(5) == 0
		transact, batched := g.Update, random.IntN(2) == 0
		if batched {
			transact = g.Batch
		}
		err := transact(func() error {
			for range 1 + random.IntN(3)*random.IntN(4) {
				addr := ref()
				next[addr] = input(addr)
				require.NoError(t, s.Set(addr, next[addr]))
				if random.IntN(4) == 0 {
					row, col := 1+random.IntN(l.rows), 1+random.IntN(l.cols)
					if got := s.At(row, col); batched {
						require.Equal(t, l.plain(t, next)(row, col), got.String(), "%v", next)
					}
				}
			}
			doom.Set(doomed)
			return nil
		})
		if require.Equal(t, doomed, err != nil, err); !doomed {
			inputs = next
		}
		plain := l.plain(t, inputs)
		require.Equal(t, plain(2, 2), followed, "%v", inputs)
		require.Equal(t, inputs["A2"], typed)
		require.Len(t, maps.Collect(s.Block("A1:A3").All()), count)
		hasTable := strings.Contains(fmt.Sprint(inputs), "DATA.TABLE")
		compare := func(addr string) {
			row, col, _ := RowCol(addr)
			want := plain(row, col)
			require.Equal(t, want, s.Get(addr).String(), "%s in %v", addr, inputs)
			require.Equal(t, inputs[addr], s.Input(addr))
			if inputs[addr] != "" && !hasTable {
				require.Equal(t, want == "#CYCLE!", s.Loop(addr) != nil, "%s in %v", addr, inputs)
			}
			require.True(t, !listening || want == heard[addr], "the listener has heard of %s", addr)
		}
		compare(ref())
		g.View(func() { // one transaction, as the check of the engine after each takes long
			for range random.IntN(8) * (1 + l.rows/20) {
				compare(ref())
			}
		})
	}
}

func TestTheIndexFindsExactlyTheCellsOfAnArea(t *testing.T) {
	random, x, filled := rand.New(rand.NewPCG(1, 1)), new(index), map[place]bool{}
	for step := range 20_000 {
		at := placeOf(1+random.IntN(300), 1+random.IntN(8))
		if require.Equal(t, filled[at], x.get(at) != nil); filled[at] {
			x.remove(at)
			delete(filled, at)
		} else if step < 5000 {
			x.add(&cell{at: at})
			filled[at] = true
		}
		if step%100 == 0 {
			a, want := area{at.row(), at.col(), at.row() + random.IntN(200), at.col() + random.IntN(4)}, 0
			for p := range filled {
				want += map[bool]int{true: 1}[a.contains(p)]
			}
			found, last := x.within(a), 0
			if require.Len(t, found, want); want > 0 {
				last = found[want-1].at.row()
			}
			require.Equal(t, last, x.lastRow(a))
			a.right = a.left
			require.Equal(t, len(x.within(a)) > 8, x.hasMore(a, 8))
		}
	}
}
