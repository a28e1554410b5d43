package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
)

func TestN1_AConstructorIsATransaction(t *testing.T) {
	g := newGraph(t)
	var ran log[string]
	cells.NewRule(g, func() int { ran.add("rule"); return 0 })
	assert.Equal(t, "rule", ran.only(t))
	cells.NewAction(g, func() { ran.add("action") })
	assert.Equal(t, "action", ran.only(t))
}

func TestN2_NewRulesRunWhenReadOrElseAtTheEnd(t *testing.T) {
	g := newGraph(t)
	var ran log[string]
	rule := func(name string) *cells.Rule[int] {
		return cells.NewRule(g, func() int { ran.add(name); return 0 })
	}
	update(t, g, func() {
		rule("first")
		update(t, g, func() { rule("second") })
		rule("read").Get()
		rule("last")
		ran.add("returns")
	})
	assert.Equal(t, []string{"read", "returns", "first", "second", "last"}, ran.take())
}

type doubler struct {
	cells.Component
	Out *cells.Rule[int]
	In  *cells.Value[int]
}

func buildDoubler(s cells.Scope, seen *log[int]) (*doubler, error) {
	return cells.Build(s, func(d *doubler) {
		cells.NewAction(d, func() { seen.add(d.Out.Get()) })
		d.Out = cells.NewRule(d, func() int { return 2 * d.In.Get() })
		d.In = cells.NewValue(d, 1)
		d.In.Set(5)
	})
}

func TestN2_ASetInBuildIsAStartingValue(t *testing.T) {
	g := newGraph(t)
	var seen log[int]
	_, err := buildDoubler(g, &seen)
	require.NoError(t, err)
	assert.Equal(t, 10, seen.only(t))

	cells.NewAction(g, func() { _, err = buildDoubler(g, &seen) })
	require.NoError(t, err)
	assert.Equal(t, 10, seen.only(t), "inside an action too")
}

func TestN2_ARuleReadEarlyStillSeesTheWrites(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	var r *cells.Rule[int]
	update(t, g, func() {
		x.Set(2)
		r = cells.NewRule(g, plus(x, 10))
		assert.Equal(t, 11, r.Get())
	})
	assert.Equal(t, 12, r.Get())
}

func TestN3_CellsMayBeCreatedInRulesAndActions(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 1)
	var seen log[int]
	create := func() int {
		r := cells.NewRule(g, plus(x, 10))
		cells.NewAction(g, func() { seen.add(r.Get()) })
		return 0
	}
	cells.NewRule(g, create)
	cells.NewAction(g, func() { create() })
	x.Set(2)
	assert.Equal(t, []int{11, 11, 12, 12}, seen.take())
}

func TestN3_WhatAFailedTransactionCreatedIsDisposed(t *testing.T) {
	g := newGraph(t)
	x, runs := cells.NewValue(g, 1), 0
	create := func() {
		cells.NewRule(g, func() int { runs++; return x.Get() }).Peek()
		cells.NewAction(g, func() { runs += 100 * x.Get() })
	}
	undone(t, g, create)
	cells.NewRule(g, func() int {
		if x.Get() == 2 {
			create()
			panic("no")
		}
		return 0
	})
	require.Error(t, x.TrySet(2))
	runs = 0
	x.Set(3)
	assert.Zero(t, runs)
}

func TestN3_AChildStartsWithTheWritesOfAnUpdate(t *testing.T) {
	g := newGraph(t)
	x := cells.NewValue(g, 0)
	var saw []int
	cells.NewAction(g, func() {
		x.Set(1)
		_ = g.Update(func() error { x.Modify(func(v int) int { return v + 1 }); return nil })
		cells.NewAction(g.RunScope(), func() { saw = append(saw, x.Get()) })
	})
	require.Equal(t, []int{2}, saw)
}

func TestBuildNamesCellsAfterTheirFields(t *testing.T) {
	type size struct{ Width cells.Writable[int] }
	type shape struct {
		cells.Component
		Size           size
		Shared, Titled cells.Cell[int]
		Sides          []*cells.Value[int]
		byName         map[string]cells.Cell[int]
		draw           *cells.Action
	}
	g := newGraph(t)
	shared := cells.NewValue(g, 0)
	s, err := cells.Build(g, func(s *shape) {
		s.Size.Width, s.Shared = cells.NewValue(s, 0), shared
		s.Titled = cells.NewValue(s, 0, cells.Named("title"))
		s.Sides = append(s.Sides, nil, cells.NewValue(s, 0))
		s.byName = map[string]cells.Cell[int]{"k": cells.NewValue(s, 0), "c": cells.Constant(1)}
		s.draw = cells.NewAction(s, func() {})
	})
	require.NoError(t, err)
	assert.Same(t, g, s.Graph())
	assert.Equal(t,
		[]string{"shape.Size.Width", "value #1", "title", "shape.Sides[1]", "shape.byName[k]", "shape.draw"},
		[]string{s.Size.Width.Name(), s.Shared.Name(), s.Titled.Name(), s.Sides[1].Name(), s.byName["k"].Name(), s.draw.Name()})
}

func TestBuildReportsAFieldLeftNil(t *testing.T) {
	cleaned := false
	d, err := cells.Build(newGraph(t), func(d *doubler) {
		d.OnDispose(func() { cleaned = true })
		d.Out = cells.NewRule(d, func() int { return d.In.Get() })
	})
	require.ErrorContains(t, err, "doubler.In was left nil")
	assert.Nil(t, d)
	assert.True(t, cleaned)
}

func TestBuildRefusesAnEmbeddedPointer(t *testing.T) {
	type wrong struct{ *cells.Component }
	_, err := cells.Build(newGraph(t), func(*wrong) {})
	require.ErrorContains(t, err, "embed cells.Component itself")
}

func TestMisuseIsRefusedByName(t *testing.T) {
	g, other := newGraph(t), cells.NewValue(newGraph(t), 0)
	zero, named := func() int { return 0 }, cells.Named("it")
	for want, misuse := range map[string]func(){
		"it: the option Lazy does not apply":     func() { cells.NewValue(g, 0, named, cells.Lazy()) },
		"it: the option Equal does not apply":    func() { cells.NewAction(g, func() {}, cells.Equal(func(_, _ int) bool { return true }), named) },
		"it: the option Optional does not apply": func() { cells.NewConstraint(g, func() error { return nil }, named, cells.Optional()) },
		"needs a func(a, b int) bool":            func() { cells.NewRule(g, zero, cells.Equal(func(_, _ string) bool { return true })) },
		"both Lazy and Optional":                 func() { cells.NewRule(g, zero, cells.Lazy(), cells.Optional()) },
		"it: its function is nil":                func() { cells.NewRule[int](g, nil, named) },
		"it: its cell is nil":                    func() { cells.Observe(g, (*cells.Value[int])(nil), func(cells.Change[int]) {}, named) },
		"in another graph":                       func() { cells.Observe(g, other, func(cells.Change[int]) {}) },
		"Repeat needs a running rule":            g.Repeat,
		"Poll needs a running rule":              g.Poll,
		"RunScope needs a running rule":          func() { g.RunScope() },
	} {
		require.ErrorContains(t, panicked(t, misuse), want)
		require.ErrorContains(t, try(g, misuse), want)
	}
	assert.PanicsWithValue(t, "cells: a Component must come from Build or NewComponent", func() { cells.NewValue(new(doubler), 0) })
	assert.PanicsWithValue(t, "cells: a Graph must come from New", func() { cells.NewValue(new(cells.Graph), 0) })
	assert.Panics(t, func() { cells.MaxPulses(0) })
}
