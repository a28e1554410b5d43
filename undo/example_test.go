package undo_test

import (
	"fmt"
	"log"

	"github.com/cells/cells"
	"github.com/cells/cells/undo"
)

type Note struct {
	cells.Component `json:"-"`
	Text            *cells.Value[string]
}

func NewNote(s cells.Scope) *Note {
	note, err := cells.Build(s, func(n *Note) { n.Text = cells.NewValue(n, "") })
	if err != nil {
		log.Fatal(err)
	}
	return note
}

func Example() {
	note := NewNote(cells.New())
	h := undo.New(note)

	note.Text.Set("draft")
	note.Text.Set("final")
	fmt.Println(h.Undo(), note.Text.Get())
	fmt.Println(h.Redo(), note.Text.Get())
	fmt.Println(h.Redo())
	// Output:
	// <nil> draft
	// <nil> final
	// undo: there is no such step
}

func ExampleHistory_Merge() {
	note := NewNote(cells.New())
	h := undo.New(note)

	for i, word := range []string{"one", " two"} {
		for _, letter := range word {
			err := h.Merge(fmt.Sprint("word ", i), func() error { return note.Text.TrySet(note.Text.Get() + string(letter)) })
			if err != nil {
				log.Fatal(err)
			}
		}
	}
	fmt.Println(h.Undo(), note.Text.Get())
	// Output: <nil> one
}

func ExampleHistory_Modified() {
	note := NewNote(cells.New())
	h := undo.New(note)
	cells.NewAction(note, func() { fmt.Println("unsaved changes:", h.Modified()) })

	note.Text.Set("draft")
	if err := h.MarkSaved(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// unsaved changes: false
	// unsaved changes: true
	// unsaved changes: false
}

func ExampleHistory_Ignore() {
	note := NewNote(cells.New())
	h := undo.New(note)

	err := h.Ignore(func() error { return note.Text.TrySet("from a template") })
	fmt.Println(err, h.CanUndo(), h.Modified())
	// Output: <nil> false false
}

func ExampleHistory_Discard() {
	note := NewNote(cells.New())
	h := undo.New(note)

	note.Text.Set("kept")
	note.Text.Set("given up")
	fmt.Println(h.Discard(), note.Text.Get(), h.CanRedo())
	// Output: <nil> kept false
}

func ExampleLocalOnly() {
	note := NewNote(cells.New())
	h := undo.New(note, undo.LocalOnly())

	// Once the note is in a store, the updates of other replicas make no steps. Those made here still do.
	note.Text.Set("mine")
	fmt.Println(h.CanUndo())
	// Output: true
}
