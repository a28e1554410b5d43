package core

import (
	"fmt"

	"github.com/cells/cells"
	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/internal/access"
)

// Require returns a constraint that no entry of source fails check. It is one on a view of the failures.
func Require(s cells.Scope, r Role, source *View, check func(key, value Box) error) (c *cells.Constraint) {
	construct(s, func() {
		failures := MapValues(s, r, source, box.TypeOf[failure](), func(key, value Box) Box {
			if access.Cell(c).Spent() {
				return nil
			}
			if err := check(key, value); err != nil {
				return box.Of(failure{err})
			}
			return nil
		})
		c = cells.NewConstraint(s, func() error { return firstFailure(failures, source) }, cells.StandsFor(r.Kind, r.Func))
	})
	return c
}

type failure struct{ err error }

// Equal is never true, as two errors may be of a type that == cannot compare.
func (failure) Equal(failure) bool { return false }

// firstFailure returns the error of the entry whose turn is first, so that one state gives one error.
func firstFailure(failures, source *View) error {
	if failures.Len() == 0 {
		return nil
	}
	compare := treesOf(source, nil).Compare
	var first *row
	for _, i := range failures.inOrder() {
		r := &failures.rows[i]
		if first == nil || compare(turn{r.key, r.order}, turn{first.key, first.order}) < 0 {
			first = r
		}
	}
	return fmt.Errorf("%s[%v]: %w", source.Anchor.Name(), source.keys.Name(first.key), box.Get[failure](first.value).err)
}
