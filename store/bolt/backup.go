package bolt

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"go.etcd.io/bbolt"

	"github.com/cells/cells/store"
)

// Backup writes a copy of an open file to w. The copy is of one moment, and has every update that
// was confirmed before the call. To restore it, give it to [Open]. The backend must be one that Open returned.
//
// It is safe beside updates and Close, and a slow w delays neither, as the copy is first made in memory.
// After Close it gives [store.ErrClosed], and if the file's pages are damaged, [store.ErrFormat].
func Backup(from store.Backend, w io.Writer) error {
	b, ok := from.(*backend)
	if !ok {
		return fmt.Errorf("bolt: Backup needs a backend that bolt.Open has returned, not a %T", from)
	}
	if w == nil {
		return errors.New("bolt: Backup needs a writer that is not nil")
	}
	var file bytes.Buffer
	err := b.transact(reading, func(tx *bbolt.Tx) error {
		file.Grow(int(tx.Size()) + bytes.MinRead)
		if _, err := tx.WriteTo(&file); err != nil {
			return err
		}
		if err := checkPages(bytes.NewReader(file.Bytes()), tx.Size(), b.db.Info().PageSize); err != nil {
			return err
		}
		return checkHead(tx)
	})
	if err != nil {
		return err
	}
	if _, err := file.WriteTo(w); err != nil {
		return fmt.Errorf("bolt: cannot write the backup of %s: %w", b.path, err)
	}
	return nil
}
