package postgres

import (
	"context"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/jackc/pgx/v5"

	"github.com/cells/cells/store"
)

// A page of the log ends with its 256th change, or with the one that takes it past 1 MiB.
var pageQuery = `SELECT revision, id, after, ` + inPieces("changed") + ` FROM (
	SELECT *, sum(length(changed)) OVER (ORDER BY revision) - length(changed) AS before
	FROM cells_log WHERE name = $1 AND revision BETWEEN $2::bigint + 1 AND $2::bigint + 256 ORDER BY revision
) page WHERE before < 1 << 20`

// Watch reads the log at each heartbeat. A notice only makes that sooner.
func (b *backend) Watch(ctx context.Context, after int64, fn func(store.Change)) error {
	conn, err := b.take(ctx)
	if err != nil {
		return err
	}
	defer hangUp(conn)
	if err := exec(ctx, conn, `LISTEN `+b.channel, patience); err != nil {
		return b.explain(err, store.ErrDisconnected)
	}
	at := store.Mark{Revision: after} // whose ID is not known at first
	for {
		head, changes, err := b.page(ctx, conn, at.Revision)
		if err != nil {
			return b.explain(err, store.ErrDisconnected)
		}
		for _, c := range changes {
			if !isAt(at, store.Mark{ID: c.After, Revision: c.Revision - 1}) {
				return b.compacted(at)
			}
			at = c.Mark
			fn(c)
		}
		if len(changes) > 0 && at.Revision < head.Revision {
			continue
		}
		if !isAt(at, head) {
			return b.compacted(at)
		}
		at = head
		if err := awaitNotice(ctx, conn, at.Revision); err != nil {
			return b.explain(err, store.ErrDisconnected)
		}
	}
}

// isAt compares IDs too, as a database that has been restored uses its revisions again.
func isAt(at, mark store.Mark) bool {
	return at.Revision == mark.Revision && (at.ID == "" || at.ID == mark.ID)
}

func (b *backend) compacted(at store.Mark) error {
	return fmt.Errorf("%w: the log of %q does not go on from revision %d, as it has been trimmed or the database restored", store.ErrCompacted, b.name, at.Revision)
}

// awaitNotice returns at the notice of a later revision, or else after a heartbeat.
func awaitNotice(ctx context.Context, conn *pgx.Conn, after int64) error {
	soon, cancel := context.WithTimeout(ctx, heartbeat)
	defer cancel()
	for {
		notice, err := conn.WaitForNotification(soon)
		switch {
		case soon.Err() != nil:
			return ctx.Err()
		case err != nil || notice == nil: // there is none if the pool has a handler of its own
			return err
		}
		revision, err := strconv.ParseInt(notice.Payload, 10, 64)
		if err == nil && revision > after {
			return nil
		}
	}
}

// page returns the head, and the first of the changes after a revision.
func (b *backend) page(ctx context.Context, conn *pgx.Conn, after int64) (head store.Mark, changes []store.Change, err error) {
	var revision int64
	var id, follows []byte
	head, err = b.stream(ctx, conn, patience, pageQuery, []any{b.name, after}, []any{&revision, &id, &follows}, func(changed []byte) error {
		rows, ok := decodeRows(changed)
		if !ok {
			return fmt.Errorf("%w: revision %d of the log is damaged", store.ErrCompacted, revision)
		}
		changes = append(changes, store.Change{Mark: store.Mark{ID: string(id), Revision: revision}, After: string(follows), Rows: rows})
		return nil
	})
	return head, changes, err
}

// decodeRows reads the column changed of the log. A key that was cleared and then set is there twice.
func decodeRows(data []byte) (rows []store.Row, ok bool) {
	last := make(map[string]store.Row)
	for len(data) > 0 {
		key, rest, keyOK := cutField(data)
		value, rest, valueOK := cutField(rest)
		if !keyOK || !valueOK {
			return nil, false
		}
		row := store.Row{Key: string(key), Value: value}
		last[row.Key], data = row, rest
	}
	return slices.SortedFunc(maps.Values(last), byKey), true
}

func cutField(data []byte) (field, rest []byte, ok bool) {
	if len(data) < 4 {
		return nil, nil, false
	}
	length, rest := binary.BigEndian.Uint32(data), data[4:]
	switch {
	case length == math.MaxUint32:
		return nil, rest, true
	case int64(length) > int64(len(rest)):
		return nil, nil, false
	}
	return slices.Clone(rest[:length]), rest[length:], true
}
