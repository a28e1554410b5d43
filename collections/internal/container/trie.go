package container

import "slices"

// A Trie is a hash table with snapshots, which work as those of a [BTree] do.
// Each level goes by five more bits of the hash. The zero Trie is empty.
type Trie[T any] struct {
	root       *trieNode[T]
	generation uint64
}

type trieNode[T any] struct {
	kids       *[fanOut]*trieNode[T] // nil in a leaf
	items      []hashed[T]           // in a leaf
	size       int
	generation uint64
}

type hashed[T any] struct {
	hash uint64
	item T
}

const (
	digitBits = 5
	fanOut    = 1 << digitBits
	maxLeaf   = 16
)

func digit(hash uint64, shift int) uint64 { return hash >> shift % fanOut }

// Snapshot returns a trie that later edits of t do not touch. It must not be edited.
func (t *Trie[T]) Snapshot() Trie[T] {
	t.generation++
	return Trie[T]{root: t.root}
}

// Find returns the item with a hash that passes a test, or nil. It must not be changed.
func (t *Trie[T]) Find(hash uint64, is func(*T) bool) *T {
	n := t.root
	for shift := 0; n != nil && n.kids != nil; shift += digitBits {
		n = n.kids[digit(hash, shift)]
	}
	if n == nil {
		return nil
	}
	i := n.search(hash, is)
	if i < 0 {
		return nil
	}
	return &n.items[i].item
}

func (n *trieNode[T]) search(hash uint64, is func(*T) bool) int {
	for i := range n.items {
		if n.items[i].hash == hash && is(&n.items[i].item) {
			return i
		}
	}
	return -1
}

// Put adds an item, in place of the one that Find would give.
func (t *Trie[T]) Put(hash uint64, is func(*T) bool, item T) {
	t.splice(&t.root, 0, hash, is, []hashed[T]{{hash, item}})
}

// Remove removes the item that Find would give, if there is one.
func (t *Trie[T]) Remove(hash uint64, is func(*T) bool) { t.splice(&t.root, 0, hash, is, nil) }

// splice replaces one item or none with one or none, and returns the growth.
func (t *Trie[T]) splice(place **trieNode[T], shift int, hash uint64, is func(*T) bool, added []hashed[T]) (growth int) {
	n := t.own(place)
	if n.kids != nil {
		growth = t.splice(&n.kids[digit(hash, shift)], shift+digitBits, hash, is, added)
	} else {
		growth = n.splice(n.search(hash, is), added)
	}
	n.size += growth
	switch {
	case n.size == 0:
		*place = nil
	case n.kids == nil && n.size > maxLeaf && shift < 64:
		t.split(n, shift)
	case n.kids != nil && n.size <= maxLeaf/4:
		n.items, n.kids = n.gather(nil), nil
	}
	return growth
}

func (n *trieNode[T]) splice(i int, added []hashed[T]) (growth int) {
	if i < 0 {
		n.items = append(n.items, added...)
		return len(added)
	}
	n.items = slices.Replace(n.items, i, i+1, added...)
	return len(added) - 1
}

// own makes the node in a place one that may be edited.
func (t *Trie[T]) own(place **trieNode[T]) *trieNode[T] {
	n := *place
	if n != nil && n.generation == t.generation {
		return n
	}
	own := &trieNode[T]{generation: t.generation}
	if n != nil {
		own.items, own.size = slices.Clone(n.items), n.size
		if n.kids != nil {
			kids := *n.kids
			own.kids = &kids
		}
	}
	*place = own
	return own
}

// split shares the items of a leaf among new kids.
func (t *Trie[T]) split(n *trieNode[T], shift int) {
	n.kids = new([fanOut]*trieNode[T])
	for _, h := range n.items {
		kid := t.own(&n.kids[digit(h.hash, shift)])
		kid.items = append(kid.items, h)
		kid.size++
	}
	n.items = nil
}

func (n *trieNode[T]) gather(items []hashed[T]) []hashed[T] {
	if n == nil {
		return items
	}
	if n.kids == nil {
		return append(items, n.items...)
	}
	for _, kid := range n.kids {
		items = kid.gather(items)
	}
	return items
}
