package storetest

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	clientv3 "go.etcd.io/etcd/client/v3"
	"go.etcd.io/etcd/server/v3/embed"
	"go.uber.org/zap"

	"github.com/cells/cells/store"
	"github.com/cells/cells/store/etcd"
)

// A cluster is real etcd servers, with their default limits, on loopback.
// They run in this process, unless ETCD_BIN names a program.
type cluster struct {
	tb      testing.TB
	configs []*embed.Config
	stops   []func() // for each member; nil where one is stopped
}

func listen(tb testing.TB) net.Listener {
	tb.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(tb, err)
	return listener
}

func startCluster(tb testing.TB, size int, settings ...func(*embed.Config)) *cluster {
	tb.Helper()
	c := &cluster{tb: tb, stops: make([]func(), size)}
	var peers []string
	var reserved []net.Listener
	address := func() []url.URL {
		reserved = append(reserved, listen(tb))
		return []url.URL{{Scheme: "http", Host: reserved[len(reserved)-1].Addr().String()}}
	}
	for i := range size {
		config := embed.NewConfig()
		config.Name, config.Dir = fmt.Sprint("m", i), tb.TempDir()
		config.ListenClientUrls, config.ListenPeerUrls = address(), address()
		config.AdvertiseClientUrls, config.AdvertisePeerUrls = config.ListenClientUrls, config.ListenPeerUrls
		config.ZapLoggerBuilder, config.TickMs, config.ElectionMs = embed.NewZapLoggerBuilder(zap.NewNop()), 30, 300
		for _, set := range settings {
			set(config)
		}
		c.configs, peers = append(c.configs, config), append(peers, config.Name+"="+config.ListenPeerUrls[0].String())
	}
	for _, listener := range reserved {
		require.NoError(tb, listener.Close())
	}
	tb.Cleanup(func() {
		for i := range c.stops {
			c.stop(i)
		}
	})
	for i, config := range c.configs {
		config.InitialCluster = strings.Join(peers, ",")
		c.start(i)
	}
	c.await()
	return c
}

func (c *cluster) start(i int) {
	config, program := c.configs[i], os.Getenv("ETCD_BIN")
	if program == "" {
		member, err := embed.StartEtcd(config)
		require.NoError(c.tb, err)
		c.stops[i] = func() {
			member.Server.HardStop()
			member.Close()
		}
		return
	}
	clients, peers := config.ListenClientUrls[0].String(), config.ListenPeerUrls[0].String()
	member := exec.Command(program, "--name", config.Name, "--data-dir", config.Dir, "--initial-cluster", config.InitialCluster,
		"--listen-client-urls", clients, "--advertise-client-urls", clients, "--listen-peer-urls", peers, "--initial-advertise-peer-urls", peers,
		fmt.Sprint("--heartbeat-interval=", config.TickMs), fmt.Sprint("--election-timeout=", config.ElectionMs),
		fmt.Sprint("--quota-backend-bytes=", config.QuotaBackendBytes), fmt.Sprint("--bcrypt-cost=", config.BcryptCost), "--auth-token", config.AuthToken)
	member.Env = []string{} // etcd takes settings from there too
	require.NoError(c.tb, member.Start())
	c.stops[i] = func() {
		_ = member.Process.Kill()
		_ = member.Wait() // which says that it was killed
	}
}

// status returns nil if a member does not answer.
func (c *cluster) status(i int) *clientv3.StatusResponse {
	endpoint := c.endpoints()[i]
	probe, err := net.Dial("tcp", endpoint) // as a client that is refused waits a second
	if err != nil {
		return nil
	}
	_ = probe.Close()
	client := connect(c.tb, endpoint)
	defer client.Close() //nolint:errcheck // it has only read
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	status, _ := client.Status(ctx, endpoint)
	return status
}

func (c *cluster) await() {
	for i := range c.stops {
		require.Eventually(c.tb, func() bool {
			status := c.status(i)
			return status != nil && status.Leader != 0
		}, long, 10*time.Millisecond, "etcd did not start")
	}
}

// stop ends a member with no hand-over, so the others must hold an election if it led.
func (c *cluster) stop(i int) {
	if stop := c.stops[i]; stop != nil {
		stop()
		c.stops[i] = nil
	}
}

func (c *cluster) leader() (leader int) {
	require.Eventually(c.tb, func() bool {
		for leader = range c.stops {
			status := c.status(leader)
			if status != nil && status.Leader == status.Header.MemberId {
				return true
			}
		}
		return false
	}, long, 10*time.Millisecond)
	return leader
}

func (c *cluster) endpoints() (all []string) {
	for _, config := range c.configs {
		all = append(all, config.ListenClientUrls[0].Host)
	}
	return all
}

func connect(tb testing.TB, endpoints ...string) *clientv3.Client {
	tb.Helper()
	return connectWith(tb, clientv3.Config{Endpoints: endpoints})
}

func connectWith(tb testing.TB, config clientv3.Config) *clientv3.Client {
	tb.Helper()
	config.Logger = zap.NewNop()
	client, err := clientv3.New(config)
	require.NoError(tb, err)
	tb.Cleanup(func() { _ = client.Close() }) // a test may have
	return client
}

func backendOf(tb testing.TB, client *clientv3.Client, prefix string) store.Backend {
	tb.Helper()
	backend, err := etcd.New(client, prefix)
	require.NoError(tb, err)
	return backend
}

// A wire carries the connections of one client, and can fail.
type wire struct {
	endpoints []string
	rate      atomic.Int64 // of replies, in bytes a second; 0 for no limit

	mu    sync.Mutex
	state wireState
	conns map[net.Conn]bool
}

type wireState int

const (
	whole wireState = iota
	cut             // it drops its connections, and takes no more
	mute            // requests get through, and no replies
)

func newWire(tb testing.TB, targets ...string) *wire {
	tb.Helper()
	w := &wire{conns: make(map[net.Conn]bool)}
	for _, target := range targets {
		listener := listen(tb)
		w.endpoints = append(w.endpoints, listener.Addr().String())
		tb.Cleanup(func() {
			_ = listener.Close()
			w.set(cut)
		})
		go func() {
			for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
				go w.carry(client, target)
			}
		}()
	}
	return w
}

func (w *wire) carry(client net.Conn, target string) {
	defer client.Close() //nolint:errcheck // it may have been cut
	server, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer server.Close() //nolint:errcheck // the same
	w.mu.Lock()
	w.conns[client] = true
	refused := w.state == cut
	w.mu.Unlock()
	if refused {
		return
	}
	go func() {
		_, _ = io.Copy(replies{w, client}, server)
		_ = client.Close()
	}()
	_, _ = io.Copy(server, client)
}

type replies struct {
	wire *wire
	to   net.Conn
}

func (r replies) Write(data []byte) (int, error) {
	r.wire.mu.Lock()
	muted := r.wire.state == mute
	r.wire.mu.Unlock()
	if muted {
		return len(data), nil
	}
	if rate := r.wire.rate.Load(); rate > 0 {
		time.Sleep(time.Duration(len(data)) * time.Second / time.Duration(rate))
	}
	return r.to.Write(data)
}

// set drops the connections unless it mutes them, as one that has lost bytes is of no more use.
func (w *wire) set(state wireState) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.state = state; state != mute {
		for conn := range w.conns {
			_ = conn.Close()
		}
		clear(w.conns)
	}
}
