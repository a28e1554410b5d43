package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// replaceFile gives a file all that write writes, or leaves it as it was. It writes a new one beside it, and renames that.
func replaceFile(path string, write func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	isThere := err == nil
	if isThere && !old.Mode().IsRegular() {
		return fmt.Errorf("xlsx: cannot save: %s is not a regular file", path)
	}
	f, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".xlsx-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("xlsx: cannot save %s: %w", path, err)
	}
	if isThere {
		err = f.Chmod(old.Mode().Perm())
	}
	if err == nil {
		err = errors.Join(write(f), f.Sync())
	}
	err = errors.Join(err, f.Close())
	if err == nil {
		err = os.Rename(f.Name(), path)
	}
	if err != nil {
		return errors.Join(err, os.Remove(f.Name()))
	}
	return nil
}
