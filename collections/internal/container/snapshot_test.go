package container

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Keys grow in number and then go. Twenty share each hash, which is more than a leaf holds.
func TestATrieAndItsSnapshotsAgreeWithMaps(t *testing.T) {
	type entry struct{ key, value int }
	const keys = 2000
	hash := func(key int) uint64 { return uint64(key/20) * 0x9e3779b97f4a7c15 }
	is := func(key int) func(*entry) bool { return func(e *entry) bool { return e.key == key } }
	var trie Trie[entry]
	var tries []Trie[entry]
	var wants []map[int]int
	random, want := rand.New(rand.NewPCG(1, 1)), map[int]int{}
	for step := range 20_000 {
		key := random.IntN(keys)
		if random.IntN(10_000) > step {
			trie.Put(hash(key), is(key), entry{key, step})
			want[key] = step
		} else {
			trie.Remove(hash(key), is(key))
			delete(want, key)
		}
		if step%500 == 0 {
			tries, wants = append(tries, trie.Snapshot()), append(wants, maps.Clone(want))
		}
	}
	for n, trie := range tries {
		got := map[int]int{}
		for key := range keys {
			if e := trie.Find(hash(key), is(key)); e != nil {
				got[key] = e.value
			}
		}
		require.Equal(t, wants[n], got)
	}
	for key := range want {
		trie.Remove(hash(key), is(key))
	}
	assert.Nil(t, trie.root)
}

func TestABTreeAndItsSnapshotsAgreeWithSlices(t *testing.T) {
	var tree BTree[int]
	var trees []BTree[int]
	var want []int
	var wants [][]int
	random := rand.New(rand.NewPCG(1, 1))
	for step := range 10_000 {
		i := random.IntN(len(want) + 1)
		if i == len(want) || random.IntN(10_000) > step {
			tree.Insert(i, step)
			want = slices.Insert(want, i, step)
		} else {
			tree.Remove(i)
			want = slices.Delete(want, i, i+1)
		}
		if step%250 == 0 {
			trees, wants = append(trees, tree.Snapshot()), append(wants, slices.Clone(want))
		}
	}
	for n, tree := range trees {
		from, got := random.IntN(tree.Len()+1), []int{}
		tree.From(from, func(item *int) bool {
			got = append(got, *item)
			return true
		})
		require.Equal(t, wants[n][from:], got)
	}
}
