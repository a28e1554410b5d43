package core

import "github.com/cells/cells/collections/internal/container"

// An item is an entry as a list has it: that of a sorted view, or of a snapshot.
type item struct {
	key, value Box
	order      uint64
	slot       slot
}

func (t *table) itemOf(i slot) item {
	r := &t.rows[i]
	return item{r.key, r.value, r.order, i}
}

// locate returns the index at which a list has, or would have, the order and slot of an item.
func locate(list *container.BTree[item], it item) (index int, there bool) {
	index, _, next := list.Search(func(other *item) bool {
		return other.order < it.order || other.order == it.order && other.slot < it.slot
	})
	return index, next != nil && next.order == it.order && next.slot == it.slot
}

// unlist takes an item off a list, and returns the index that it had, or -1.
func unlist(list *container.BTree[item], it item) int {
	index, there := locate(list, it)
	if !there {
		return -1
	}
	list.Remove(index)
	return index
}

// enlist puts an item on a list, in place of any with its order and slot.
func enlist(list *container.BTree[item], it item) {
	index, there := locate(list, it)
	switch {
	case !there:
		list.Insert(index, it)
	case *list.At(index) != it:
		list.Set(index, it)
	}
}
