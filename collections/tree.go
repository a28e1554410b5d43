package collections

// A tree is a weight-balanced search tree that is never changed: an edit copies
// one path. So undoing is keeping the old root.
type tree[K comparable, V any] struct {
	at          turn[K]
	value       V
	left, right *tree[K, V]
	size        int
	total       V // all the values combined, if the trees have a combine
}

// trees makes the trees of one view.
type trees[K comparable, V any] struct {
	turns[K]
	combine func(a, b V) V // may be nil
}

func (t *tree[K, V]) len() int {
	if t == nil {
		return 0
	}
	return t.size
}

func (t *tree[K, V]) first() *tree[K, V] {
	for t.left != nil {
		t = t.left
	}
	return t
}

// node returns a node with the entry of another.
func (ts trees[K, V]) node(left, like, right *tree[K, V]) *tree[K, V] {
	t := &tree[K, V]{at: like.at, value: like.value, left: left, right: right, size: left.len() + 1 + right.len()}
	if ts.combine != nil {
		if t.total = t.value; left != nil {
			t.total = ts.combine(left.total, t.total)
		}
		if right != nil {
			t.total = ts.combine(t.total, right.total)
		}
	}
	return t
}

// of returns the tree of n entries that are in order.
func (ts trees[K, V]) of(n int, entry func(int) (turn[K], V)) *tree[K, V] {
	var build func(from, to int) *tree[K, V]
	build = func(from, to int) *tree[K, V] {
		if from == to {
			return nil
		}
		middle := (from + to) / 2
		at, value := entry(middle)
		return ts.node(build(from, middle), &tree[K, V]{at: at, value: value}, build(middle+1, to))
	}
	return build(0, n)
}

// balanced is node for subtrees that one edit has put out of balance.
func (ts trees[K, V]) balanced(left, like, right *tree[K, V]) *tree[K, V] {
	weight := func(t *tree[K, V]) int { return t.len() + 1 }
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

// put returns t with an entry, in place of any of that turn.
func (ts trees[K, V]) put(t *tree[K, V], at turn[K], value V) *tree[K, V] {
	if t == nil {
		return ts.node(nil, &tree[K, V]{at: at, value: value}, nil)
	}
	switch side := ts.compare(at, t.at); {
	case side < 0:
		return ts.balanced(ts.put(t.left, at, value), t, t.right)
	case side > 0:
		return ts.balanced(t.left, t, ts.put(t.right, at, value))
	}
	return ts.node(t.left, &tree[K, V]{at: at, value: value}, t.right)
}

// remove returns t without the entry of a turn, which it must have.
func (ts trees[K, V]) remove(t *tree[K, V], at turn[K]) *tree[K, V] {
	switch side := ts.compare(at, t.at); {
	case side < 0:
		return ts.balanced(ts.remove(t.left, at), t, t.right)
	case side > 0:
		return ts.balanced(t.left, t, ts.remove(t.right, at))
	case t.right == nil:
		return t.left
	}
	next := t.right.first()
	return ts.balanced(t.left, next, ts.remove(t.right, next.at))
}

func (ts trees[K, V]) has(t *tree[K, V], at turn[K]) bool {
	for t != nil && t.at.order != at.order {
		if ts.compare(at, t.at) < 0 {
			t = t.left
		} else {
			t = t.right
		}
	}
	return t != nil
}
