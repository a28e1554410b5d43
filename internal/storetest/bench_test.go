package storetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.etcd.io/bbolt"
	clientv3 "go.etcd.io/etcd/client/v3"
)

func fill(b *testing.B, p place, entries int) replica {
	b.Helper()
	r := open(b, p.dial(b))
	for from := 0; from < entries; from += 10_000 {
		r.do(func() {
			for seat := from; seat < min(from+10_000, entries); seat++ {
				r.Seats.Set(seat, "nobody")
			}
		})
	}
	return r
}

// bare returns a write of one key by the backend's own transaction, in a store of the same size.
func bare(b *testing.B, p place, entries int) func(key, value string) error {
	b.Helper()
	if p.Postgres != "" {
		pool := poolAt(b, p.Postgres)
		_, err := pool.Exec(b.Context(), `CREATE TABLE bare (key text PRIMARY KEY, value text)`)
		require.NoError(b, err)
		return func(key, value string) error {
			_, err := pool.Exec(b.Context(), `INSERT INTO bare VALUES ($1, $2) ON CONFLICT (key) DO UPDATE SET value = $2`, key, value)
			return err
		}
	}
	if p.File == "" {
		client, revision := connect(b, p.Endpoint), int64(0)
		return func(key, value string) error { // a compare and swap, which is what replicas would need
			reply, err := client.Txn(b.Context()).If(clientv3.Compare(clientv3.ModRevision("bare/"+key), "<", revision+1)).
				Then(clientv3.OpPut("bare/"+key, value)).Commit()
			if err == nil {
				revision = reply.Header.Revision
			}
			return err
		}
	}
	twin := newFile(b)
	require.NoError(b, fill(b, twin, entries).db.Close())
	db, err := bbolt.Open(twin.File, 0o600, &bbolt.Options{FreelistType: bbolt.FreelistMapType})
	require.NoError(b, err)
	b.Cleanup(func() { assert.NoError(b, db.Close()) })
	return func(key, value string) error {
		return db.Update(func(tx *bbolt.Tx) error { return tx.Bucket([]byte("cells")).Put([]byte(key), []byte(value)) })
	}
}

func median(times []time.Duration) float64 {
	slices.Sort(times)
	return float64(times[len(times)/2].Nanoseconds()) / 1000
}

var sizes = []struct {
	backend string
	place   func(testing.TB) place
	entries int
}{
	{"bolt", newFile, 1000}, {"bolt", newFile, 100_000}, {"bolt", newFile, 1_000_000},
	{"etcd", newPrefix, 1000}, {"etcd", newPrefix, 100_000},
	{"postgres", newDatabase, 1000}, {"postgres", newDatabase, 100_000},
}

func forSizes(b *testing.B, bench func(b *testing.B, p place, entries int)) {
	b.Helper()
	for _, s := range sizes {
		b.Run(fmt.Sprint(s.backend, "/", s.entries), func(b *testing.B) { bench(b, s.place(b), s.entries) })
	}
}

