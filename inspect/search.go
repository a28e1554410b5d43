package inspect

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/cells/cells/internal/engine"
)

// search finds cells by a part of their name, in any case, the shortest names first.
// Naming them all takes a while, so it lets go of the graph after every few.
func search(g *engine.Graph, l lens, text string) ([]row, error) {
	var all []*engine.Cell
	if err := g.Freeze(func() { all = slices.Collect(g.Tree().Cells()) }); err != nil {
		return nil, err
	}
	var matches []match
	text = strings.ToLower(strings.TrimSpace(text))
	for some := range slices.Chunk(all, 500) {
		if err := g.Freeze(func() { matches = append(matches, matching(some, l, text)...) }); err != nil {
			return nil, err
		}
	}
	if len(matches) == 0 {
		return []row{{Note: "No cell has such a name."}}, nil
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(len(a.name), len(b.name)) })
	var found []row
	err := g.Freeze(func() {
		for _, m := range matches[:min(len(matches), listLimit)] {
			found = append(found, row{idOf(m.cell), m.name, m.cell.Origin().Kind})
		}
	})
	if len(matches) > listLimit {
		found = append(found, row{Note: fmt.Sprintf("and %d more", len(matches)-listLimit)})
	}
	return found, err
}

type match struct {
	cell *engine.Cell
	name string
}

// matching also tries a name without its keys, which is what errors give.
func matching(some []*engine.Cell, l lens, text string) (matches []match) {
	has := func(name string) bool { return strings.Contains(strings.ToLower(name), text) }
	for _, c := range some {
		if !l.shows(c) {
			continue
		}
		if name := nameOf(c); has(name) || has(c.Name()) {
			matches = append(matches, match{c, name})
		}
	}
	return matches
}
