package main

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/cells/cells/collections"
)

// A balancer stands in for a real backend. Its calls are slow, and a fifth of them
// fail, half of those after they have taken effect.
type balancer struct {
	mu              sync.Mutex
	lists           map[string][]string
	calls, failures int
}

func (b *balancer) apply(ctx context.Context, c collections.Change[string, []string]) error {
	select {
	case <-time.After(10*time.Millisecond + rand.N(40*time.Millisecond)):
	case <-ctx.Done():
		return ctx.Err()
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.calls++
	luck := rand.N(10)
	switch {
	case luck == 0: // the request was lost
	case c.Kind == collections.Deleted:
		delete(b.lists, c.Key)
	default:
		b.lists[c.Key] = c.New
	}
	if luck < 2 {
		b.failures++
		return errors.New("no reply")
	}
	return nil
}

func (b *balancer) report() (lists map[string][]string, calls, failures int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return maps.Clone(b.lists), b.calls, b.failures
}