// BenchmarkUpdate changes one entry at random, in turn with a bare transaction.
func BenchmarkUpdate(b *testing.B) {
	forSizes(b, func(b *testing.B, p place, entries int) { //nolint:thelper // it is the benchmark
		put := bare(b, p, entries)
		r, random := fill(b, p, entries), rand.New(rand.NewPCG(1, 1))
		var ours, theirs []time.Duration
		for n := 0; b.Loop(); n++ {
			seat, guest, start := random.IntN(entries), strconv.Itoa(n), time.Now()
			require.NoError(b, r.db.Update(b.Context(), func() error { r.Seats.Set(seat, guest); return nil }))
			middle := time.Now()
			require.NoError(b, put("state/Seats/"+strconv.Itoa(seat), `{"order":1,"value":"`+guest+`"}`))
			ours, theirs = append(ours, middle.Sub(start)), append(theirs, time.Since(middle))
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(median(ours), "µs/update")
		b.ReportMetric(median(theirs), "µs/bare")
		b.ReportMetric(median(ours)/median(theirs), "x-bare")
	})
}

func BenchmarkOpen(b *testing.B) {
	forSizes(b, func(b *testing.B, p place, entries int) { //nolint:thelper // it is the benchmark
		require.NoError(b, fill(b, p, entries).db.Close())
		var times []time.Duration
		for range 3 {
			start := time.Now()
			r := open(b, p.dial(b))
			times = append(times, time.Since(start))
			require.Equal(b, entries, r.Seats.Len())
			require.NoError(b, r.db.Close())
		}
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(median(times)/float64(entries), "µs/entry")
	})
}

// rate shares b.N updates among writers, and reports how many they make in a second.
func rate(b *testing.B, writers int, update func(writer int) error) float64 {
	b.Helper()
	var begun atomic.Int64
	var running sync.WaitGroup
	b.ResetTimer()
	for writer := range writers {
		running.Go(func() {
			for begun.Add(1) <= int64(b.N) {
				assert.NoError(b, update(writer))
			}
		})
	}
	running.Wait()
	b.StopTimer()
	perSecond := float64(b.N) / b.Elapsed().Seconds()
	b.ReportMetric(perSecond, "updates/s")
	return perSecond
}

// batchRate has 64 writers add to a counter by bbolt's own Batch.
func batchRate(b *testing.B, size int) float64 {
	b.Helper()
	db, err := bbolt.Open(newFile(b).File, 0o600, &bbolt.Options{FreelistType: bbolt.FreelistMapType})
	require.NoError(b, err)
	b.Cleanup(func() { assert.NoError(b, db.Close()) })
	db.MaxBatchSize = size
	name, count := []byte("count"), 0
	perSecond := rate(b, 64, func(int) error {
		return db.Batch(func(tx *bbolt.Tx) error {
			bucket, err := tx.CreateBucketIfNotExists(name)
			if err != nil {
				return err
			}
			count, _ = strconv.Atoi(string(bucket.Get(name))) // none is 0
			count++
			return bucket.Put(name, []byte(strconv.Itoa(count)))
		})
	})
	require.Equal(b, b.N, count)
	return perSecond
}

func storeRate(b *testing.B, p place, writers, replicas int) float64 {
	b.Helper()
	var all []replica
	for range replicas {
		all = append(all, open(b, p.dial(b)))
	}
	perSecond := rate(b, writers, func(writer int) error {
		r := all[writer%replicas]
		return r.db.Update(b.Context(), func() error { r.count(); return nil })
	})
	all[0].text()
	require.Equal(b, b.N, all[0].Count.Get())
	return perSecond
}

// BenchmarkWriters adds to a counter. Each rate is also given as a multiple of that of one
// writer on the same backend, and on bbolt, of that of its own Batch at the best size.
func BenchmarkWriters(b *testing.B) {
	var best float64
	for _, size := range []int{16, 32, 48, 64} { // a larger one never fills, so it waits for its timer
		var last float64 // a benchmark is run several times, and the last counts
		b.Run(fmt.Sprint("bbolt-Batch/64-in-", size), func(b *testing.B) { last = batchRate(b, size) })
		best = max(best, last)
	}
	for _, backend := range backends {
		var one float64
		b.Run(backend.name+"/1-on-1", func(b *testing.B) { one = storeRate(b, backend.place(b), 1, 1) })
		for _, replicas := range []int{1, 3} {
			if backend.name == "bolt" && replicas > 1 {
				continue
			}
			b.Run(fmt.Sprint(backend.name, "/64-on-", replicas), func(b *testing.B) {
				many := storeRate(b, backend.place(b), 64, replicas)
				if one > 0 {
					b.ReportMetric(many/one, "x-one")
				}
				if backend.name == "bolt" && best > 0 {
					b.ReportMetric(many/best, "x-Batch")
				}
			})
		}
	}
}
