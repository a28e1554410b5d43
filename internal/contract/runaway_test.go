package contract

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
)

func TestF7_ComponentsThatIncludeThemselvesAreRefusedAfterAFewForEachLevel(t *testing.T) {
	const depth = 2000
	for _, children := range [][]string{{"itself"}, {"left", "right"}} {
		g, built := cells.New(cells.MaxDepth(depth)), 0
		includes := collections.NewSet(g, children...)
		var build func(cells.Scope, string, cells.Cell[struct{}]) int
		build = func(s cells.Scope, _ string, _ cells.Cell[struct{}]) int {
			built++
			require.LessOrEqual(t, built, depth*len(children)+1)
			collections.Components(s, includes, build)
			return 0
		}
		require.ErrorIs(t, g.Update(func() error { build(g, "", nil); return nil }), cells.ErrTooDeep)
		assert.Less(t, access.Graph(g).Steps(), uint64(20*built))
		assert.EqualValues(t, 1, g.Stats().Live, "only the set is left")
	}
}
