package store

import (
	"context"
	"errors"
)

// The kinds of failure, for [errors.Is].
var (
	// ErrBypass means that stored state was changed outside [DB.Update]. The change was undone.
	ErrBypass = errors.New("store: not in an Update")
	// ErrUnknown means that an update may or may not have been stored. If it
	// was, it is there once, and every replica applies it as it would any other.
	ErrUnknown = errors.New("store: the outcome is unknown")
	// ErrTooLarge means that an update is past a limit of the backend. None of it was stored.
	ErrTooLarge = errors.New("store: too large")
	// ErrDisconnected means that the backend cannot be reached.
	ErrDisconnected = errors.New("store: disconnected")
	// ErrRejected means that this program cannot take the stored state: a
	// constraint objects, or a row does not fit its cell. The store is left as it is.
	ErrRejected = errors.New("store: the stored state is rejected")
	// ErrFormat means that the file or prefix holds something else, is damaged, or has a later version of the stored form.
	ErrFormat = errors.New("store: unknown format")
	// ErrCompacted is for a backend's Watch to return when the changes that it is asked for are gone.
	ErrCompacted = errors.New("store: compacted")
	// ErrClosed means that the DB has been closed.
	ErrClosed = errors.New("store: closed")
)

// A Backend holds rows, and changes them one transaction at a time. It serves one [DB].
//
// Watch runs beside the other calls, which come one at a time. An error that
// is worth another try must match [ErrDisconnected], or from Write, [ErrUnknown].
type Backend interface {
	// Load returns all the rows as of one moment, in order of key, with the mark of then.
	Load(ctx context.Context) (Mark, []Row, error)

	// Head returns the mark of the last change. That is never older than one which any Write has returned.
	Head(ctx context.Context) (Mark, error)

	// Write makes a change, whole and durably, if the last one has the ID c.After. Either way
	// it returns the mark that is then the last. Unless an error matches [ErrUnknown], nothing was written.
	Write(ctx context.Context, c Change) (Mark, error)

	// Watch calls fn for each change after a revision, whole and in order, until it fails
	// or ctx ends. It may leave out those of its own Write, and gives removals as rows.
	Watch(ctx context.Context, after int64, fn func(Change)) error

	// Close releases what the backend holds. It is safe twice.
	Close() error
}

// A Coordinator is a [Backend] whose replicas can take turns. On a backend that is
// none, an update may lose for ever, and no replica leads unless it is [Exclusive].
type Coordinator interface {
	Backend

	// Reserve waits until this replica alone may write. From then on the Write of another replica waits,
	// or fails with [ErrDisconnected], until release is called or for some seconds after this one has
	// died or been cut off. Replicas get their turns in about the order of asking. It is only for
	// fairness: Write must still compare the head. It comes one at a time with the other calls, and
	// ctx has no effect once it has returned.
	Reserve(ctx context.Context) (release func(), err error)

	// Lead waits until this replica is the one leader, calls serve, and then gives up the lead. The context of
	// serve ends with ctx, or as soon as the lead is in doubt. Another replica may be chosen only when serve
	// has returned, or a second or more after its context has ended. Lead runs beside the other calls.
	Lead(ctx context.Context, serve func(term context.Context)) error
}

// An Exclusive is a [Backend] that has only one replica at a time, which therefore leads.
type Exclusive interface {
	Backend

	// Exclusive does nothing.
	Exclusive()
}

// A Row is a key and its value. In a [Change], a nil value removes the key.
type Row struct {
	Key   string
	Value []byte
}

// A Mark is a point in the history of a backend.
type Mark struct {
	ID       string // of the last change; empty if there has been none
	Revision int64  // rises with each change, and is the backend's to choose
}

// A Change is one update. It first removes the keys that begin with any of Clear, and then sets the rows.
type Change struct {
	Mark
	After string   // the ID of the change before
	Clear []string // in order; each ends in a slash, and none begins with another
	Rows  []Row    // in order of key
}
