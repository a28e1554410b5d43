package async

import "container/list"

// freshStreak is how many fresh changes may go ahead of a routine call in a row.
const freshStreak = 7

// A callQueue holds the jobs that wait for a worker, in two lanes. Fresh changes go
// before the routine: the first listing, retries, resyncs and pruning.
type callQueue struct {
	fresh, routine list.List
	streak         int // how many fresh jobs have passed the first routine one
}

func (q *callQueue) len() int { return q.fresh.Len() + q.routine.Len() }

// push returns the job's place if that is in the routine lane, and otherwise nil.
func (q *callQueue) push(job any, fresh bool) *list.Element {
	if fresh {
		q.fresh.PushBack(job)
		return nil
	}
	return q.routine.PushBack(job)
}

// promote moves a job from its place in the routine lane to the fresh one.
func (q *callQueue) promote(place *list.Element) { q.fresh.PushBack(q.routine.Remove(place)) }

// pop takes the next job from a queue that is not empty.
func (q *callQueue) pop() any {
	lane := &q.fresh
	switch {
	case q.routine.Len() == 0:
		q.streak = 0
	case q.fresh.Len() == 0 || q.streak == freshStreak:
		lane, q.streak = &q.routine, 0
	default:
		q.streak++
	}
	return lane.Remove(lane.Front())
}
