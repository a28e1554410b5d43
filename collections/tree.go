package collections

// A tree is a weight-balanced search tree that is never changed: an edit copies
// one path. So undoing is keeping the old root.
type tree[V any] struct {
	order       uint64
	value       V
	left, right *tree[V]
	size        int
	total       V // all the values combined, if the trees have a combine
}

// trees makes the trees of one view.
type trees[V any] struct {
	combine func(a, b V) V // may be nil
}

func (t *tree[V]) len() int {
	if t == nil {
		return 0
	}
	return t.size
}

func (t *tree[V]) first() *tree[V] {
	for t.left != nil {
		t = t.left
	}
	return t
}

// node returns a node with the entry of another.
func (ts trees[V]) node(left, like, right *tree[V]) *tree[V] {
	t := &tree[V]{order: like.order, value: like.value, left: left, right: right, size: left.len() + 1 + right.len()}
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
func (ts trees[V]) of(n int, entry func(int) placed[V]) *tree[V] {
	var build func(from, to int) *tree[V]
	build = func(from, to int) *tree[V] {
		if from == to {
			return nil
		}
		middle := (from + to) / 2
		e := entry(middle)
		return ts.node(build(from, middle), &tree[V]{order: e.order, value: e.value}, build(middle+1, to))
	}
	return build(0, n)
}

// balanced is node for subtrees that one edit has put out of balance.
func (ts trees[V]) balanced(left, like, right *tree[V]) *tree[V] {
	weight := func(t *tree[V]) int { return t.len() + 1 }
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

// put returns t with an entry, in place of any of that order.
func (ts trees[V]) put(t *tree[V], order uint64, value V) *tree[V] {
	switch {
	case t == nil:
		return ts.node(nil, &tree[V]{order: order, value: value}, nil)
	case order < t.order:
		return ts.balanced(ts.put(t.left, order, value), t, t.right)
	case order > t.order:
		return ts.balanced(t.left, t, ts.put(t.right, order, value))
	}
	return ts.node(t.left, &tree[V]{order: order, value: value}, t.right)
}

// remove returns t without the entry of an order, which it must have.
func (ts trees[V]) remove(t *tree[V], order uint64) *tree[V] {
	switch {
	case order < t.order:
		return ts.balanced(ts.remove(t.left, order), t, t.right)
	case order > t.order:
		return ts.balanced(t.left, t, ts.remove(t.right, order))
	case t.right == nil:
		return t.left
	}
	next := t.right.first()
	return ts.balanced(t.left, next, ts.remove(t.right, next.order))
}

func (t *tree[V]) has(order uint64) bool {
	for t != nil && t.order != order {
		if order < t.order {
			t = t.left
		} else {
			t = t.right
		}
	}
	return t != nil
}
