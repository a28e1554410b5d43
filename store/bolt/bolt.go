// Package bolt keeps the state of a store in one file, with go.etcd.io/bbolt.
//
//	backend, err := bolt.Open("hall.db")
//	db, err := store.Open(ctx, backend, hall)
//
// Each update is one transaction of bbolt, and is on the disk when it is confirmed. One process at a time can have the file.
package bolt

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/cells/cells/store"
)

// All is in one bucket. Its sequence is the revision.
var bucketName, headKey = []byte("cells"), []byte("head")

type backend struct {
	db   *bbolt.DB
	path string

	mu     sync.Mutex // for Backup, which runs beside the other calls
	broken error      // why it is not known what is on the disk, or nil
	stuck  bool       // bbolt has panicked with its locks held
}

// guard runs fn, and names the file in its error. A damaged file makes bbolt panic, or read past its map.
func (b *backend) guard(fn func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if reason := recover(); reason != nil {
			err = damaged("%v", reason)
			b.fail(err)
		}
		if err != nil {
			err = fmt.Errorf("bolt: %s: %w", b.path, err)
		}
	}()
	if err := b.failure(); err != nil {
		return err
	}
	return fn()
}

// fail has every later call refused.
func (b *backend) fail(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.broken = cmp.Or(b.broken, err)
}

func (b *backend) failure() error {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.broken
}

type access bool

const reading, writing access = false, true

// transact calls fn in a transaction, which is rolled back unless fn commits it.
// After a panic, bbolt's own Update reads the file again, and keeps its lock if that panics too.
func (b *backend) transact(how access, fn func(*bbolt.Tx) error) error {
	return b.guard(func() error {
		tx, err := b.begin(how)
		if errors.Is(err, bolterrors.ErrDatabaseNotOpen) {
			return store.ErrClosed
		} else if err != nil {
			return err
		}
		defer tx.Rollback() //nolint:errcheck // it fails only after a commit
		return fn(tx)
	})
}

func (b *backend) begin(how access) (*bbolt.Tx, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.stuck {
		return nil, errStuck
	}
	b.stuck = true // for good if Begin panics, as it does if the file has lost both meta pages
	tx, err := b.db.Begin(how == writing)
	b.stuck = false
	return tx, err
}

var errStuck = fmt.Errorf("%w: it was damaged while it was open, and is held until this process ends", store.ErrFormat)

func headOf(bucket *bbolt.Bucket) store.Mark {
	if bucket == nil {
		return store.Mark{}
	}
	return store.Mark{ID: string(bucket.Get(headKey)), Revision: int64(bucket.Sequence())}
}

// checkHead refuses a file that has lost its bucket or its head, which would pass for a new one.
func checkHead(tx *bbolt.Tx) error {
	bucket := tx.Bucket(bucketName)
	if bucket != nil {
		first, _ := bucket.Cursor().First()
		if bucket.Get(headKey) == nil && (first != nil || bucket.Sequence() > 0) {
			return damaged("it has lost its head")
		}
		return nil
	}
	if first, _ := tx.Cursor().First(); first != nil {
		return fmt.Errorf("%w: it is another program's, with the bucket %.40q", store.ErrFormat, first)
	}
	if tx.ID() > lastEmptyTx {
		return damaged("it has been written to, and has no bucket")
	}
	return nil
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: it is damaged: %s; restore a backup", store.ErrFormat, fmt.Sprintf(format, args...))
}

func (b *backend) view(fn func(*bbolt.Bucket) error) error {
	return b.transact(reading, func(tx *bbolt.Tx) error {
		if err := checkHead(tx); err != nil {
			return err
		}
		return fn(tx.Bucket(bucketName))
	})
}

func (b *backend) Head(context.Context) (head store.Mark, err error) {
	err = b.view(func(bucket *bbolt.Bucket) error {
		head = headOf(bucket)
		return nil
	})
	return head, err
}

func (b *backend) Load(ctx context.Context) (head store.Mark, rows []store.Row, err error) {
	err = b.view(func(bucket *bbolt.Bucket) error {
		if head = headOf(bucket); bucket == nil {
			return nil
		}
		return bucket.ForEach(func(key, value []byte) error {
			if !bytes.Equal(key, headKey) {
				rows = append(rows, store.Row{Key: string(key), Value: append([]byte{}, value...)})
			}
			return ctx.Err()
		})
	})
	return head, rows, err
}

func (b *backend) Write(ctx context.Context, c store.Change) (head store.Mark, err error) {
	committing := false
	err = b.transact(writing, func(tx *bbolt.Tx) error {
		head = headOf(tx.Bucket(bucketName))
		if head.ID != c.After {
			return nil
		}
		bucket, err := tx.CreateBucketIfNotExists(bucketName)
		if err != nil {
			return err
		}
		if err := write(bucket, c); err != nil {
			return err
		}
		head, committing = headOf(bucket), true
		return tx.Commit()
	})
	if err == nil || !committing {
		return head, err
	}
	// The last write of a commit can succeed, and its sync fail.
	if now, again := b.Head(ctx); again != nil || now.ID == c.ID {
		b.fail(fmt.Errorf("a write has failed, so it must be opened again: %w", err))
		return store.Mark{}, fmt.Errorf("%w: %w", store.ErrUnknown, err)
	}
	return store.Mark{}, err
}

func write(bucket *bbolt.Bucket, c store.Change) error {
	for _, prefix := range c.Clear {
		var keys [][]byte // a cursor skips keys if they are removed under it
		cursor := bucket.Cursor()
		for key, _ := cursor.Seek([]byte(prefix)); bytes.HasPrefix(key, []byte(prefix)); key, _ = cursor.Next() {
			keys = append(keys, key)
		}
		for _, key := range keys {
			if err := bucket.Delete(key); err != nil {
				return err
			}
		}
	}
	for _, row := range c.Rows {
		var err error
		if row.Value == nil {
			err = bucket.Delete([]byte(row.Key))
		} else {
			err = bucket.Put([]byte(row.Key), row.Value)
		}
		if errors.Is(err, bolterrors.ErrKeyTooLarge) || errors.Is(err, bolterrors.ErrValueTooLarge) {
			return fmt.Errorf("%w: the row %.60q: %w", store.ErrTooLarge, row.Key, err)
		} else if err != nil {
			return err
		}
	}
	if _, err := bucket.NextSequence(); err != nil {
		return err
	}
	return bucket.Put(headKey, []byte(c.ID))
}

// Watch has nothing to tell, as no other process can write.
func (*backend) Watch(ctx context.Context, _ int64, _ func(store.Change)) error {
	<-ctx.Done()
	return ctx.Err()
}

// Exclusive implements [store.Exclusive]: the file is locked.
func (*backend) Exclusive() {}

func (b *backend) Close() error {
	b.mu.Lock()
	stuck := b.stuck
	b.mu.Unlock()
	if stuck {
		return fmt.Errorf("bolt: %s: %w", b.path, errStuck)
	}
	return b.db.Close()
}
