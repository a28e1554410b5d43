package storetest

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

const writerVariable = "STORETEST_WRITER"

// The child has so many writers at once, so its commits are shared.
const childWriters = 8

// step is the nth update. It changes rows of every kind, so that half of one would show.
func (h *hall) step() {
	h.count()
	n := h.Count.Get()
	for seat := range 20 {
		h.Seats.Set(seat, strconv.Itoa(n))
	}
	if h.Log.Append(n); h.Log.Len() > 3 {
		h.Log.Delete(0)
	}
	h.Guests.Clear()
	h.Guests.Add(strconv.Itoa(n))
	tab, _ := h.Tabs.Get(strconv.Itoa(n))
	tab.Set("round", n)
}

// beWriter is the child process. It says when it begins to open the store, and confirms each update.
func beWriter(t *testing.T, where string) {
	t.Helper()
	var p place
	require.NoError(t, json.Unmarshal([]byte(where), &p))
	fmt.Println(0)
	r := open(t, p.dial(t))
	var writers sync.WaitGroup
	for range childWriters {
		writers.Go(func() {
			for {
				var n int
				if err := r.try(long, func() { r.step(); n = r.Count.Get() }); err != nil {
					fmt.Println(err) // which the parent takes for a failure
					return
				}
				fmt.Println(n)
			}
		})
	}
	writers.Wait()
}

// kill runs a writer for some lines of its output and a little more, and returns the last update that it confirmed.
func kill(t *testing.T, p place, lines int, more time.Duration) (confirmed int) {
	t.Helper()
	where, err := json.Marshal(p)
	require.NoError(t, err)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^TestAKilledWriter")
	child.Env = append(os.Environ(), writerVariable+"="+string(where))
	out, err := child.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, child.Start())
	for scanner := bufio.NewScanner(out); scanner.Scan(); {
		n, err := strconv.Atoi(scanner.Text())
		require.NoError(t, err)
		confirmed = max(confirmed, n)
		if lines--; lines == 0 {
			time.AfterFunc(more, func() { _ = child.Process.Kill() }) // Wait shows whether it worked
		}
	}
	require.Error(t, child.Wait())
	require.LessOrEqual(t, lines, 0)
	return confirmed
}

func TestAKilledWriterLosesNothingConfirmedAndLeavesNothingHalfDone(t *testing.T) {
	if where := os.Getenv(writerVariable); where != "" {
		beWriter(t, where)
	}
	kills := map[bool]int{false: 200, true: 10}[testing.Short()]
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		random, want, unconfirmed := rand.New(rand.NewPCG(1, 2)), newHall(), 0
		for range kills {
			known := max(kill(t, p, 1+random.IntN(2*childWriters), time.Duration(random.IntN(4000))*time.Microsecond), want.Count.Get())
			r := open(t, p.dial(t))
			got := r.text()
			require.NoError(t, r.db.Close())

			// On a server, the last request of the child before may also have landed since the last look.
			require.GreaterOrEqual(t, r.Count.Get(), known)
			require.LessOrEqual(t, r.Count.Get(), known+2*childWriters)
			unconfirmed += r.Count.Get() - known
			for want.Count.Get() < r.Count.Get() {
				require.NoError(t, want.Graph().Batch(func() error { want.step(); return nil }))
			}
			wanted, err := json.Marshal(want)
			require.NoError(t, err)
			require.Equal(t, string(wanted), got)
		}
		t.Logf("%d kills among %d updates; %d were stored and not yet confirmed", kills, want.Count.Get(), unconfirmed)
	})
}
