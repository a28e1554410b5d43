package container

import "slices"

// A BTree is a list that is quick to search, and to edit at any index.
//
// It is edited in place. Taking a snapshot starts a new
// generation, and from then on a node of an older one is copied before it is edited.
type BTree[T any] struct {
	root       *node[T]
	size       int
	generation uint64
}

type node[T any] struct {
	items      []T        // in an inner node, the first item of each kid
	kids       []*node[T] // nil in a leaf
	sizes      []int32    // of the kids
	generation uint64
	borrows    bool // items is an older node's too. Most edits leave those of an inner node as they are.
}

const (
	maxNode = 16
	minNode = maxNode / 4
)

func (n *node[T]) size() (size int) {
	if n.kids == nil {
		return len(n.items)
	}
	for _, s := range n.sizes {
		size += int(s)
	}
	return size
}

// locate returns the kid that has index i, and the index there. An index past the end is in the last.
func (n *node[T]) locate(i int) (kid, rest int) {
	for kid < len(n.sizes)-1 && i >= int(n.sizes[kid]) {
		i -= int(n.sizes[kid])
		kid++
	}
	return kid, i
}

// At returns the item at index i, which must not be changed, or nil.
func (t *BTree[T]) At(i int) *T {
	if i < 0 || i >= t.size {
		return nil
	}
	n := t.root
	for n.kids != nil {
		var kid int
		kid, i = n.locate(i)
		n = n.kids[kid]
	}
	return &n.items[i]
}

// Search returns how many items pass a test, which must be true of all before any of which it is false.
// It also returns the last that passes and the next, as At would.
func (t *BTree[T]) Search(passes func(*T) bool) (count int, last, next *T) {
	for n := t.root; n != nil; {
		low, high := 0, len(n.items)
		if n != t.root { // the first has passed in the node above
			low = 1
		}
		for low < high {
			if middle := int(uint(low+high) >> 1); passes(&n.items[middle]) {
				low = middle + 1
			} else {
				high = middle
			}
		}
		if low < len(n.items) {
			next = &n.items[low]
		}
		if low == 0 {
			break
		}
		if n.kids == nil {
			return count + low, &n.items[low-1], next
		}
		for _, size := range n.sizes[:low-1] {
			count += int(size)
		}
		n = n.kids[low-1]
	}
	return 0, nil, next
}

// Len returns the number of items.
func (t *BTree[T]) Len() int { return t.size }

// Snapshot returns a tree that later edits of t do not touch. It must not be edited.
func (t *BTree[T]) Snapshot() BTree[T] {
	t.generation++
	return BTree[T]{root: t.root, size: t.size}
}

// From yields the items from index i on. They must not be changed.
func (t *BTree[T]) From(i int, yield func(*T) bool) {
	if t.root != nil && i < t.size {
		t.root.from(max(i, 0), yield)
	}
}

func (n *node[T]) from(i int, yield func(*T) bool) bool {
	if n.kids == nil {
		for ; i < len(n.items); i++ {
			if !yield(&n.items[i]) {
				return false
			}
		}
		return true
	}
	first, i := n.locate(i)
	for _, kid := range n.kids[first:] {
		if !kid.from(i, yield) {
			return false
		}
		i = 0
	}
	return true
}

// own makes the node in a place one that may be edited.
func (t *BTree[T]) own(place **node[T]) *node[T] {
	if n := *place; n.generation != t.generation {
		*place = &node[T]{n.items, slices.Clone(n.kids), slices.Clone(n.sizes), t.generation, true}
	}
	return *place
}

// ownItems comes before an edit of the items of a node that is owned.
func (n *node[T]) ownItems() {
	if n.borrows {
		n.items, n.borrows = append(make([]T, 0, len(n.items)+1), n.items...), false
	}
}

// Insert puts an item before index i.
func (t *BTree[T]) Insert(i int, item T) { t.splice(i, 0, []T{item}) }

// Set replaces the item at index i.
func (t *BTree[T]) Set(i int, item T) { t.splice(i, 1, []T{item}) }

// Remove removes the item at index i.
func (t *BTree[T]) Remove(i int) { t.splice(i, 1, nil) }

