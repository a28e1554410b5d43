package container

// A Tree is a weight-balanced search tree that is never changed: an edit copies
// one path. So undoing is keeping the old root. The empty tree is nil.
type Tree[K, V any] struct {
	key         K
	value       V
	left, right *Tree[K, V]
	size        int
	total       V
}

// Trees makes and edits the trees that share an order.
type Trees[K, V any] struct {
	Compare func(a, b K) int
	Combine func(a, b V) V // must be associative
}

// Total returns the values of a tree that is not empty, combined in order.
func (t *Tree[K, V]) Total() V { return t.total }

func (t *Tree[K, V]) len() int {
	if t == nil {
		return 0
	}
	return t.size
}

func (t *Tree[K, V]) first() *Tree[K, V] {
	for t.left != nil {
		t = t.left
	}
	return t
}

// node returns a node with the entry of another.
func (ts Trees[K, V]) node(left, like, right *Tree[K, V]) *Tree[K, V] {
	t := &Tree[K, V]{key: like.key, value: like.value, left: left, right: right, total: like.value}
	t.size = left.len() + 1 + right.len()
	if left != nil {
		t.total = ts.Combine(left.total, t.total)
	}
	if right != nil {
		t.total = ts.Combine(t.total, right.total)
	}
	return t
}

// Of returns the tree of n entries that are in order.
func (ts Trees[K, V]) Of(n int, entry func(int) (K, V)) *Tree[K, V] {
	var build func(from, to int) *Tree[K, V]
	build = func(from, to int) *Tree[K, V] {
		if from == to {
			return nil
		}
		middle := (from + to) / 2
		key, value := entry(middle)
		return ts.node(build(from, middle), &Tree[K, V]{key: key, value: value}, build(middle+1, to))
	}
	return build(0, n)
}

// balanced is node for subtrees that one edit has put out of balance.
func (ts Trees[K, V]) balanced(left, like, right *Tree[K, V]) *Tree[K, V] {
	weight := func(t *Tree[K, V]) int { return t.len() + 1 }
	switch {
	case weight(right) > 3*weight(left):
		inner := right.left
		if weight(inner) < 2*weight(right.right) {
			return ts.node(ts.node(left, like, inner), right, right.right)
		}
		return ts.node(ts.node(left, like, inner.left), inner, ts.node(inner.right, right, right.right))
	case weight(left) > 3*weight(right):
		inner := left.right
		if weight(inner) < 2*weight(left.left) {
			return ts.node(left.left, left, ts.node(inner, like, right))
		}
		return ts.node(ts.node(left.left, left, inner.left), inner, ts.node(inner.right, like, right))
	}
	return ts.node(left, like, right)
}

// Put returns t with an entry, in place of any of that key.
func (ts Trees[K, V]) Put(t *Tree[K, V], key K, value V) *Tree[K, V] {
	if t == nil {
		return ts.node(nil, &Tree[K, V]{key: key, value: value}, nil)
	}
	switch side := ts.Compare(key, t.key); {
	case side < 0:
		return ts.balanced(ts.Put(t.left, key, value), t, t.right)
	case side > 0:
		return ts.balanced(t.left, t, ts.Put(t.right, key, value))
	}
	return ts.node(t.left, &Tree[K, V]{key: key, value: value}, t.right)
}

// Remove returns t without the entry of a key, which it must have.
func (ts Trees[K, V]) Remove(t *Tree[K, V], key K) *Tree[K, V] {
	switch side := ts.Compare(key, t.key); {
	case side < 0:
		return ts.balanced(ts.Remove(t.left, key), t, t.right)
	case side > 0:
		return ts.balanced(t.left, t, ts.Remove(t.right, key))
	case t.right == nil:
		return t.left
	}
	next := t.right.first()
	return ts.balanced(t.left, next, ts.Remove(t.right, next.key))
}

// Get returns the value of a key, and whether t has it.
func (ts Trees[K, V]) Get(t *Tree[K, V], key K) (value V, ok bool) {
	for t != nil {
		switch side := ts.Compare(key, t.key); {
		case side < 0:
			t = t.left
		case side > 0:
			t = t.right
		default:
			return t.value, true
		}
	}
	return value, false
}
