package collections_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/cellstest"
)

func TestASnapshotPrintsAndEncodesAsItsCollectionDid(t *testing.T) {
	g := cellstest.New(t)
	m, set := collections.NewMap(g, map[string]int{"a": 2, "b": 1}), collections.NewSet(g, 7)
	all := []any{
		m.Snapshot(), collections.Sorted(g, m, cmp.Compare).Snapshot(), set.Snapshot(),
		collections.Index(g, m, func(string, int) []int { return []int{0} }).Snapshot(),
		collections.Snapshot[int, int]{}, collections.SetSnapshot[int]{},
	}
	m.Set("c", 3)
	set.Add(8)
	data, err := json.Marshal(all)
	require.NoError(t, err)
	assert.Equal(t, `[{"a":2,"b":1},{"b":1,"a":2},[7],{"0":{"a":2,"b":1}},{},[]]`, string(data)) //nolint:testifylint // the order counts
	assert.Equal(t, "[map[a:2 b:1] map[b:1 a:2] [7] map[0:map[a:2 b:1]] map[] []]", fmt.Sprint(all))
}
