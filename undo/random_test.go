package undo_test

import (
	"cmp"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
	"github.com/cells/cells/sheet"
	"github.com/cells/cells/undo"
)

var askedSeeds = flag.Int("seeds", 0, "how many random documents to edit, in place of the usual number")

func seeds() int { return cmp.Or(*askedSeeds, cellstest.Size(6, 20)) }

func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // nearly all is garbage
	m.Run()
}

// A document has every kind of state, and documents inside it.
type document struct {
	cells.Component `json:"-"`

	N, Echo             *cells.Value[int]
	Words               *cells.Value[[]string]
	Eager, Lazy, Sum    *cells.WritableRule[int]
	Celsius, Fahrenheit *cells.WritableRule[int]
	Map                 *collections.Map[string, int]
	Set                 *collections.Set[int]
	List                *collections.List[int]
	Sheet               *sheet.Sheet
	Nested              *document
	Keys                *collections.Map[string, int]
	Parts               *collections.View[string, *document]

	request *cells.Receiver[func()] // an action calls it
}

const forbidden = -1

func newDocument(s cells.Scope, depth int) *document {
	return must(cells.Build(s, func(d *document) {
		d.N, d.Echo, d.Words = cells.NewValue(d, 0), cells.NewValue(d, 0), cells.NewValue(d, []string{})
		d.Eager = cells.NewWritableRule(d, 0, func(int) int {
			if d.N.Get()%2 == 0 {
				return d.List.Len()
			}
			return d.Set.Len()
		})
		half := cells.NewRule(d, func() int { return d.N.Get() / 2 }, cells.Lazy())
		d.Lazy = cells.NewWritableRule(d, 0, func(int) int { return half.Get() + d.Map.Len() }, cells.Lazy())
		d.Sum = cells.NewWritableRule(d, 0, func(sum int) int {
			for _, part := range d.Parts.All() {
				sum += part.N.Get()
			}
			return (sum + d.N.Get()) % 7
		})
		d.Celsius = cells.NewWritableRule(d, 0, func(int) int { return (d.Fahrenheit.Get() - 32) * 5 / 9 })
		d.Fahrenheit = cells.NewWritableRule(d, 32, func(int) int { return d.Celsius.Get()*9/5 + 32 })
		d.Map = collections.NewMap(d, map[string]int{"a": 1, "b": 2})
		d.Set, d.List, d.Sheet = collections.NewSet(d, 1), collections.NewList(d, 1, 2), sheet.New(d)
		var keys map[string]int
		if depth > 0 {
			keys, d.Nested = map[string]int{"a": 0}, newDocument(d, 0)
		}
		d.Keys = collections.NewMap(d, keys)
		d.Parts = collections.Components(d, d.Keys, func(s cells.Scope, _ string, _ cells.Cell[int]) *document {
			return newDocument(s, depth-1)
		})
		d.request = cells.NewReceiver[func()](d, nil)
		cells.NewAction(d, func() {
			if edit := d.request.Get(); edit != nil {
				d.Graph().Untracked(edit)
			}
		})
		cells.NewConstraint(d, func() error {
			if d.Echo.Get() == forbidden {
				return errRefused
			}
			return nil
		})
	}))
}

// An editor makes random edits, and logs them.
type editor struct {
	*rand.Rand
	doc *document
	log []string
}

func (e *editor) say(a ...any) { e.log = append(e.log, strings.TrimSpace(fmt.Sprintln(a...))) }

func (e *editor) key() string { return string(rune('a' + e.IntN(3))) }

func (e *editor) pick() (d *document, path string) {
	for d = e.doc; d.Nested != nil && e.IntN(3) > 0; {
		key := e.key()
		if part, ok := d.Parts.Get(key); ok {
			d, path = part, path+"/"+key
		} else if key == "c" {
			return d.Nested, path + "/nested"
		}
	}
	return d, path
}

func (e *editor) write() {
	d, path := e.pick()
	n, key := e.IntN(5), e.key()
	writes := []struct {
		name string
		do   func()
	}{
		{"N", func() { d.N.Set(n) }},
		{"N+", func() { d.N.Modify(func(old int) int { return (old + 1) % 5 }) }},
		{"Echo", func() { d.Echo.Set(n) }},
		{"Words", func() { d.Words.Set([]string{key}) }},
		{"Eager", func() { d.Eager.Set(n) }},
		{"Eager.Refresh", d.Eager.Refresh},
		{"Lazy", func() { d.Lazy.Set(n + 10) }},
		{"Lazy.Get", func() { d.Lazy.Get() }},
		{"Sum", func() { d.Sum.Set(n) }},
		{"Celsius", func() { d.Celsius.Set(n) }},
		{"Fahrenheit", func() { d.Fahrenheit.Set(n) }},
		{"Map.Set", func() { d.Map.Set(key, n) }},
		{"Map.Delete", func() { d.Map.Delete(key) }},
		{"Map.Replace", func() { d.Map.Replace(map[string]int{key: n, "b": 2}) }},
		{"Set.Add", func() { d.Set.Add(n) }},
		{"Set.Remove", func() { d.Set.Remove(n) }},
		{"List.Insert", func() { d.List.Insert(0, n) }},
		{"List.Delete", func() { d.List.Delete(0) }},
		{"List.Reverse", d.List.Reverse},
		{"Sheet", func() { _ = d.Sheet.Set(key+"1", []string{"", "1", "x", "=A1+1", "=SUM(A1:B1)"}[n]) }},
		{"Keys.Set", func() { d.Keys.Set(key, n) }},
		{"Keys.Set", func() { d.Keys.Set(key, n) }},
		{"Keys.Delete", func() { d.Keys.Delete(key) }},
		{"Keys.Delete+Set", func() { d.Keys.Delete(key); d.Keys.Set(key, n) }},
	}
	w := writes[e.IntN(len(writes))]
	e.say("  ", path, w.name, key, n)
	w.do()
}

