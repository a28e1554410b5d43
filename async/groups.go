package async

import (
	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
)

// A groupWatch tells a consumer of a view of views when the members of one change. The
// outer view does not: a group is the same value for as long as it has members.
//
// Each group has an action, so a change that is undone, or that its batch takes back, is none.
type groupWatch[K comparable] struct {
	scope    cells.Scope
	consumer *cells.Action
	changed  func(key K, group any)
	byKey    map[K]watchedGroup
}

type watchedGroup struct {
	group  any
	action *cells.Action
}

// holdsGroups reports whether values of type V are views, and so have members.
func holdsGroups[V any]() bool {
	var none V
	return access.FollowMembers(none)
}

func newGroupWatch[K comparable](s cells.Scope, consumer *cells.Action, changed func(key K, group any)) *groupWatch[K] {
	return &groupWatch[K]{scope: s, consumer: consumer, changed: changed, byKey: map[K]watchedGroup{}}
}

// take follows a change of the outer view, and reports whether it is more than a move in the order.
// Only the consumer calls it. That is older than the actions made here, so it stops
// the action of a group that has gone before that could run.
func (w *groupWatch[K]) take(kind collections.Kind, key K, group any) bool {
	was, had := w.byKey[key]
	if kind == collections.Changed && was.group == group {
		return false
	}
	if had {
		was.action.Dispose()
		delete(w.byKey, key)
	}
	if kind != collections.Deleted {
		w.follow(key, group)
	}
	return true
}

func (w *groupWatch[K]) follow(key K, group any) {
	started := false
	action := cells.NewAction(w.scope, func() {
		access.FollowMembers(group)
		if started {
			w.changed(key, group)
		}
		started = true
	})
	adopt(w.consumer, action)
	w.byKey[key] = watchedGroup{group, action}
}
