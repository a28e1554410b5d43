package storetest

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells/store"
)

const (
	migratorVariable = "STORETEST_MIGRATOR"
	migratedSeats    = 400
)

// seatText is what every seat holds in a version. Together they are more than one request of etcd.
func seatText(version int) string { return strconv.Itoa(version) + strings.Repeat(" ", 4000) }

// nextVersion would show if it were applied twice, or to some rows only.
func nextVersion(s *store.Stored) error {
	return errors.Join(
		store.Convert(s, "Count", func(n int) (int, error) { return n + 1, nil }),
		store.Convert(s, "Seats", func(text string) (string, error) {
			version, err := strconv.Atoi(strings.TrimSpace(text))
			return seatText(version + 1), err
		}),
	)
}

// visitAs opens a store as a program of some version, which must find it whole if it opens.
func visitAs(t *testing.T, backend store.Backend, version int) error {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), long)
	defer cancel()
	h := newHall()
	db, err := store.OpenWith(ctx, backend, h, store.Options{Migrations: slices.Repeat([]store.Migration{nextVersion}, version-1)})
	if err != nil {
		return err
	}
	require.NoError(t, db.Close())
	require.Equal(t, version, h.Count.Get())
	require.Equal(t, migratedSeats, h.Seats.Len())
	for _, text := range h.Seats.All() {
		require.Equal(t, seatText(version), text)
	}
	return nil
}

// A migrator is the task of a child process.
type migrator struct {
	Place   place
	Version int
}

// announcing prints a line before each write. It takes no turns, which a killed process would hold for seconds.
type announcing struct{ store.Backend }

func (a announcing) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	fmt.Println("write")
	return a.Backend.Write(ctx, c)
}

// kill runs the migrator until it has begun some writes, and a little more.
func (m migrator) kill(t *testing.T, writes int, more time.Duration) {
	t.Helper()
	task, err := json.Marshal(m)
	require.NoError(t, err)
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^TestAKilledMigration")
	child.Env = append(os.Environ(), migratorVariable+"="+string(task))
	out, err := child.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, child.Start())
	for scanner := bufio.NewScanner(out); scanner.Scan(); {
		require.Contains(t, []string{"write", "done"}, scanner.Text())
		writes--
		if writes == 0 || scanner.Text() == "done" {
			time.AfterFunc(more, func() { _ = child.Process.Kill() }) // Wait shows whether it worked
		}
	}
	require.Error(t, child.Wait())
}

func TestAKilledMigrationIsWholeOrNotAtAll(t *testing.T) {
	if task := os.Getenv(migratorVariable); task != "" {
		var m migrator
		require.NoError(t, json.Unmarshal([]byte(task), &m))
		require.NoError(t, visitAs(t, announcing{m.Place.dial(t)}, m.Version))
		fmt.Println("done")
		time.Sleep(long)
	}
	kills := map[bool]int{false: 30, true: 6}[testing.Short()]
	onEach(t, func(t *testing.T, p place) { //nolint:thelper // it is the test
		r := open(t, p.dial(t))
		r.do(r.count)
		for seats := 0; seats < migratedSeats; seats += 100 {
			r.do(func() {
				for i := range 100 {
					r.Seats.Set(seats+i, seatText(1))
				}
			})
		}
		require.NoError(t, r.db.Close())

		random, version := rand.New(rand.NewPCG(3, 4)), 1
		for range kills {
			migrator{p, version + 1}.kill(t, 1+random.IntN(14), time.Duration(random.IntN(5000))*time.Microsecond)
			if err := visitAs(t, p.dial(t), version); err != nil {
				require.ErrorContains(t, err, "has been migrated")
				version++
				require.NoError(t, visitAs(t, p.dial(t), version))
			}
		}
		require.NoError(t, visitAs(t, p.dial(t), version+1))
		t.Logf("%d kills, of which %d came after the commit", kills, version-1)
	})
}
