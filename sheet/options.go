package sheet

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet/internal/formula"
)

// Options are the settings of a [Book]. They are saved with it.
type Options struct {
	// Locale is a tag such as "en-US", "en-GB" or "de-DE". With one, amounts, dates and times
	// that are typed from then on are read as Excel reads them there. Formulas stay in English.
	Locale string `json:"locale,omitempty"`

	// Dates1904 counts days from 1904, as old workbooks from a Mac do, and not from 1900.
	Dates1904 bool `json:"dates1904,omitempty"`

	// Iterations, if not zero, lets formulas form loops. Those are computed from empty cells, up to
	// so many times, until no value changes by MaxChange, which is 0.001 if it is zero.
	Iterations int     `json:"iterations,omitempty"`
	MaxChange  float64 `json:"maxChange,omitempty"`
}

const (
	maxIterations    = 32767 // as in Excel
	defaultMaxChange = 0.001
)

func (o Options) check() error {
	switch {
	case o.Locale != "" && formula.LocaleNamed(o.Locale) == nil:
		return fmt.Errorf("there is no locale %.40q; use one of %s", o.Locale, strings.Join(formula.LocaleNames(), ", "))
	case o.Iterations < 0 || o.Iterations > maxIterations:
		return fmt.Errorf("the number of iterations must be from 0 to %d, and is %d", maxIterations, o.Iterations)
	case !(o.MaxChange >= 0) || math.IsInf(o.MaxChange, 0):
		return fmt.Errorf("the largest change must be a number that is not negative, and is %v", o.MaxChange)
	}
	return nil
}

func (o Options) settings() formula.Settings {
	return formula.Settings{Locale: formula.LocaleNamed(o.Locale), Dates1904: o.Dates1904}
}

// content returns o as it is entered, in JSON.
func (o Options) content() (content, error) {
	if err := o.check(); err != nil || o == (Options{}) {
		return content{}, err
	}
	data, err := json.Marshal(o)
	return content{input: string(data)}, err
}

func decodeOptions(data string) (Options, error) {
	if data == "" {
		return Options{}, nil
	}
	return decodeStrictly[Options]([]byte(data))
}

// SetOptions replaces all the options. It is an edit, and what has been typed before keeps its value.
func (b *Book) SetOptions(o Options) error {
	c, err := o.content()
	if err != nil {
		return fmt.Errorf("sheet: cannot set the options: %w", err)
	}
	return b.stage(edit{sheet: b.global, spot: spot{defining, optionsKey}, content: c})
}

// Options returns the options. The reader wakes when they or a defined name change.
func (b *Book) Options() (o Options) {
	b.read(func() { o = b.currentOptions() })
	return o
}

// currentOptions is for a caller that holds the graph, once the head has run.
func (b *Book) currentOptions() Options {
	b.followDefinitions()
	return b.options
}

// SetClock gives TODAY and NOW a cell to read, as a clock on the wall in the zone of its time.
// Without one they are errors. It is a write, and is not saved.
func (b *Book) SetClock(clock cells.Cell[time.Time]) error {
	return b.write(func() { b.clock.Modify(func(cells.Cell[time.Time]) cells.Cell[time.Time] { return clock }) })
}

// SetSeed gives RAND and RANDBETWEEN a cell to read. A draw depends only on the seed and on where
// the call is, so change the seed to draw again. Without one they are errors. It is a write, and is not saved.
func (b *Book) SetSeed(seed cells.Cell[uint64]) error {
	return b.write(func() { b.seed.Modify(func(cells.Cell[uint64]) cells.Cell[uint64] { return seed }) })
}

// localize is for the head. It reads what has just been typed.
func (b *Book) localize(c content) content {
	if b.options.Locale != "" && c.formula.IsZero() {
		c.formula = b.options.settings().Localize(c.input, func() (int, bool) {
			if clock := b.clock.Peek(); clock != nil {
				return clock.Peek().Year(), true
			}
			return time.Now().Year(), true
		})
	}
	return c
}

// retyped returns input that gives c again. That of a number from SetValue or a file has a decimal point.
func (b *Book) retyped(c content) string {
	if v, _ := c.constant(); v.Kind == formula.Number && c.formula.IsZero() && strings.Contains(c.input, ".") {
		comma, o := strings.Replace(c.input, ".", ",", 1), b.currentOptions()
		if n, ok := o.settings().ReadTyped(c.input, formula.NoYear); o.Locale != "" && (!ok || n != v.Number) {
			if n, ok = o.settings().ReadTyped(comma, formula.NoYear); ok && n == v.Number {
				return comma
			}
		}
	}
	return c.input
}
