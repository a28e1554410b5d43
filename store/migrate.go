package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/cells/cells"
)

// This file takes a store to the version of the program, whole or not at all, in changes of bounded size:
//
//  1. The rows that are to change are staged, in a journal that replicas ignore.
//  2. One small change commits it: the format row gets the new version, and says that rows are moving.
//  3. The rows move to their places. Whoever opens the store now goes on from here.
//  4. The format row says that they have.
//
// Each change names the one before. So if anyone else writes, the next fails, and we look at the rows afresh.

const (
	stagedPrefix = "staged/"
	stagedSet    = '+' // and then the value
	stagedRemove = '-'

	chunkBytes = 256 << 10
	chunkRows  = 1000

	fenceName = "/%migrating" // no key has this text
	maxFences = 100
)

var errOvertaken = errors.New("another change got in first")

// migrate returns nil when the store needs no more migrating by this program.
func (db *DB) migrate(ctx context.Context) error {
	for wait := firstPause; ; wait = min(2*wait, lastPause) {
		err := db.tryToMigrate(ctx)
		if !errors.Is(err, errOvertaken) {
			return err
		}
		if !pause(ctx, rand.N(wait)) { //nolint:gosec // it only keeps replicas out of step
			return fmt.Errorf("store: %s has not been migrated, as other replicas kept writing: %w", db.name, ctx.Err())
		}
	}
}

func (db *DB) tryToMigrate(ctx context.Context) error {
	if coordinator, ok := db.backend.(Coordinator); ok {
		var release func()
		err := db.persist(ctx, func(ctx context.Context) (err error) {
			release, err = coordinator.Reserve(ctx)
			return err
		})
		if err != nil {
			return err
		}
		defer release()
	}
	var at Mark
	var rows []Row
	err := db.persist(ctx, func(ctx context.Context) (err error) {
		at, rows, err = db.backend.Load(ctx)
		return err
	})
	if err != nil {
		return err
	}
	if !errors.Is(db.checkFormat(at, rows), errOutdated) { // another replica has been here, and the load will judge its work
		return nil
	}
	j := &journal{db: db, head: at.ID, digest: digestOf(rows)}
	if !j.digest.agrees(at.ID) && !db.options.TrustRows {
		return db.damaged()
	}
	stored, _ := editionOf(rows) // checkFormat has read it
	if stored.moving {
		return j.finish(ctx, stored.version, under(stagedPrefix, rows))
	}
	old := under(statePrefix, rows)
	migrated, err := db.runMigrations(ctx, stored.version, old)
	if err != nil {
		return err
	}
	var fences []Row
	if stored.version == 1 {
		fences = fencesFor(old)
	}
	staged := stage(difference(slices.Concat(old, fences), migrated))

	// What an earlier try has staged is kept if it is still right, so each try has less to write.
	if err := j.writeAll(ctx, difference(under(stagedPrefix, rows), staged)); err != nil {
		return err
	}
	if err := j.write(ctx, append(fences, edition{version: db.version(), moving: true}.row())); err != nil {
		return err
	}
	return j.finish(ctx, db.version(), staged)
}

// runMigrations returns what the rows of a version become, if this program can load that.
func (db *DB) runMigrations(ctx context.Context, version int, rows []Row) ([]Row, error) {
	stored := storedOf(rows)
	for ; version < db.version(); version++ {
		if err := db.options.Migrations[version-1].run(stored); err != nil {
			return nil, fmt.Errorf("%w: the migration of %s to version %d has failed: %w", ErrRejected, db.name, version+1, err)
		}
	}
	rows = stored.rows()
	var refusal error
	err := db.graph.Rehearse(ctx, func() {
		refusal = db.try(func(p *pass) error { return p.loadWhole(rows) })
	})
	if refusal != nil {
		return nil, fmt.Errorf("%w by %s, as it would be after migrating to version %d: %w", ErrRejected, db.name, version, refusal)
	}
	return rows, err
}

func (m Migration) run(stored *Stored) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	err = m(stored)
	if errors.Is(err, cells.ErrAfterCommit) { // from a graph of its own; from Open that would mean that the DB is open
		return errors.New(err.Error())
	}
	return err
}

