package main

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/pgtest"
)

const childVariable = "BOOKING_TEST_CHILD"

// TestMain lets a test run the program as a process of its own.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		main()
		return
	}
	m.Run()
}

// An inbox has the confirmations that any process has sent.
type inbox struct {
	mu     sync.Mutex
	bySeat map[int]int
	last   *process // which sent the latest
}

func (in *inbox) read() (seats, mails int, leader *process) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, n := range in.bySeat {
		mails += n
	}
	return len(in.bySeat), mails, in.last
}

type process struct {
	cmd   *exec.Cmd
	url   string
	ended chan struct{} // its output has
}

func (in *inbox) launch(t *testing.T, database string) *process {
	t.Helper()
	p := &process{ended: make(chan struct{})}
	p.cmd = exec.CommandContext(t.Context(), os.Args[0], "-port", "0", "-postgres", database)
	p.cmd.Env, p.cmd.Stderr = append(os.Environ(), childVariable+"=1"), os.Stderr
	out, err := p.cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, p.cmd.Start())
	lines := bufio.NewScanner(out)
	require.True(t, lines.Scan())
	p.url = strings.Fields(lines.Text())[2]
	go func() {
		defer close(p.ended)
		for lines.Scan() {
			in.take(p, lines.Text())
		}
	}()
	return p
}

func (in *inbox) take(from *process, line string) {
	var id string
	var seat int
	if _, err := fmt.Sscanf(line, "confirmation %s seat %d", &id, &seat); err != nil {
		return
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	in.bySeat[seat]++
	in.last = from
}

func (p *process) end(t *testing.T, signal syscall.Signal) {
	t.Helper()
	require.NoError(t, p.cmd.Process.Signal(signal))
	<-p.ended
	assert.Equal(t, signal == syscall.SIGTERM, p.cmd.Wait() == nil)
}

func (p *process) book(t *testing.T, seat int) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPut, fmt.Sprint(p.url, "/", seat), strings.NewReader(fmt.Sprint("guest ", seat)))
	assert.NoError(t, err)
	reply, err := http.DefaultClient.Do(request)
	if assert.NoError(t, err) {
		assert.Equal(t, http.StatusNoContent, reply.StatusCode)
		assert.NoError(t, reply.Body.Close())
	}
}

// Each round books seats on the follower, and ends the leader at a random moment among them.
func TestEveryBookingIsConfirmedThoughTheLeaderEnds(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("it has no SIGTERM")
	}
	for signal, rounds := range map[syscall.Signal]int{syscall.SIGTERM: 6, syscall.SIGKILL: 3} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			database, random := pgtest.URL(pgtest.Start(t).Address), rand.New(rand.NewPCG(1, 1))
			in, booked := &inbox{bySeat: map[int]int{}}, 0
			leader, follower := in.launch(t, database), in.launch(t, database)
			bookOneAndWait := func() {
				booked++
				follower.book(t, booked)
				require.Eventually(t, func() bool { seats, _, _ := in.read(); return seats == booked }, time.Minute, 10*time.Millisecond)
			}
			for range rounds {
				bookOneAndWait()
				if _, _, sender := in.read(); sender == follower {
					leader, follower = follower, leader
				}
				var guests sync.WaitGroup
				for range 12 {
					booked++
					seat, wait := booked, time.Duration(random.IntN(20))*time.Millisecond
					guests.Go(func() { time.Sleep(wait); follower.book(t, seat) })
				}
				time.Sleep(time.Duration(random.IntN(20)) * time.Millisecond)
				leader.end(t, signal)
				guests.Wait()
				leader = in.launch(t, database)
			}
			bookOneAndWait()
			leader.end(t, syscall.SIGTERM)
			follower.end(t, syscall.SIGTERM)
			if _, mails, _ := in.read(); signal == syscall.SIGTERM {
				assert.Equal(t, booked, mails, "an orderly stop sends none twice")
			}
		})
	}
}
