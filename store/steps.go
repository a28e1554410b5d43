package store

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/cells/cells/internal/state"
)

// This file makes one change of several updates, and takes it apart again. So other replicas
// apply each by itself, and their actions and histories see what they would if none were shared.

// stepsKey is that of a row which has the JSON of a [][]stepRow: the rows of each update of the change that sets it.
const stepsKey = "steps"

// A stepRow is a row of one update. If it has neither Value nor Gone, it is as in the change.
type stepRow struct {
	Key   string `json:"k"`
	Value []byte `json:"v,omitempty"`
	Gone  bool   `json:"gone,omitempty"`
}

// changeOf returns the change that stores some drafts, and is to come next.
func (db *DB) changeOf(drafts []*draft) Change {
	drafts = slices.DeleteFunc(slices.Clone(drafts), func(d *draft) bool { return !d.writes() })
	c := Change{After: db.at.ID}
	rows, prefixes := drafts[0].rows, drafts[0].prefixes
	if len(drafts) > 1 {
		rows, prefixes = merged(drafts)
	}
	for _, prefix := range prefixes {
		c.Clear = append(c.Clear, statePrefix+prefix)
	}
	if c.After == "" || db.unsigned {
		c.Rows = append(c.Rows, db.formatRow())
	}
	for _, r := range rows {
		c.Rows = append(c.Rows, Row{statePrefix + r.Key, r.Value})
	}
	if len(drafts) > 1 {
		c.Rows = append(c.Rows, Row{stepsKey, stepsText(drafts, rows)})
	}
	c.ID = db.digest.newID(c)
	return c
}

// merged returns the rows and prefixes that do what the drafts do in turn.
func merged(drafts []*draft) (rows []state.Row, prefixes []string) {
	values := make(map[string][]byte)
	for _, d := range drafts {
		if len(d.prefixes) > 0 {
			maps.DeleteFunc(values, func(key string, _ []byte) bool { return cleared(d.prefixes, key) })
			prefixes = append(prefixes, d.prefixes...)
		}
		for _, r := range d.rows {
			values[r.Key] = r.Value
		}
	}
	for key, value := range values {
		rows = append(rows, state.Row{Key: key, Value: value})
	}
	slices.SortFunc(rows, byKey)
	return rows, outermost(prefixes)
}

// outermost returns, in order, the prefixes that do not begin with another.
func outermost(prefixes []string) (kept []string) {
	slices.Sort(prefixes)
	for _, prefix := range prefixes {
		if n := len(kept); n == 0 || !strings.HasPrefix(prefix, kept[n-1]) {
			kept = append(kept, prefix)
		}
	}
	return kept
}

func stepsText(drafts []*draft, final []state.Row) []byte {
	steps := make([][]stepRow, len(drafts))
	for i, d := range drafts {
		for _, r := range d.rows {
			row := stepRow{Key: r.Key, Gone: r.Value == nil}
			if r.Value != nil && !bytes.Equal(r.Value, valueIn(final, r.Key)) {
				row.Value = r.Value
			}
			steps[i] = append(steps[i], row)
		}
	}
	text, _ := json.Marshal(steps) // these always have JSON
	return text
}

func valueIn(rows []state.Row, key string) []byte {
	if i, found := slices.BinarySearchFunc(rows, state.Row{Key: key}, byKey); found {
		return rows[i].Value
	}
	return nil
}

// stepsOf returns the rows of each update of a change.
func stepsOf(c Change) [][]state.Row {
	final := stateRows(c.Rows)
	var steps [][]stepRow
	i := slices.IndexFunc(c.Rows, func(r Row) bool { return r.Key == stepsKey })
	if i < 0 || json.Unmarshal(c.Rows[i].Value, &steps) != nil {
		return [][]state.Row{final}
	}
	all := make([][]state.Row, len(steps))
	for i, step := range steps {
		for _, r := range step {
			row := state.Row{Key: r.Key, Value: r.Value}
			if r.Value == nil && !r.Gone {
				row.Value = valueIn(final, r.Key)
			}
			all[i] = append(all[i], row)
		}
	}
	return all
}
