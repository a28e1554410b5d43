package etcd

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"go.etcd.io/etcd/api/v3/v3rpc/rpctypes"
	clientv3 "go.etcd.io/etcd/client/v3"

	"github.com/cells/cells/store"
)

// etcd allows 128 operations by default, less those of the transactions round them.
// So transactions that are nested four deep, with this many in each, hold more than a request can.
const opsInOne = 30

// slowLink is the bytes in a second that a large request is given time for.
const slowLink = 100_000

func (b *backend) Write(ctx context.Context, c store.Change) (store.Mark, error) {
	for {
		at, held, err := b.tryWrite(ctx, c)
		if !held {
			return at, err
		}
		if b.turn.Swap(nil) != nil { // its own reservation has run out
			continue
		}
		at, err = b.awaitWriters(ctx, c.After)
		if err != nil || at.ID != c.After {
			return at, err
		}
	}
}

// tryWrite reports held if the change is the next one, but it is not this replica's turn.
func (b *backend) tryWrite(ctx context.Context, c store.Change) (at store.Mark, held bool, err error) {
	if err := b.usable(); err != nil {
		return store.Mark{}, false, err
	}
	guard := b.guard()
	reply, err := b.commit(ctx, c, guard)
	if guard != nil && errors.Is(err, rpctypes.ErrPermissionDenied) {
		reply, err = b.commit(ctx, c, nil)
		b.barred = err == nil
	}
	switch {
	case errors.Is(err, rpctypes.ErrNoSpace):
		at, err = b.afterNoSpace(ctx, c)
		return at, false, err
	case err != nil:
		return store.Mark{}, false, b.explain(err, store.ErrUnknown)
	case reply.Succeeded:
		return b.see(store.Mark{ID: c.ID, Revision: reply.Header.Revision}), false, nil
	}
	otherwise := reply.Responses[0].GetResponseTxn()
	at, err = b.markOf(otherwise.Responses[0].GetResponseRange().Kvs)
	return at, otherwise.Succeeded && err == nil, err
}

// commit sends a change. If that is not made, the reply has the head, and whether the change follows it.
func (b *backend) commit(ctx context.Context, c store.Change, guard []clientv3.Cmp) (*clientv3.TxnResponse, error) {
	value, err := json.Marshal(head{c.ID, c.After})
	if err != nil {
		return nil, err
	}
	// The head is never nested, as etcd 3.4 looks only at the top for what a login or an alarm forbids.
	ops := append(nest(b.opsOf(c)), clientv3.OpPut(b.head, string(value)))
	follows, getHead := b.follows(c.After), []clientv3.Op{clientv3.OpGet(b.head)}

	size := 0
	for _, row := range c.Rows {
		size += len(b.root) + len(row.Key) + len(row.Value)
	}
	ctx, cancel := context.WithTimeout(clientv3.WithRequireLeader(ctx), patience+time.Duration(size/slowLink)*time.Second)
	defer cancel()
	return b.client.Txn(ctx).If(slices.Concat(follows, guard)...).Then(ops...).Else(clientv3.OpTxn(follows, getHead, getHead)).Commit()
}

// afterNoSpace finds the outcome of a write for which etcd said that it has no space. It says that also
// of the write that it has just applied, if that took it past the quota. To write again would not
// tell, as all writes are now refused. So this goes back through the heads, to the one after c.After.
func (b *backend) afterNoSpace(ctx context.Context, c store.Change) (store.Mark, error) {
	var last store.Mark
	for revision := int64(0); ; {
		reply, err := b.get(ctx, b.head, clientv3.WithRev(revision))
		var h head
		if err == nil && len(reply.Kvs) > 0 {
			revision = reply.Kvs[0].ModRevision
			h, err = b.decodeHead(reply.Kvs[0])
		}
		if last.ID == "" && h.ID != "" {
			last = store.Mark{ID: h.ID, Revision: revision}
		}
		switch {
		case err != nil:
			return store.Mark{}, fmt.Errorf("%w: %s: %w, and then: %w", store.ErrUnknown, b.root, rpctypes.ErrNoSpace, err)
		case h.ID == c.ID:
			return b.see(store.Mark{ID: c.ID, Revision: revision}), nil
		case last.ID == c.After:
			return store.Mark{}, b.explain(rpctypes.ErrNoSpace, nil)
		case h.After == c.After, h.ID == "": // another change got in first
			return last, nil
		}
		revision--
	}
}

// follows returns the test that the last change has an ID. That is how the value of the head key begins.
func (b *backend) follows(id string) []clientv3.Cmp {
	if id == "" {
		return []clientv3.Cmp{clientv3.Compare(clientv3.CreateRevision(b.head), "=", 0)}
	}
	quoted, _ := json.Marshal(id) // a string always has JSON
	start := `{"id":` + string(quoted)
	return []clientv3.Cmp{
		clientv3.Compare(clientv3.Value(b.head), ">", start),
		clientv3.Compare(clientv3.Value(b.head), "<", clientv3.GetPrefixRangeEnd(start)),
	}
}

// opsOf clears round the rows, as a transaction may not remove a key and also set it.
func (b *backend) opsOf(c store.Change) (ops []clientv3.Op) {
	for _, prefix := range c.Clear {
		from := b.root + prefix
		i, _ := slices.BinarySearchFunc(c.Rows, prefix, func(r store.Row, key string) int { return strings.Compare(r.Key, key) })
		for ; i < len(c.Rows) && strings.HasPrefix(c.Rows[i].Key, prefix); i++ {
			key := b.root + c.Rows[i].Key
			ops, from = append(ops, clientv3.OpDelete(from, clientv3.WithRange(key))), key+"\x00"
		}
		ops = append(ops, clientv3.OpDelete(from, clientv3.WithRange(clientv3.GetPrefixRangeEnd(b.root+prefix))))
	}
	for _, row := range c.Rows {
		if row.Value == nil {
			ops = append(ops, clientv3.OpDelete(b.root+row.Key))
		} else {
			ops = append(ops, clientv3.OpPut(b.root+row.Key, string(row.Value)))
		}
	}
	return ops
}

// nest puts many operations into transactions within the one.
func nest(ops []clientv3.Op) []clientv3.Op {
	for len(ops) > opsInOne {
		var outer []clientv3.Op
		for part := range slices.Chunk(ops, opsInOne) {
			outer = append(outer, clientv3.OpTxn(nil, part, nil))
		}
		ops = outer
	}
	return ops
}