// fencesFor returns rows that stop a running replica of a release that knows of no versions. That
// reads the format row only when a change has failed to load, as one with any of these does.
func fencesFor(rows []Row) (fences []Row) {
	for _, r := range rows {
		if !strings.Contains(r.Key[len(statePrefix):], "/") {
			fences = append(fences, Row{r.Key + fenceName, []byte("!")})
		}
	}
	// One under a field that the replica has is enough, and the commit must be small.
	var spread []Row
	for some := range slices.Chunk(fences, len(fences)/maxFences+1) {
		spread = append(spread, some[0])
	}
	return spread
}

func under(prefix string, rows []Row) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !strings.HasPrefix(r.Key, prefix) })
}

// difference returns the rows of a change that takes one set of rows to another.
func difference(from, to []Row) (change []Row) {
	left := make(map[string][]byte, len(from))
	for _, r := range from {
		left[r.Key] = r.Value
	}
	for _, r := range to {
		was, had := left[r.Key]
		if !had || !bytes.Equal(was, r.Value) {
			change = append(change, r)
		}
		delete(left, r.Key)
	}
	for _, key := range slices.Sorted(maps.Keys(left)) {
		change = append(change, Row{Key: key})
	}
	return change
}

// stage returns the journal for a change.
func stage(change []Row) []Row {
	staged := make([]Row, len(change))
	for i, r := range change {
		staged[i] = Row{stagedPrefix + r.Key, []byte{stagedRemove}}
		if r.Value != nil {
			staged[i].Value = append([]byte{stagedSet}, r.Value...)
		}
	}
	return staged
}

// A journal writes one change after another, for as long as nobody else does.
type journal struct {
	db     *DB
	head   string
	digest *digest
}

// finish moves the staged rows of a committed migration to their places.
func (j *journal) finish(ctx context.Context, version int, staged []Row) error {
	moves := make([]Row, 0, 2*len(staged))
	for _, r := range staged {
		placed := Row{Key: strings.TrimPrefix(r.Key, stagedPrefix)}
		if value, set := bytes.CutPrefix(r.Value, []byte{stagedSet}); set {
			placed.Value = value
		}
		// A chunk may end between the two, as placing a row twice does no harm. So a row that could be staged can be moved.
		moves = append(moves, placed, Row{Key: r.Key})
	}
	err := j.writeAll(ctx, moves)
	if err == nil {
		err = j.write(ctx, []Row{edition{version: version}.row()})
	}
	if err != nil {
		return fmt.Errorf("store: the migration of %s to version %d is committed, and the next Open will finish it: %w", j.db.name, version, err)
	}
	return nil
}

// writeAll writes rows in chunks, the first first. The chunks shrink if the backend finds one too large.
func (j *journal) writeAll(ctx context.Context, rows []Row) error {
	for most := chunkRows; len(rows) > 0; {
		chunk := firstChunk(rows[:min(most, len(rows))])
		err := j.write(ctx, chunk)
		switch {
		case err == nil:
			rows = rows[len(chunk):]
		case !errors.Is(err, ErrTooLarge):
			return err
		case len(chunk) == 1:
			return fmt.Errorf("store: cannot migrate the row %.200s of %s: %w", strings.TrimPrefix(chunk[0].Key, stagedPrefix), j.db.name, err)
		default:
			most = len(chunk) / 2
		}
	}
	return nil
}

// firstChunk returns as many rows as fit in a chunk, and at least one.
func firstChunk(rows []Row) []Row {
	size := 0
	for i, r := range rows {
		size += len(r.Key) + len(r.Value)
		if size > chunkBytes && i > 0 {
			return rows[:i]
		}
	}
	return rows
}

// write makes one change. After errOvertaken it may have been made all the same, which the rows will show.
func (j *journal) write(ctx context.Context, rows []Row) error {
	c := Change{After: j.head, Rows: slices.SortedFunc(slices.Values(rows), inKeyOrder)}
	c.ID = j.digest.newID(c)
	var head Mark
	err := j.db.persist(ctx, func(ctx context.Context) (err error) {
		head, err = j.db.backend.Write(ctx, c)
		return err
	})
	if err != nil {
		return err
	}
	if head.ID != c.ID {
		return errOvertaken
	}
	j.head = c.ID
	j.digest.apply(c)
	return nil
}

func inKeyOrder(a, b Row) int { return strings.Compare(a.Key, b.Key) }
