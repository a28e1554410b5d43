// Package list has helpers for the engine's slices, which are used again and again so that a
// write allocates nothing. They leave nothing behind a list's end that would keep a cell alive.
package list

import "slices"

// Truncate shortens a list to n items.
func Truncate[T any](list *[]T, n int) {
	all := *list
	*list = all[:n]
	if len(all) > n+2 { // clear is a call into the runtime
		clear(all[n:])
	} else if len(all) > n {
		all[n], all[len(all)-1] = *new(T), *new(T)
	}
}

// Pop removes and returns the last item of a list.
func Pop[T any](list *[]T) (last T) {
	n := len(*list) - 1
	last, (*list)[n] = (*list)[n], last
	*list = (*list)[:n]
	return last
}

// RemoveAt moves the last item of list over item i. A list that has shrunk
// gives its memory back.
func RemoveAt[T any](list []T, i int32) []T {
	list[i] = list[len(list)-1]
	Truncate(&list, len(list)-1)
	if cap(list) > 64 && len(list) < cap(list)/4 {
		return append([]T(nil), list...)
	}
	return list
}

// Add puts an item in a set that is made when it is first needed.
func Add[T comparable](set *map[T]bool, item T) {
	if *set == nil {
		*set = make(map[T]bool)
	}
	(*set)[item] = true
}

// Empty reports whether a list holds nothing, even behind its end.
func Empty[T comparable](list []T) bool { return len(list) == 0 && Clean(list) }

// Clean reports whether a list holds nothing behind its end.
func Clean[T comparable](list []T) bool {
	return !slices.ContainsFunc(list[len(list):cap(list)], func(item T) bool { return item != *new(T) })
}
