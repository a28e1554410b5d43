package collections

import (
	"reflect"

	"github.com/cells/cells/collections/internal/box"
	"github.com/cells/cells/collections/internal/core"
	"github.com/cells/cells/internal/access"
)

// This file has what package async needs of a collection, and users do not.

func init() {
	access.ContentsOf = func(source any) any {
		if s, ok := source.(interface{ contents() any }); ok {
			return s.contents()
		}
		return nil
	}
	access.FollowMembers = followMembers
}

func (v *View[K, V]) contents() any {
	return access.Contents[*View[K, V], V]{View: v, Equality: func() func(a, b V) bool {
		equal := v.core.Equality()
		return func(a, b V) bool { return equal(box.Of(a), box.Of(b)) }
	}}
}

func (s *Set[T]) contents() any { return s.items.contents() }

func followMembers(value any) bool {
	c, ok := value.(interface{ untyped() *core.View })
	v := reflect.ValueOf(value)
	if !ok || v.Kind() != reflect.Pointer || v.Type().Elem().PkgPath() != reflect.TypeFor[Kind]().PkgPath() {
		return false // a type of the caller's is a plain value, even if it embeds a view
	}
	if !v.IsNil() {
		c.untyped().Follow()
	}
	return true
}

func (v *View[K, V]) untyped() *core.View { return v.core }

func (s *Set[T]) untyped() *core.View { return s.items.core }
