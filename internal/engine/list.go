package engine

// The engine's lists are used again and again, so that a write allocates nothing.
// These helpers leave nothing behind a list's end that would keep a cell alive.

// truncate shortens a list to n items.
func truncate[T any](list *[]T, n int) {
	all := *list
	*list = all[:n]
	if len(all) > n+2 { // clear is a call into the runtime
		clear(all[n:])
	} else if len(all) > n {
		all[n], all[len(all)-1] = *new(T), *new(T)
	}
}

// pop removes and returns the last item of a list.
func pop[T any](list *[]T) (last T) {
	n := len(*list) - 1
	last, (*list)[n] = (*list)[n], last
	*list = (*list)[:n]
	return last
}

// removeAt moves the last item of list over item i. A list that has shrunk
// gives its memory back.
func removeAt[T any](list []T, i int32) []T {
	list[i] = list[len(list)-1]
	truncate(&list, len(list)-1)
	if cap(list) > 64 && len(list) < cap(list)/4 {
		return append([]T(nil), list...)
	}
	return list
}

// add puts r in a set that is made when it is first needed.
func add(set *map[*Reader]bool, r *Reader) {
	if *set == nil {
		*set = make(map[*Reader]bool)
	}
	(*set)[r] = true
}
