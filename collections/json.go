package collections

import (
	"encoding/json"
	"errors"
)

var errZero = errors.New("collections: JSON can be loaded only into a collection that a constructor has made")

// MarshalJSON returns an object with the keys in order. They must be of a type
// that package json takes for the keys of a map.
func (v *View[K, V]) MarshalJSON() ([]byte, error) { return v.core.Save() }

// UnmarshalJSON leaves the entries to be recomputed. But if they have state of their
// own, as those of [Components] do, it loads that.
func (v *View[K, V]) UnmarshalJSON(data []byte) error {
	if v.core == nil {
		return nil
	}
	return v.core.LoadEntries(data)
}

// UnmarshalJSON replaces the contents with those of an object, in its order, as
// one transaction. It changes only what differs, as [Map.Replace] does.
func (m *Map[K, V]) UnmarshalJSON(data []byte) error {
	if m.edits == nil {
		return errZero
	}
	return m.edits.Load(data)
}

// MarshalJSON returns an array of the items.
func (s *Set[T]) MarshalJSON() ([]byte, error) { return s.edits.SaveSet() }

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (s *Set[T]) UnmarshalJSON(data []byte) error {
	if s.edits == nil {
		return errZero
	}
	return s.edits.LoadSet(data)
}

// MarshalJSON returns an array of the items.
func (l *List[T]) MarshalJSON() ([]byte, error) { return l.core.Save() }

// UnmarshalJSON replaces the items with those of an array, as one transaction.
func (l *List[T]) UnmarshalJSON(data []byte) error {
	if l.core == nil {
		return errZero
	}
	return l.core.Load(data)
}

// MarshalText returns the JSON of both keys, so that a join can be saved as any view can.
func (p Pair[L, R]) MarshalText() ([]byte, error) { return json.Marshal([]any{p.Left, p.Right}) }

// UnmarshalText reads what MarshalText gives.
func (p *Pair[L, R]) UnmarshalText(text []byte) error {
	return json.Unmarshal(text, &[]any{&p.Left, &p.Right})
}

// MarshalJSON returns an object, as [View.MarshalJSON] does. A snapshot cannot be loaded.
func (s Snapshot[K, V]) MarshalJSON() ([]byte, error) { return s.core.Save() }

// MarshalJSON returns an array of the items. A snapshot cannot be loaded.
func (s SetSnapshot[T]) MarshalJSON() ([]byte, error) { return s.items.core.SaveKeys() }
