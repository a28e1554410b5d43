package async

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/site"
)

const dueName = "async.Due"

// Due returns a view of the entries of view whose time has come, in the order of view.
// It runs at as [collections.MapValues] runs its function, so at may read cells. The
// zero time never comes. When an entry's time changes, the result is right in the same
// pulse: it has the entry for a time in the past, and not for one still to come.
//
// All the entries wait on one timer. A change costs O(log n), as does each entry that
// falls due. Times go by the wall clock alone, whose jumps it follows as [Deadline]
// does. An entry that is due stays so until its time changes, even if the clock is put back.
//
// Entries that fall due together do so in one transaction. If the graph rejects that,
// the failure goes to [cells.Graph.Report], and they are tried again when the next
// entry falls due, or a time that is waiting changes.
func Due[K comparable, V any](s cells.Scope, view collections.Source[K, V], at func(K, V) time.Time) *collections.View[K, V] {
	return due(s, view, at, systemClock())
}

func due[K comparable, V any](
	s cells.Scope, view collections.Source[K, V], at func(K, V) time.Time, clock wallClock,
) *collections.View[K, V] {
	var result *collections.View[K, V]
	place := site.Here(at)
	create(s, dueName, func() {
		// Times with and without a monotonic reading have no one order, so those are dropped.
		times := collections.MapValues(s, view, func(key K, value V) time.Time { return at(key, value).Round(0) })
		hasCome, parts := timetable(s, times, clock)
		result = collections.Filter(s, view, func(key K, _ V) bool { return hasCome(key) })
		standFor(times, dueName, place)
		standFor(result, dueName, place)
		adopt(result, parts...)
	}, notNil("view", view), notNil("time function", at))
	if result == nil {
		return collections.NewMap[K, V](s.Graph(), nil).View
	}
	return result
}

// A booking is the time of an entry, and whether that has come.
type booking struct {
	at   time.Time
	come bool
}

func (b booking) waits() bool { return !b.come && !b.at.IsZero() }

// timetable returns a tracked read of whether the time of a key has come, and the cells behind that.
//
// A key reads the clock when its time changes, and when the alarm calls it. It does not
// when another key changes, so an edit is never rejected because something else fell due.
func timetable[K comparable](
	s cells.Scope, times *collections.View[K, time.Time], clock wallClock,
) (hasCome func(K) bool, parts []cells.AnyCell) {
	called := collections.NewSet[K](s) // has keys only in the pulse in which the alarm rings
	access.Cell(called).SetName(timerName(dueName))
	bookings := collections.MapValues(s, times, func(key K, t time.Time) booking {
		return booking{t, !t.IsZero() && (clock.wait(t) <= 0 || called.Has(key))}
	})
	waiting := collections.Filter(s, bookings, func(_ K, b booking) bool { return b.waits() })
	queue := collections.Sorted(s, waiting, func(a, b booking) int { return a.at.Compare(b.at) })

	alarm := newAlarm(s)
	var ring func()
	ring = func() {
		for key, b := range queue.All() {
			if clock.wait(b.at) > 0 {
				alarm.setAt(clock, b.at, ring) // now, as wind does not run if this is rejected
				return
			}
			called.Add(key)
		}
	}
	wind := cells.NewAction(s, func() {
		if called.Len() > 0 {
			called.Clear()
		}
		alarm.stop()
		for _, first := range queue.All() {
			alarm.setAt(clock, first.at, ring)
			break
		}
	}, cells.Named(dueName))

	hasCome = func(key K) bool {
		b, _ := bookings.Get(key)
		return b.come
	}
	return hasCome, []cells.AnyCell{times, called, bookings, waiting, queue, wind}
}
