package bolt_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/cells/cells"
	"github.com/cells/cells/store"
	"github.com/cells/cells/store/bolt"
)

type Counter struct {
	cells.Component `json:"-"`
	Runs            *cells.Value[int]
}

// run is one life of a program.
func run(ctx context.Context, path string) error {
	counter, err := cells.Build(cells.New(), func(c *Counter) { c.Runs = cells.NewValue(c, 0) })
	if err != nil {
		return err
	}
	backend, err := bolt.Open(path)
	if err != nil {
		return err
	}
	db, err := store.Open(ctx, backend, counter)
	if err != nil {
		return err
	}
	if err := db.Update(ctx, func() error { return counter.Runs.TrySet(counter.Runs.Get() + 1) }); err == nil {
		fmt.Println("run", counter.Runs.Get())
	}
	return db.Close()
}

func Example() {
	dir, err := os.MkdirTemp("", "cells")
	for i := 0; i < 2 && err == nil; i++ {
		err = run(context.Background(), filepath.Join(dir, "counter.db"))
	}
	if _ = os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
	// Output:
	// run 1
	// run 2
}

func ExampleBackup() {
	check := func(err error) {
		if err != nil {
			log.Panic(err)
		}
	}
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "cells")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	counter, err := cells.Build(cells.New(), func(c *Counter) { c.Runs = cells.NewValue(c, 41) })
	check(err)
	backend, err := bolt.Open(filepath.Join(dir, "counter.db"))
	check(err)
	db, err := store.Open(ctx, backend, counter)
	check(err)
	defer func() { check(db.Close()) }()

	var backup bytes.Buffer // or a file, or a reply to a request
	check(bolt.Backup(backend, &backup))

	// The copy is a store like any other.
	restored := filepath.Join(dir, "restored.db")
	check(os.WriteFile(restored, backup.Bytes(), 0o600))
	check(run(ctx, restored))
	// Output: run 42
}
