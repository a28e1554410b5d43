package collections

import (
	"github.com/cells/cells"
	"github.com/cells/cells/internal/access"
)

// Components keeps one component for each key of m, and returns a view of them.
//
// It calls build when a key comes, with a scope that is disposed when the key
// goes, and a cell that follows the key's value. Cells in that scope do not run
// in the pulse that removes the key, and its clean-ups find the last value in the cell.
// What build reads does not become a source. It runs in the pulse, as a rule
// does, so it cannot write, and it is rolled back.
func Components[K comparable, V, C any](
	s cells.Scope, m Source[K, V], build func(s cells.Scope, key K, value cells.Cell[V]) C,
) *View[K, C] {
	g, source := s.Graph(), viewOf(m, "Components")
	d := &deriver[K, V, C]{source: source, keepsResults: true}
	return d.start(s, role{"Components", build}, func(i slot) bool {
		scope, key := g.RunScope(), source.rows[i].key
		options := []cells.Option{cells.PartOf(source, printable(key))}
		if source.ownEqual {
			options = append(options, cells.Equal(source.equal))
		}
		value := cells.NewRuleFrom(scope, source.rows[i].value, func(last V) V {
			if v, ok := source.Get(key); ok {
				return v
			}
			return last
		}, options...)
		var component C
		g.Untracked(func() { component = build(scope, key, value) })
		return d.put(i, component, access.Cell(value))
	})
}
