package main

import (
	"errors"

	"github.com/cells/cells"
)

// A Field stands between a number, which is always valid, and its text, which
// may be anything while someone types.
//
// Text and Problem are writable rules. What Enter sets stays until the number
// changes some other way, and then the text follows it and the problem is gone.
type Field struct {
	cells.Component `json:"-"`
	Label           string
	Number          cells.Writable[Decimal]
	Text            *cells.WritableRule[string]
	Problem         *cells.WritableRule[string] // why Text was refused, or ""
}

// newField is for use in a Build, which reports any failure of this one.
func newField(s cells.Scope, label string, number cells.Writable[Decimal]) *Field {
	field, _ := cells.Build(s, func(f *Field) {
		f.Label, f.Number = label, number
		f.Text = cells.NewWritableRule(f, "", func(string) string { return number.Get().String() })
		f.Problem = cells.NewWritableRule(f, "", func(string) string {
			number.Get() // read only to follow it
			return ""
		})
	})
	return field
}

// Enter takes what was typed. If that is no number, or a constraint rejects it,
// every number stays as it was and Problem says why.
func (f *Field) Enter(text string) {
	g := f.Graph()
	refusal := g.Update(func() error {
		n, err := parseDecimal(text)
		if err != nil {
			return err
		}
		f.Number.Set(n)
		f.show(text, "")
		return nil
	})
	if refusal == nil {
		return
	}

	g.Fail(g.Update(func() error {
		f.show(text, reason(refusal))
		return nil
	}))
}

func (f *Field) show(text, problem string) {
	f.Text.Set(text)
	f.Problem.Set(problem)
}

// Reset drops what was typed, and shows the number again.
func (f *Field) Reset() {
	f.Text.Refresh()
	f.Problem.Refresh()
}

// Tidy turns text such as "12.5" into "12.50". It leaves refused text to be mended.
func (f *Field) Tidy() {
	if f.Problem.Get() == "" {
		f.Text.Refresh()
	}
}

// reason words err for a person: a constraint's own message, without its name.
func reason(err error) string {
	var constraint *cells.ConstraintError
	if errors.As(err, &constraint) {
		err = constraint.Err
	}
	return err.Error()
}
