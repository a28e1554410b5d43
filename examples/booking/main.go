// Booking sells the seats of a hall over HTTP, and never sells one twice.
// It keeps them in a file, or with -etcd or -postgres in a database that many copies of it can share.
// The copy that leads confirms each booking, through an outbox.
//
//	curl -X PUT -d Ada 127.0.0.1:8080/seats/7
//	curl 127.0.0.1:8080/seats
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	clientv3 "go.etcd.io/etcd/client/v3"
	"go.uber.org/zap"

	"github.com/cells/cells"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
	"github.com/cells/cells/store/etcd"
	"github.com/cells/cells/store/postgres"
)

type settings struct {
	port                 int
	file, etcd, postgres string
}

func main() {
	var s settings
	flag.IntVar(&s.port, "port", 8080, "the port to serve on, at 127.0.0.1")
	flag.StringVar(&s.file, "file", "booking.db", "the file that keeps the seats")
	flag.StringVar(&s.etcd, "etcd", "", "the endpoints of etcd, with commas between, to use in place of the file")
	flag.StringVar(&s.postgres, "postgres", "", "the URL of a PostgreSQL database, to use in place of the file")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, s, os.Stdout)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

// connect returns the backend. What it needs beside that lasts as long as the scope.
func connect(ctx context.Context, scope cells.Scope, s settings) (store.Backend, error) {
	switch {
	case s.etcd != "" && s.postgres != "":
		return nil, errors.New("give -etcd or -postgres, not both")
	case s.postgres != "":
		pool, err := pgxpool.New(ctx, s.postgres)
		if err != nil {
			return nil, err
		}
		scope.OnDispose(pool.Close)
		return postgres.New(pool, "booking")
	case s.etcd == "":
		return bolt.Open(s.file)
	}
	client, err := clientv3.New(clientv3.Config{
		Endpoints: strings.Split(s.etcd, ","), Logger: zap.NewNop(),
		DialKeepAliveTime: 10 * time.Second, DialKeepAliveTimeout: 3 * time.Second,
	})
	if err != nil {
		return nil, err
	}
	scope.OnDispose(func() { _ = client.Close() }) // the program is ending
	return etcd.New(client, "booking")
}

func run(ctx context.Context, s settings, out io.Writer) (err error) {
	g := cells.New()
	defer g.Dispose()
	h, err := newHall(g)
	if err != nil {
		return err
	}
	backend, err := connect(ctx, g, s)
	if err != nil {
		return err
	}
	opening, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	db, err := store.Open(opening, backend, h)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()

	listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", s.port))
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "serving at http://%s/seats\n", listener.Addr())
	report := cells.NewAction(h, func() { // on every replica, whichever took the request
		if err := db.Err(); err != nil {
			fmt.Fprintln(out, err)
		} else {
			fmt.Fprintln(out, "free seats:", h.Free.Get())
		}
	})
	defer report.Dispose()

	stopConfirming := confirm(h, db, func(id string, b booking) error { // a real one would send mail
		_, err := fmt.Fprintf(out, "confirmation %s: seat %d is booked for %q\n", id, b.Seat, b.Guest)
		return err
	})
	defer func() { // before Close, which gives up the lead
		stopping, cancel := context.WithTimeout(context.WithoutCancel(ctx), patience)
		defer cancel()
		err = errors.Join(err, stopConfirming(stopping))
	}()

	web := &http.Server{Handler: server{h, db}.routes(), ReadTimeout: patience}
	context.AfterFunc(ctx, func() { _ = web.Close() }) // Serve then returns
	if err := web.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