func (e *editor) writes() error {
	for range 1 + e.IntN(6) {
		e.write()
	}
	return nil
}

// edit is one transaction. It may also fail by chance, through a conflict or a bad index.
func (e *editor) edit() {
	g := e.doc.Graph()
	kind := []string{"update", "batch", "batch", "error", "constraint", "what if", "action", "batch in action", "set", "set"}[e.IntN(10)]
	e.say(kind)
	switch kind {
	case "update":
		e.say(g.Update(e.writes))
	case "batch":
		e.say(g.Batch(e.writes))
	case "error":
		e.say(g.Batch(func() error { return errors.Join(e.writes(), errRefused) }))
	case "constraint":
		e.say(g.Update(func() error { return errors.Join(e.writes(), e.doc.Echo.TrySet(forbidden)) }))
	case "what if":
		e.say(g.WhatIf(func() error { return g.Batch(e.writes) }, func() {}))
	case "action", "batch in action":
		e.say(g.Update(func() error {
			e.write()
			return e.doc.request.TrySet(func() {
				if e.write(); kind != "action" {
					_ = g.Batch(e.writes)
				}
			})
		}))
	default:
		e.say(g.Update(func() error {
			e.write()
			return nil
		}))
	}
}

// state is the JSON of the document. Half the time it leaves the lazy rules as they were.
func (e *editor) state(t *testing.T) (text string) {
	t.Helper()
	if e.IntN(2) == 0 {
		e.say("read")
		return save(t, e.doc)
	}
	require.NoError(t, e.doc.Graph().WhatIf(func() error { return nil }, func() { text = save(t, e.doc) }))
	return text
}

func (e *editor) expect(t *testing.T, want string) {
	t.Helper()
	if got := e.state(t); got != want {
		lines := func(s string) string { return strings.ReplaceAll(s, `,"`, ",\n\"") }
		require.Equal(t, lines(want), lines(got), strings.Join(e.log, "\n"))
	}
}

func TestRandomEditsComeBackByUndoByRedoAndByLoading(t *testing.T) {
	for seed := range seeds() {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			g := cellstest.New(t)
			e := &editor{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), doc: newDocument(g, 2)}
			h := undo.New(e.doc)
			states, at := []string{e.state(t)}, 0
			travel := func(by int) error {
				e.say("travel", by)
				if by < 0 {
					return h.Undo()
				}
				return h.Redo()
			}
			edit := func() {
				require.NoError(t, h.MarkSaved())
				if e.edit(); h.Modified() {
					states, at = append(states[:at+1], e.state(t)), at+1
				}
			}
			wander := func() (err error) {
				for range 1 + e.IntN(4) {
					if by := e.IntN(2)*2 - 1; 0 <= at+by && at+by < len(states) {
						err, at = errors.Join(err, travel(by)), at+by
					}
				}
				return err
			}

			for range 30 {
				switch was := at; e.IntN(10) {
				case 0:
					require.NoError(t, wander())
				case 1:
					e.say("in a batch")
					require.NoError(t, g.Batch(wander))
				case 2:
					e.say("in a batch that fails")
					require.Error(t, g.Batch(func() error { return errors.Join(wander(), e.writes(), errRefused) }))
					at = was
				case 3:
					e.say("undo and edit in a batch")
					if at > 0 && g.Batch(func() error { return errors.Join(h.Undo(), h.MarkSaved(), e.writes()) }) == nil {
						if at--; h.Modified() {
							states, at = append(states[:at+1], e.state(t)), at+1
						}
					}
				default:
					edit()
				}
				e.expect(t, states[at])
				require.Equal(t, [2]bool{at > 0, at < len(states)-1}, [2]bool{h.CanUndo(), h.CanRedo()})
			}
			for ; at > 0; at-- {
				require.NoError(t, travel(-1))
				e.expect(t, states[at-1])
			}
			for _, want := range states[1:] {
				require.NoError(t, travel(+1))
				e.expect(t, want)
			}

			for _, want := range states {
				fresh := newDocument(cellstest.New(t), 2)
				require.NoError(t, json.Unmarshal([]byte(want), fresh))
				require.Equal(t, want, save(t, fresh))

				e.say("load")
				before := e.state(t)
				require.NoError(t, json.Unmarshal([]byte(want), e.doc))
				if e.expect(t, want); want != before {
					require.NoError(t, travel(-1))
					e.expect(t, before)
				}
			}
		})
	}
}
