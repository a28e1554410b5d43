package storetest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/pgtest"
	"github.com/cells/cells/store"
)

const seats = 4

// A request books a seat if it is free, and otherwise frees it or does nothing. With no guest, it catches up and reads.
type request struct {
	seat  int
	guest string
	frees bool
}

// An answer is what a request found.
type answer struct {
	hallState
	unknown bool
}

type hallState struct {
	count  int
	owners [seats]string
}

func (h *hall) state() (s hallState) {
	s.count = h.Count.Get()
	for seat, guest := range h.Seats.All() {
		s.owners[seat] = guest
	}
	return s
}

var errTaken = errors.New("taken")

func (r replica) serve(q request, within time.Duration) (a answer, err error) {
	ctx, cancel := context.WithTimeout(r.tb.Context(), within)
	defer cancel()
	if q.guest == "" {
		err = r.db.Sync(ctx)
		r.Graph().View(func() { a.hallState = r.state() })
		return a, err
	}
	err = r.db.Update(ctx, func() error {
		switch a.hallState = r.state(); {
		case !r.Seats.Has(q.seat):
			r.Seats.Set(q.seat, q.guest)
		case q.frees:
			r.Seats.Delete(q.seat)
		default:
			return errTaken
		}
		r.count()
		return nil
	})
	if a.unknown = errors.Is(err, store.ErrUnknown); a.unknown || errors.Is(err, errTaken) {
		return a, nil
	}
	return a, err
}

// An operation is a request and its answer, between two ticks of the clock.
type operation struct {
	request
	answer
	call, back int64
}

// after returns the state that op leaves, if it happens.
func (op operation) after() hallState {
	s := op.hallState
	switch {
	case op.guest != "" && s.owners[op.seat] == "":
		s.owners[op.seat], s.count = op.guest, s.count+1
	case op.guest != "" && op.frees:
		s.owners[op.seat], s.count = "", s.count+1
	}
	return s
}

// linearize returns why the operations cannot have happened one at a time, each during its call, or nil.
// Each write raises the count, so there is only one order to try. An update whose outcome is
// unknown has either happened on the state that it last saw, or not at all.
func linearize(operations []operation) error {
	var answered []operation
	unknown := make(map[hallState][]operation)
	for _, op := range operations {
		if op.unknown {
			unknown[op.hallState] = append(unknown[op.hallState], op)
		} else {
			answered = append(answered, op)
		}
	}
	slices.SortFunc(answered, func(a, b operation) int {
		return cmp.Or(a.count-b.count, a.after().count-b.after().count, cmp.Compare(a.call, b.call))
	})
	// The states that there can be at the count, each with the earliest time at which it can be.
	possible, count := map[hallState]int64{{}: 0}, 0
	for _, op := range answered {
		for ; count < op.count; count++ {
			possible = afterAny(possible, unknown)
		}
		since, ok := possible[op.hallState]
		if !ok {
			return fmt.Errorf("nothing led to the state that %+v saw", op)
		}
		if op.back < since {
			return fmt.Errorf("%+v returned before one that must precede it was called, at %d", op, since)
		}
		possible, count = map[hallState]int64{op.after(): max(since, op.call)}, op.after().count
	}
	return nil
}

// afterAny returns the states that one update of unknown outcome can lead to.
func afterAny(possible map[hallState]int64, unknown map[hallState][]operation) map[hallState]int64 {
	next := make(map[hallState]int64)
	for s, since := range possible {
		for _, op := range unknown[s] {
			earliest, known := next[op.after()]
			if at := max(since, op.call); op.after() != s && (!known || at < earliest) {
				next[op.after()] = at
			}
		}
	}
	return next
}

func TestTheCheckOfLinearizabilityCanFail(t *testing.T) {
	book := func(guest string, call, back int64) operation {
		return operation{request: request{guest: guest}, call: call, back: back}
	}
	ada := book("ada", 3, 4)
	read := func(s hallState, call, back int64) operation {
		return operation{answer: answer{hallState: s}, call: call, back: back}
	}
	doubtful := ada
	doubtful.unknown = true
	require.NoError(t, linearize([]operation{ada, read(hallState{}, 1, 5), read(ada.after(), 2, 6)}))
	require.NoError(t, linearize([]operation{doubtful, read(hallState{}, 5, 6), read(ada.after(), 7, 8)}))
	for name, history := range map[string][]operation{
		"a stale read":           {ada, read(hallState{}, 5, 6)},
		"a read of the future":   {doubtful, read(ada.after(), 1, 2)},
		"a seat sold twice":      {ada, book("bob", 1, 6)},
		"a write that none made": {read(ada.after(), 1, 2)},
	} {
		assert.Error(t, linearize(history), name)
	}
}

