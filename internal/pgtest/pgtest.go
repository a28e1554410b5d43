// Package pgtest starts a real PostgreSQL for tests, on loopback, with its data in a temporary directory.
package pgtest

import (
	"bytes"
	"context"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// A Server has its default settings, so its commits are durable.
type Server struct {
	Address string // the host and port

	bin, dir string
	running  *exec.Cmd
}

// URL returns what connects to the first database of a server at an address, as its superuser.
func URL(address string) string {
	return "postgres://postgres@" + address + "/postgres?sslmode=disable"
}

// Start starts a server that lasts as long as the test.
func Start(tb testing.TB) *Server {
	tb.Helper()
	s := &Server{bin: programs(tb)}
	var err error
	s.dir, err = os.MkdirTemp("", "pgtest") //nolint:usetesting // another user could not reach a TempDir
	check(tb, err)
	tb.Cleanup(func() {
		s.Crash()
		check(tb, os.RemoveAll(s.dir))
	})
	out, err := s.command(tb, "initdb", "-D", s.dir, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync").CombinedOutput()
	if err != nil {
		tb.Fatalf("initdb: %v\n%s", err, out)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(tb, err)
	s.Address = listener.Addr().String()
	check(tb, listener.Close())
	s.Restart(tb)
	return s
}

// Restart starts the server after a Crash, and waits until it has recovered.
func (s *Server) Restart(tb testing.TB) {
	tb.Helper()
	host, port, err := net.SplitHostPort(s.Address)
	check(tb, err)
	log, err := os.Create(filepath.Join(s.dir, "log.txt"))
	check(tb, err)
	server := s.command(tb, "postgres", "-D", s.dir, "-h", host, "-p", port, "-k", "")
	server.Stderr = log
	check(tb, server.Start())
	s.running = server
	check(tb, log.Close())
	var text []byte
	for range 1500 {
		text, err = os.ReadFile(log.Name())
		check(tb, err)
		if bytes.Contains(text, []byte("is ready to accept connections")) {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	tb.Fatalf("PostgreSQL did not start:\n%s", text)
}

// Crash stops the server at once, so that what it has not written is lost.
func (s *Server) Crash() {
	if s.running != nil {
		_ = s.running.Process.Signal(quit) // it may have died
		_ = s.running.Wait()
		s.running = nil
	}
}

func (s *Server) command(tb testing.TB, name string, args ...string) *exec.Cmd {
	tb.Helper()
	cmd := exec.CommandContext(context.WithoutCancel(tb.Context()), filepath.Join(s.bin, name), args...)
	cmd.Dir = s.dir
	check(tb, confine(cmd))
	return cmd
}

// programs returns the directory of the server's programs, which Debian keeps off the path.
func programs(tb testing.TB) string {
	tb.Helper()
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path)
	}
	paths, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb") // the pattern is sound
	if len(paths) == 0 {
		tb.Fatal("this test needs a PostgreSQL server: put initdb on the path, or apt-get install postgresql")
	}
	return filepath.Dir(paths[len(paths)-1])
}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
