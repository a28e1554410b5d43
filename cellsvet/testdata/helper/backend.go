package helper

import (
	"context"

	"github.com/cells/cells/store"
)

// A Backend takes every write, and keeps nothing.
type Backend struct{ mark store.Mark }

func (b *Backend) Load(context.Context) (store.Mark, []store.Row, error) { return b.mark, nil, nil }
func (b *Backend) Head(context.Context) (store.Mark, error)              { return b.mark, nil }
func (b *Backend) Close() error                                          { return nil }

func (b *Backend) Write(_ context.Context, c store.Change) (store.Mark, error) {
	b.mark = c.Mark
	return b.mark, nil
}

func (b *Backend) Watch(ctx context.Context, _ int64, _ func(store.Change)) error {
	<-ctx.Done()
	return ctx.Err()
}