// A history is what the clients have asked, and been told.
type history struct {
	clock                     atomic.Int64
	mu                        sync.Mutex
	operations                []operation
	answered, unknown, failed int
}

func (h *history) record(r replica, q request) {
	call := h.clock.Add(1)
	a, err := r.serve(q, 500*time.Millisecond)
	op := operation{q, a, call, h.clock.Add(1)}
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case err != nil: // it must have changed nothing, or the model will not explain the others
		assert.ErrorIs(r.tb, err, context.DeadlineExceeded)
		h.failed++
		return
	case a.unknown:
		h.unknown++
	default:
		h.answered++
	}
	h.operations = append(h.operations, op)
}

// await returns when some more requests have been answered.
func (h *history) await(t *testing.T, more int) {
	t.Helper()
	answered := func() int {
		h.mu.Lock()
		defer h.mu.Unlock()
		return h.answered
	}
	goal := answered() + more
	eventually(t, func() bool { return answered() >= goal })
}

func TestThreeReplicasAreLinearizableWhileLeadersStopAndWiresFail(t *testing.T) {
	c := startCluster(t, 3)
	dial := func(endpoints []string) store.Backend { return backendOf(t, connect(t, endpoints...), "hall") }
	checkLinearizable(t, c.endpoints(), dial, func() (mend func()) {
		leader := c.leader()
		c.stop(leader)
		return func() {
			c.start(leader)
			c.await()
		}
	})
}

func TestThreeReplicasAreLinearizableWhilePostgresCrashesAndWiresFail(t *testing.T) {
	server := pgtest.Start(t)
	dial := func(endpoints []string) store.Backend { return postgresAt(t, endpoints[0]) }
	checkLinearizable(t, []string{server.Address}, dial, func() (mend func()) {
		server.Crash()
		server.Restart(t)
		return func() {}
	})
}

// A counted backend tells how many writes it has stored.
type counted struct {
	store.Coordinator
	stored *atomic.Int64
}

func (c counted) Write(ctx context.Context, change store.Change) (store.Mark, error) {
	head, err := c.Coordinator.Write(ctx, change)
	if head.ID == change.ID {
		c.stored.Add(1)
	}
	return head, err
}

// checkLinearizable has several clients on each of three replicas, so commits are shared. In each round it harms the servers, and one wire.
func checkLinearizable(t *testing.T, servers []string, dial func(endpoints []string) store.Backend, harm func() (mend func())) {
	t.Helper()
	h := new(history)
	var wires []*wire
	var replicas []replica
	var commits atomic.Int64
	for range 3 {
		w := newWire(t, servers...)
		backend := dial(w.endpoints)
		if c, ok := backend.(store.Coordinator); ok {
			backend = counted{c, &commits}
		}
		wires, replicas = append(wires, w), append(replicas, open(t, backend))
	}
	ctx, stop := context.WithCancel(t.Context())
	var clients sync.WaitGroup
	defer clients.Wait()
	defer stop()
	for client := range 18 {
		clients.Go(func() {
			for n, random := 0, rand.New(rand.NewPCG(uint64(client), 0)); ctx.Err() == nil; n++ {
				q := request{random.IntN(seats), fmt.Sprint(client, "-", n), random.IntN(2) == 0}
				if random.IntN(5) == 0 {
					q.guest = ""
				}
				h.record(replicas[client%3], q)
				time.Sleep(time.Duration(random.IntN(10)) * time.Millisecond)
			}
		})
	}

	for round := range map[bool]int{false: 6, true: 2}[testing.Short()] {
		h.await(t, 100)
		mend := harm()
		h.await(t, 50)
		w := wires[round%3]
		w.set([]wireState{mute, cut}[round%2])
		h.await(t, 200)
		w.set(whole)
		mend()
	}
	stop()
	clients.Wait()

	replicas[0].do(func() { replicas[0].Log.Append(1) }) // after which no request that is still on its way can land
	for _, r := range replicas {
		assert.Equal(t, replicas[0].text(), r.text())
		h.record(r, request{})
	}
	t.Logf("%d answered, %d unknown, %d failed; %d updates in %d commits", h.answered, h.unknown, h.failed, replicas[0].Count.Get(), commits.Load())
	assert.Less(t, int(commits.Load()), replicas[0].Count.Get(), "commits were shared")
	require.NoError(t, linearize(h.operations))
}
