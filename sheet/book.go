package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/goroutine"
	"github.com/cells/cells/internal/site"
	"github.com/cells/cells/sheet/internal/formula"
)

// A Book is some sheets whose formulas can name each other, and the functions
// that they can call. Once its scope is disposed it can no longer be edited, and
// its cells keep their last values. A formula that was never read has none, and gives #VALUE!.
type Book struct {
	fromFile bool // so what can only be a name in Excel is no cell

	isLeaf
	anchor
	graph     *cells.Graph
	scope     *cells.Component
	sheets    *cells.Value[map[string]*Sheet] // by name in upper case
	functions *cells.Value[map[string]userFunc]
	clock     *cells.Value[cells.Cell[time.Time]]
	seed      *cells.Value[cells.Cell[uint64]]
	engine    *engine.Graph

	// The sheets' contents are plain memory. Edits queue for the head, which alone
	// changes that memory. Its value never changes. The rule of each filled place reads
	// it, so as to run after it, and is woken with Refresh; all else follows a watcher.
	edits  engine.Edits[edit]
	head   *cells.Rule[struct{}]
	part   *engine.Role // of the cells that are not those of a place
	placed cells.Option // puts a cell at the line that made the book

	edited   uint64              // the clock at the last edit that changed anything but a format
	revision *cells.Rule[uint64] // follows that

	formatted  uint64              // the clock at the last change of a format
	formatting *cells.Rule[uint64] // follows that

	global      *Sheet // has the book's own names, and its options
	options     Options
	redefined   uint64              // the clock at the last change of a name or the options
	definitions *cells.Rule[uint64] // follows that

	solution *cells.Rule[*scratch] // of the cells whose rules give #CYCLE!
	news     spillNews

	made map[string]*Sheet // by exact name, with those that an undo has taken out
	log  changeLog

	evaluation
	loopReads map[*cell][]*cell // for each cell that shows #CYCLE!, those of them that it read
}

// NewBook returns a book with no sheets.
func NewBook(s cells.Scope) *Book { return newBook(s, map[string]*Sheet{}) }

func newBook(s cells.Scope, sheets map[string]*Sheet) *Book {
	b := &Book{graph: s.Graph(), scope: cells.NewComponent(s), made: make(map[string]*Sheet), loopReads: make(map[*cell][]*cell)}
	b.sheets = cells.NewValue(b.scope, sheets, cells.Named("sheets"))
	b.functions = cells.NewValue(b.scope, map[string]userFunc{}, cells.Named("functions"))
	scope := access.Scope(b.scope)
	b.engine = engine.GraphAt(scope)
	b.edits.Init(scope)
	b.edits.Label("the edits of a sheet", nil)
	b.edits.Show = func(ready []edit) any { return summarize(ready) }
	b.edits.Adopt = b.adoptEdit
	b.anchor = access.Handle(&b.edits.Cell, leaf{b, nil}).(cells.AnyCell)
	b.head = cells.NewRule(b.scope, b.applyEdits, cells.Named("the contents of a sheet"))
	made := site.Callers() // which may be far off, as when a file is read
	b.part, b.placed = &engine.Role{Host: access.Cell(b.head), Func: made}, cells.StandsFor("rule", made)
	b.revision = b.follower(&b.edited, "the last edit of a sheet")
	b.formatting = b.follower(&b.formatted, "the last format of a sheet")
	b.definitions = b.follower(&b.redefined, "the names and options of a book")
	b.clock = cells.NewValue[cells.Cell[time.Time]](b.scope, nil, cells.Named("the clock of a book"))
	b.seed = cells.NewValue[cells.Cell[uint64]](b.scope, nil, cells.Named("the seed of a book"))
	b.solution = cells.NewRule(b.scope, b.solve, cells.Optional(), cells.Named("the loops of a book"))
	b.edits.SetHost(&b.edits.Cell) // every cell follows these two, so a drawing is clearer without them
	b.adopt(b.head, b.sheets, b.functions, b.revision, b.formatting, b.definitions, b.clock, b.seed, b.solution)
	b.global = b.sheetFor("")
	b.global.inBook = true
	return b
}

// adopt has package inspect hide parts, and charge their runs to the head.
func (b *Book) adopt(parts ...cells.AnyCell) {
	for _, part := range parts {
		access.Cell(part).Label("", b.part)
	}
}

// follower returns a rule whose value is a number that the head keeps.
func (b *Book) follower(number *uint64, name string) *cells.Rule[uint64] {
	return cells.NewRule(b.scope, func() uint64 {
		engine.Get(&b.edits.Cell, goroutine.Current())
		b.head.Get()
		return *number
	}, cells.Optional(), cells.Named(name))
}

