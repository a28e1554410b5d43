package formula

import (
	"iter"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

// A page is a sheet of constants within A1:H30, which notes what is read. The formula is in J2.
type page struct {
	inputs   map[string]string
	names    map[string]string
	settings Settings
	now      time.Time
	seed     uint64
	reads    []string
}

var usualInputs = map[string]string{
	"A1": "1", "A2": "2", "A3": "3", "A4": "'4", "A5": "TRUE", "A6": "text",
	"B1": "10", "B2": "20", "B3": "30", "C1": "#N/A", "C2": "'", "C3": "'TRUE",
}

func newPage() *page { return &page{inputs: maps.Clone(usualInputs)} }

// pageOf returns a page with some rows, in which | comes between the cells.
func pageOf(rows ...string) *page {
	p := &page{inputs: make(map[string]string)}
	for row, line := range rows {
		for col, input := range strings.Split(line, "|") {
			p.inputs[Addr(row+1, col+1)] = strings.TrimSpace(input)
		}
	}
	return p
}

// expect takes lines of "formula → what it shows". A hard error has "hard " before it.
func (p *page) expect(t *testing.T, table string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(table)) {
		input, want, _ := strings.Cut(line, "→")
		if _, f, err := Parse(input); assert.NoError(t, err, line) {
			v := f.Eval(p)
			assert.Equal(t, strings.TrimSpace(want), map[bool]string{true: "hard "}[v.Is(Hard)]+v.String(), input)
		}
	}
}

func expect(t *testing.T, table string) {
	t.Helper()
	newPage().expect(t, table)
}

func (*page) Home() (string, int, int)                       { return "Home", 2, 10 }
func (*page) HasSheet(name string) bool                      { return !strings.ContainsAny(name, "]:") && name != "Gone" }
func (*page) FormulaText(string, int, int) string            { return "" }
func (*page) Tally(Area) (Tally, bool)                       { return Tally{}, false }
func (*page) Candidates(Area, Value) (iter.Seq[Entry], bool) { return nil, false }
func (p *page) Settings() Settings                           { return p.settings }
func (p *page) Now() (time.Time, bool)                       { return p.now, !p.now.IsZero() }
func (p *page) Seed() (uint64, bool)                         { return p.seed, p.seed != 0 }

func (p *page) Cell(sheet string, row, col int) Value {
	addr := Addr(row, col)
	switch p.reads = append(p.reads, addr); {
	case sheet != "" && !strings.EqualFold(sheet, "Home"):
		return TextOf(sheet + " " + addr)
	case addr == "Z9":
		return ErrorOf(Cycle, "")
	}
	return parseConstant(p.inputs[addr])
}

func (p *page) Filled(a Area) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for row := a.Top; row <= min(a.Bottom, 30); row++ {
			for col := a.Left; col <= min(a.Right, 8); col++ {
				if p.inputs[Addr(row, col)] != "" && !yield(Entry{row, col, p.Cell(a.Sheet, row, col)}) {
					return
				}
			}
		}
	}
}

func (p *page) All(a Area) iter.Seq[Entry] { return p.Filled(a) }
func (*page) Spill(a Area) (Area, Value)   { return a, Value{} }
func (*page) Suppose([]Given, Area) Value  { return Value{} }

func (p *page) LastRow(a Area) (last int) {
	for entry := range (&page{inputs: p.inputs}).Filled(a) {
		last = entry.Row
	}
	return last
}

func (p *page) Name(_, name string) (Formula, bool) {
	f, err := ParseDefinition(p.names[name])
	return f, err == nil
}

// Func has one function of the user's, which lists what it is given.
func (*page) Func(name string) func([]Arg) Value {
	if !strings.HasPrefix(name, "MY") {
		return nil
	}
	return func(given []Arg) Value {
		for _, arg := range given {
			for _, entry := range arg.Filled {
				name += "/" + entry.String()
			}
		}
		return TextOf(name)
	}
}
