package bolt

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/cells/cells/store"
)

// ErrLocked means that another process has the file open, or this one has.
var ErrLocked = errors.New("bolt: the file is in use")

// lockWait lets a process that is being replaced finish its exit.
const lockWait = time.Second

// Open opens a file, or creates it for its owner alone to read and write. It gives [ErrLocked]
// if the file is still in use after a second, and [store.ErrFormat] if it holds anything else
// or is damaged. Such a file is left as it is.
func Open(path string) (store.Backend, error) {
	b := &backend{path: path}
	err := b.guard(func() (err error) {
		// bbolt may write to a file as it opens it, so a look comes first.
		if err := prepare(path); err != nil {
			return err
		}
		if b.db, err = bbolt.Open(path, 0o600, &bbolt.Options{Timeout: lockWait, FreelistType: bbolt.FreelistMapType}); err != nil {
			return errors.Join(err, emptyStub(path, err))
		}
		return syncDir(filepath.Dir(path))
	})
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("%w: another process has %s open; stop that, or use store/etcd to share the state", ErrLocked, path)
	case err != nil && b.db != nil:
		return nil, errors.Join(err, b.Close())
	case err != nil:
		return nil, err
	}
	return b, nil
}

// prepare returns nil if bbolt may open a path for writing.
func prepare(path string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a directory; give the path of a file")
	case !info.Mode().IsRegular():
		return errors.New("it is not a plain file")
	case info.Size() == 0:
		return nil
	case info.Size() < int64(newPages*os.Getpagesize()):
		if err := finish(path); err != nil {
			return err
		}
	}
	return look(path)
}

// finish completes a new file, if a full disk has left only its start. A store that was
// cut short is not taken for one, as its first commit has changed the first meta page.
func finish(path string) error {
	have, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	rest, isNew := bytes.CutPrefix(newFile(os.Getpagesize()), have)
	if !isNew || len(have) < metaEnd {
		return nil
	}
	// There is no lock yet. If another process gets in first, appending spoils none of its pages.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = file.Write(rest)
	return errors.Join(err, file.Sync(), file.Close())
}

// emptyStub follows a failure to open. If that has written too little for finish to know it by, it takes it back.
func emptyStub(path string, cause error) error {
	var failed *os.PathError
	if !errors.As(cause, &failed) || failed.Op != "write" {
		return nil
	}
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 || info.Size() >= metaEnd {
		return err
	}
	return os.Truncate(path, 0)
}

// look refuses a file that is not ours, or not whole.
func look(path string) error {
	db, err := bbolt.Open(path, 0, &bbolt.Options{Timeout: lockWait, ReadOnly: true})
	if pathError := (*os.PathError)(nil); errors.Is(err, bolterrors.ErrTimeout) || errors.As(err, &pathError) {
		return err
	} else if err != nil {
		return fmt.Errorf("%w: it is not a file of bbolt: %w", store.ErrFormat, err)
	}
	defer db.Close() //nolint:errcheck // nothing was written
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // nothing was written
	info, err := file.Stat()
	if err != nil {
		return err
	}
	if err := checkPages(file, info.Size(), db.Info().PageSize); err != nil {
		return err
	}
	return db.View(checkHead)
}

// syncDir makes the name of a new file durable.
func syncDir(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	dir, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