// splice replaces one item or none with one or none.
func (t *BTree[T]) splice(i, removed int, added []T) {
	if t.root == nil {
		t.root = &node[T]{generation: t.generation}
	}
	root := t.own(&t.root)
	t.spliceIn(root, i, removed, added)
	t.size += len(added) - removed
	switch {
	case len(root.items) > maxNode:
		t.root = &node[T]{[]T{root.items[0]}, []*node[T]{root}, []int32{int32(t.size)}, t.generation, false}
		t.split(t.root, 0)
	case len(root.kids) == 1:
		t.root = root.kids[0]
	}
}

func (t *BTree[T]) spliceIn(n *node[T], i, removed int, added []T) {
	if n.kids == nil {
		n.ownItems()
		n.items = slices.Replace(n.items, i, i+removed, added...)
		return
	}
	k, i := n.locate(i)
	kid := t.own(&n.kids[k])
	t.spliceIn(kid, i, removed, added)
	n.sizes[k] += int32(len(added) - removed)
	if i == 0 && len(kid.items) > 0 {
		n.ownItems()
		n.items[k] = kid.items[0]
	}
	if len(kid.items) < minNode && len(n.kids) > 1 {
		k = min(k, len(n.kids)-2)
		t.merge(n, k)
	}
	if len(n.kids[k].items) > maxNode {
		t.split(n, k)
	}
}

// merge moves all of kid k+1 into kid k.
func (t *BTree[T]) merge(n *node[T], k int) {
	a, b := t.own(&n.kids[k]), n.kids[k+1]
	a.ownItems()
	n.ownItems()
	a.items, a.kids, a.sizes = append(a.items, b.items...), append(a.kids, b.kids...), append(a.sizes, b.sizes...)
	n.items[k], n.sizes[k] = a.items[0], n.sizes[k]+n.sizes[k+1]
	n.items, n.kids, n.sizes = slices.Delete(n.items, k+1, k+2), slices.Delete(n.kids, k+1, k+2), slices.Delete(n.sizes, k+1, k+2)
}

// split moves half of kid k, which is owned, to a new one.
func (t *BTree[T]) split(n *node[T], k int) {
	a := n.kids[k]
	n.ownItems()
	half := len(a.items) / 2
	b := &node[T]{items: slices.Clone(a.items[half:]), generation: t.generation}
	a.items = slices.Clone(a.items[:half])
	if a.kids != nil {
		b.kids, b.sizes = slices.Clone(a.kids[half:]), slices.Clone(a.sizes[half:])
		a.kids, a.sizes = slices.Clone(a.kids[:half]), slices.Clone(a.sizes[:half])
	}
	size := int32(b.size())
	n.sizes[k] -= size
	n.items, n.kids, n.sizes = slices.Insert(n.items, k+1, b.items[0]), slices.Insert(n.kids, k+1, b), slices.Insert(n.sizes, k+1, size)
}

// Load makes the tree hold the items.
func (t *BTree[T]) Load(items []T) {
	const fill = maxNode * 3 / 4
	var row []*node[T]
	for chunk := range slices.Chunk(items, fill) {
		row = append(row, &node[T]{items: append(make([]T, 0, len(chunk)+2), chunk...), generation: t.generation})
	}
	for len(row) > 1 {
		var above []*node[T]
		for kids := range slices.Chunk(row, fill) {
			n := &node[T]{kids: slices.Clone(kids), generation: t.generation}
			for _, kid := range kids {
				n.items, n.sizes = append(n.items, kid.items[0]), append(n.sizes, int32(kid.size()))
			}
			above = append(above, n)
		}
		if last := len(above) - 1; last > 0 && len(above[last].kids) == 1 { // a lone kid has none to merge with
			a, b := above[last-1], above[last]
			a.items, a.kids, a.sizes = append(a.items, b.items...), append(a.kids, b.kids...), append(a.sizes, b.sizes...)
			above = above[:last]
		}
		row = above
	}
	t.root, t.size = nil, len(items)
	if len(row) > 0 {
		t.root = row[0]
	}
}
