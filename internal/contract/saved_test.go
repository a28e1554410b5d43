package contract

import (
	"encoding/json"
	"errors"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/sheet"
)

type chore struct {
	cells.Component `json:"-"`
	Done            *cells.Value[bool]
}

func newChore(s cells.Scope) *chore {
	c, _ := cells.Build(s, func(c *chore) { c.Done = cells.NewValue(c, false) })
	return c
}

// An archive has every kind of state. Its form is fixed by the files in testdata/saved.
type archive struct {
	cells.Component `json:"-"`
	Revision        int `json:"rev,string"`
	Labels          map[string]string
	Title           *cells.Value[string]
	When            *cells.Value[*time.Time]
	C, F            *cells.WritableRule[float64]
	Length          *cells.Rule[int]
	Poke            *cells.Receiver[bool]
	Check           *cells.Constraint
	Stock           *collections.Map[int, []string]
	Days            *collections.Set[uint8]
	Bytes           *collections.List[byte]
	Items           *collections.List[any]
	Names           *collections.Set[string]
	Chores          *collections.View[string, *chore]
	First           *chore
	Fixed           []*chore
	Scores          map[string]*cells.Value[int]
	Sheet           *sheet.Sheet
	Book            *sheet.Book
}

func newArchive(g *cells.Graph) (*archive, error) {
	return cells.Build(g, func(a *archive) {
		a.Title, a.When, a.Poke = cells.NewValue(a, ""), cells.NewValue[*time.Time](a, nil), cells.NewReceiver(a, false)
		a.C = cells.NewWritableRule(a, 0, func(float64) float64 { return (a.F.Get() - 32) / 1.8 })
		a.F = cells.NewWritableRule(a, 32, func(float64) float64 { return a.C.Get()*1.8 + 32 })
		a.Length = cells.NewRule(a, func() int { return len(a.Title.Get()) })
		a.Check = cells.NewConstraint(a, func() error {
			if a.C.Get() < -273 {
				return errors.New("too cold")
			}
			return nil
		})
		a.Stock, a.Days, a.Names = collections.NewMap[int, []string](a, nil), collections.NewSet[uint8](a), collections.NewSet[string](a)
		a.Bytes, a.Items = collections.NewList[byte](a), collections.NewList[any](a)
		a.Chores = collections.Components(a, a.Names, func(s cells.Scope, _ string, _ cells.Cell[struct{}]) *chore { return newChore(s) })
		a.First, a.Fixed = newChore(a), []*chore{newChore(a), newChore(a)}
		a.Scores = map[string]*cells.Value[int]{"a": cells.NewValue(a, 0)}
		a.Sheet, a.Book = sheet.New(a), sheet.NewBook(a)
	})
}

// fill makes the edits that full.json was saved after.
func (a *archive) fill() error {
	when := time.Date(2020, 2, 29, 12, 0, 0, 0, time.UTC)
	a.Revision, a.Labels = 3, map[string]string{"k": "v"}
	a.Title.Set("café <😀>")
	a.When.Set(&when)
	a.C.Set(100)
	a.Stock.Set(9, []string{"nine"})
	a.Stock.Set(2, nil)
	a.Days.Add(3, 1, 2)
	a.Bytes.Append(0, 255)
	a.Items.Append("x", 1.5, nil)
	a.Names.Add("wash", "cook")
	cook, _ := a.Chores.Get("cook")
	for _, c := range []*chore{cook, a.First, a.Fixed[1]} {
		c.Done.Set(true)
	}
	a.Scores["a"].Set(9)
	rates, err1 := a.Book.AddSheet("Rates")
	sums, err2 := a.Book.AddSheet("Sums")
	return errors.Join(err1, err2, a.Sheet.Set("A1", "2"), a.Sheet.Set("B2", "=A1*3"), rates.Set("A1", "5"), sums.Set("A1", "=Rates!A1+1"))
}

func archives(t *testing.T) (empty, full *archive) {
	t.Helper()
	empty, err1 := newArchive(newGraph(t))
	full, err2 := newArchive(newGraph(t))
	require.NoError(t, errors.Join(err1, err2, full.fill()))
	return empty, full
}

func savedFile(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile("../../testdata/saved/" + name)
	require.NoError(tb, err)
	return data
}

func TestWhatAReleaseSavedLoadsWhole(t *testing.T) {
	a, full := archives(t)
	empty := marshal(t, a)
	require.NoError(t, json.Unmarshal(savedFile(t, "empty.json"), a))
	assert.Equal(t, empty, marshal(t, a))
	require.NoError(t, json.Unmarshal(savedFile(t, "full.json"), a))
	assert.Equal(t, marshal(t, full), marshal(t, a))
	assert.Equal(t, sheet.Number(6), a.Book.Sheet("Sums").Get("A1"))
}

func FuzzLoad(f *testing.F) {
	f.Add(savedFile(f, "empty.json"))
	f.Add(savedFile(f, "full.json"))
	f.Add([]byte(`{"Labels":{"a":"b"},"Names":["a"],"Chores":{"a":{"Done":true}},"C":-300}`))
	f.Add([]byte(`{"Book":{"New":{"A1":"1"}},"Stock":{"1":[],"1":null},"Chores":{"none":{}}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		_, a := archives(t)
		before := marshal(t, a)
		if err := a.UnmarshalJSON(data); err != nil {
			var panicked *cells.PanicError
			require.NotErrorAs(t, err, &panicked)
			require.Equal(t, before, marshal(t, a))
		}
	})
}