// AddSheet adds an empty sheet. It is a write, and formulas that were waiting for
// the name now find it. Names are compared without regard to case.
func (b *Book) AddSheet(name string) (*Sheet, error) {
	if err := checkName(name); err != nil {
		return nil, err
	}
	var s *Sheet
	err := b.write(func() {
		if old := b.made[name]; old != nil {
			old.empty.Modify(func(formula.Value) formula.Value { return formula.Value{} })
		}
		s = b.sheetFor(name)
		b.add(s, false)
	})
	if err != nil && !errors.Is(err, cells.ErrAfterCommit) {
		return nil, err
	}
	return s, err
}

func checkName(name string) error {
	if name == "" || name != strings.TrimSpace(name) {
		return fmt.Errorf("sheet: cannot add the sheet %q: a name must not be empty, or start or end with a space", name)
	}
	return nil
}

// sheetFor returns the one sheet that ever has a name in b, so that a redo, or a store's commit,
// brings back the sheet that a caller holds. It may not be in the book. The caller is in a write.
func (b *Book) sheetFor(name string) *Sheet {
	if b.made[name] == nil {
		b.made[name] = newSheet(b, name)
	}
	return b.made[name]
}

// add stages the adding of s. The caller is in a write.
func (b *Book) add(s *Sheet, mayBeThere bool) {
	if s == b.global {
		return
	}
	key := strings.ToUpper(s.name)
	b.sheets.Modify(func(sheets map[string]*Sheet) map[string]*Sheet {
		if other := sheets[key]; other != nil && (other != s || !mayBeThere) {
			b.graph.Fail(fmt.Errorf("sheet: cannot add the sheet %q: the book has one named %q", s.name, other.name))
		}
		return with(sheets, key, s)
	})
	s.tenure.Modify(func(bool) bool { return true })
	b.graph.Fail(b.edits.Add(edit{sheet: s, spot: spot{at: joining}}))
}

// remove is the reverse of add.
func (b *Book) remove(s *Sheet) {
	if s == b.global {
		s.stageInputs(nil)
		return
	}
	b.sheets.Modify(func(sheets map[string]*Sheet) map[string]*Sheet {
		sheets = maps.Clone(sheets)
		maps.DeleteFunc(sheets, func(_ string, other *Sheet) bool { return other == s })
		return sheets
	})
	s.tenure.Modify(func(bool) bool { return false })
	b.graph.Fail(b.edits.Add(edit{sheet: s, spot: spot{at: leaving}}))
}

// Sheet returns the sheet of that name, or nil. A reader that gets nil wakes when a sheet
// is added, and one that gets a sheet wakes if an undo takes that out.
func (b *Book) Sheet(name string) *Sheet {
	name = strings.ToUpper(name)
	if s := b.sheets.Peek()[name]; s != nil && s.tenure.Get() {
		return s
	}
	return b.sheets.Get()[name]
}

// Sheets returns the sheets, in the order in which they were first added. The reader wakes when one comes or goes.
func (b *Book) Sheets() []*Sheet { return inRank(b.sheets.Get()) }

func inRank(sheets map[string]*Sheet) []*Sheet {
	return slices.SortedFunc(maps.Values(sheets), func(x, y *Sheet) int { return cmp.Compare(x.rank, y.rank) })
}

func with[V any](m map[string]V, key string, v V) map[string]V {
	m = maps.Clone(m)
	m[key] = v
	return m
}

func (b *Book) write(fn func()) error {
	return b.graph.Update(func() error {
		if b.edits.Scope().Disposed() {
			return fmt.Errorf("%w: cannot edit a sheet, as its scope has been disposed", cells.ErrDisposed)
		}
		fn()
		return nil
	})
}

// read runs fn with the contents settled.
func (b *Book) read(fn func()) {
	if !b.graph.Tracking() {
		b.head.Get() // refuses a reader from another graph
	}
	b.graph.View(func() {
		b.head.Peek()
		fn()
	})
}

// followEdits has the running reader wake at any edit that changes more than a format. The caller holds the graph.
func (b *Book) followEdits() {
	if b.engine.IsTracking() {
		b.revision.Get()
	}
}

// assign sets *place, until the work in progress is undone.
func assign[T any](g *cells.Graph, place *T, v T) {
	old := *place
	g.OnUndo(func() { *place = old })
	*place = v
}
