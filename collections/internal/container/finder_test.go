package container

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// The hashes are few and near the end of the table, so that runs are long and wrap round.
func TestAFinderKeepsEveryBucketWithinReach(t *testing.T) {
	var f Finder
	f.Reserve(0)
	random, want := rand.New(rand.NewPCG(1, 1)), map[bucket]bool{}
	for range 5000 {
		b := bucket{^uint32(random.IntN(12)) + 4 | 1<<31, int32(random.IntN(4))}
		if random.IntN(2) == 0 {
			f.Add(uint64(b.hash), b.slot)
			want[b] = true
		} else {
			f.Remove(uint64(b.hash), b.slot)
			delete(want, b)
		}
		require.Equal(t, len(want), f.used)
		for b := range want {
			require.Equal(t, b, f.buckets[f.search(b)])
		}
	}
}
