package sheet

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet/internal/formula"
)

const testRows, testCols = 5, 3

// scratch evaluates from nothing, by plain recursion.
type scratch struct {
	inputs map[string]string
	path   []string
}

func (*scratch) Home() string { return "Sheet1" }

func (s *scratch) Cell(_ string, row, col int) formula.Value {
	addr := Addr(row, col)
	constant, f, _ := formula.Parse(s.inputs[addr])
	if f.IsZero() {
		return constant
	}
	if slices.Contains(s.path, addr) {
		return cycleValue
	}
	return f.Eval(&scratch{s.inputs, append(slices.Clip(s.path), addr)})
}

func (s *scratch) Filled(a formula.Area) iter.Seq[formula.Value] {
	return func(yield func(formula.Value) bool) {
		for row := a.Top; row <= min(a.Bottom, testRows); row++ {
			for col := a.Left; col <= min(a.Right, testCols); col++ {
				if v := s.Cell("", row, col); v.Kind != formula.Empty && !yield(v) {
					return
				}
			}
		}
	}
}

func (*scratch) Call(string, []formula.Value) formula.Value { panic("not used") }

func TestRandomEditsMatchAnEvaluationFromScratch(t *testing.T) {
	for seed := range uint64(map[bool]int{true: 20, false: 200}[testing.Short()]) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { playRandomEdits(t, seed) })
	}
}

func playRandomEdits(t *testing.T, seed uint64) {
	t.Helper()
	random, g := rand.New(rand.NewPCG(seed, 0)), cellstest.New(t)
	ref := func() string { return Addr(1+random.IntN(testRows), 1+random.IntN(testCols)) }
	forms := []string{"", "", "", "0", "1", "2", "x", "=%s", "=%s+%s", "=IF(%s,%s,%s)", "=IF(%s,7,%s)", "=IFERROR(1/%s,%s)",
		"=SUM(%s:%s)", "=COUNTA(B:B)", "=INDEX(A:A,%s+1)"}
	input := func() string {
		form := forms[random.IntN(len(forms))]
		return fmt.Sprintf(form, []any{ref(), ref(), ref()}[:strings.Count(form, "%")]...)
	}

	s, doom, inputs := New(g), cells.NewValue(g, false), map[string]string{}
	if seed%2 == 1 {
		s.book.depth = maxNesting - int(seed%3) // so that prepare has work
	}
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
		s.OnChange(g, func(changes []Change) {
			for _, c := range changes {
				require.Equal(t, heard[c.Addr], c.Old.String())
				heard[c.Addr] = c.New.String()
			}
		})
	}

	for range 40 {
		imagined, edited := &scratch{inputs: maps.Clone(inputs)}, ref()
		imagined.inputs[edited] = input()
		require.NoError(t, g.WhatIf(func() error { return s.Set(edited, imagined.inputs[edited]) }, func() {
			for range 3 {
				row, col := 1+random.IntN(testRows), 1+random.IntN(testCols)
				require.Equal(t, imagined.Cell("", row, col).String(), s.At(row, col).String(), "%v", imagined.inputs)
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
				next[addr] = input()
				require.NoError(t, s.Set(addr, next[addr]))
				if random.IntN(4) == 0 {
					row, col := 1+random.IntN(testRows), 1+random.IntN(testCols)
					if got := s.At(row, col); batched {
						require.Equal(t, (&scratch{inputs: next}).Cell("", row, col).String(), got.String(), "%v", next)
					}
				}
			}
			doom.Set(doomed)
			return nil
		})
		if require.Equal(t, doomed, err != nil, err); !doomed {
			inputs = next
		}
		plain := &scratch{inputs: inputs}
		require.Equal(t, plain.Cell("", 2, 2).String(), followed, "%v", inputs)
		require.Equal(t, inputs["A2"], typed)
		require.Len(t, maps.Collect(s.Block("A1:A3").All()), count)
		for range random.IntN(8) {
			addr := ref()
			row, col, _ := RowCol(addr)
			want := plain.Cell("", row, col)
			require.Equal(t, want.String(), s.Get(addr).String(), "%s in %v", addr, inputs)
			require.Equal(t, inputs[addr], s.Input(addr))
			require.Equal(t, isCycle(want), s.Loop(addr) != nil, "%s in %v", addr, inputs)
			require.True(t, !listening || want.String() == heard[addr], "the listener has heard of %s", addr)
		}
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
			require.Len(t, x.within(a), want)
		}
	}
}
