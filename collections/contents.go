package collections

import "github.com/cells/cells/internal/access"

func init() {
	access.ContentsOf = func(source any) any {
		if s, ok := source.(interface{ accessContents() any }); ok {
			return s.accessContents()
		}
		return nil
	}
}

func (v *View[K, V]) accessContents() any {
	return access.Contents[*View[K, V], V]{View: v, Equal: &v.equal}
}

func (s *Set[T]) accessContents() any { return s.view().accessContents() }
