package store

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// This file holds the stored state for a migration, and has the edits that need no types.

// A Migration takes the stored state from one version to the next; see [Options]. It runs before any
// cell is loaded or any constraint is checked. If it returns an error or panics, nothing is stored.
//
// Its result is stored once among all replicas. But it runs again if another
// replica gets in first, so it should do nothing but read and edit what it is given.
type Migration func(*Stored) error

// Stored is the stored state of one component, during a [Migration]. It is for one goroutine.
//
// A path names a field as the store has it: JSON names with dots between, as in "limits.max" or
// "rows[2]". The path of a component that is one cell is empty. It is an error to read or edit
// a field that is not there. An edit that fails may be half made, so return its error.
type Stored struct {
	_     [0]func() // so that == is never promised
	top   *branch
	place string // how its keys begin, for errors
}

// A branch is a row, if its text is not nil, and the rows whose keys go on from there.
type branch struct {
	text  []byte
	below map[string]*branch // by the next segment of the key
}

func storedOf(rows []Row) *Stored {
	top := new(branch)
	for _, r := range rows {
		b := top
		for segment := range strings.SplitSeq(r.Key[len(statePrefix):], "/") {
			b = b.reach(segment)
		}
		b.text = r.Value
	}
	return &Stored{top: top}
}

func (s *Stored) rows() []Row {
	rows := s.top.appendRows(nil, statePrefix)
	slices.SortFunc(rows, inKeyOrder)
	return rows
}

func (b *branch) appendRows(rows []Row, prefix string) []Row {
	for segment, next := range b.below {
		if next.text != nil {
			rows = append(rows, Row{prefix + segment, next.text})
		}
		if len(next.below) > 0 {
			rows = next.appendRows(rows, prefix+segment+"/")
		}
	}
	return rows
}

// reach returns the branch for a segment, and makes it if need be.
func (b *branch) reach(segment string) *branch {
	if b.below[segment] == nil {
		b.put(segment, new(branch))
	}
	return b.below[segment]
}

func (b *branch) put(segment string, next *branch) {
	if b.below == nil {
		b.below = make(map[string]*branch)
	}
	b.below[segment] = next
}

func (b *branch) segments() []string { return slices.Sorted(maps.Keys(b.below)) }

// The kinds of field, in the words of an error. Those with a head row are "a " and its text.
const (
	aValue     = "a value"
	aMap       = "a map"
	aList      = "a list"
	components = "the components of keys"
)

func (b *branch) kind() string {
	switch head := string(b.text); head {
	case "":
		return components
	case "map", "list", "sheet", "book": // none of which is JSON
		return "a " + head
	}
	return aValue
}

func (s *Stored) name(path string) string { return s.place + fieldText(path) }

func (s *Stored) missing(path string) error {
	return fmt.Errorf("the store has no field %s; it has %.300s", s.name(path), strings.Join(s.top.segments(), ", "))
}

// field returns the branch of a field that is of one of some kinds.
func (s *Stored) field(path string, kinds ...string) (*branch, error) {
	b := s.top.below[fieldText(path)]
	if b == nil {
		return nil, s.missing(path)
	}
	if !slices.Contains(kinds, b.kind()) {
		return nil, fmt.Errorf("%s holds %s, not %s", s.name(path), b.kind(), strings.Join(kinds, " or "))
	}
	return b, nil
}

// within returns the segments of a field and of those nested in it, as "limits" has "limits.max".
func (s *Stored) within(path string) (segments []string) {
	outer := fieldText(path)
	for segment := range s.top.below {
		rest, ok := strings.CutPrefix(segment, outer)
		if ok && (rest == "" || rest[0] == '.' || rest[0] == '[') {
			segments = append(segments, segment)
		}
	}
	return segments
}

// Has reports whether a field is stored. One is not if no program that had it has opened
// this store. Nor is a field of components while there are no keys.
func (s *Stored) Has(path string) bool { return len(s.within(path)) > 0 }

// Remove removes a field of any kind, with all that is nested in it, if it is there.
func (s *Stored) Remove(path string) {
	for _, segment := range s.within(path) {
		delete(s.top.below, segment)
	}
}

// Rename gives a field of any kind another path, with all that is nested in it. That path must be free.
func (s *Stored) Rename(from, to string) error {
	if !s.Has(from) {
		return s.missing(from)
	}
	if s.Has(to) {
		return fmt.Errorf("cannot rename %s, as the store has %s already, perhaps as the starting value that an earlier Open stored; call Remove on that first", s.name(from), s.name(to))
	}
	moved := make(map[string]*branch)
	for _, segment := range s.within(from) {
		moved[fieldText(to)+strings.TrimPrefix(segment, fieldText(from))] = s.top.below[segment]
	}
	s.Remove(from)
	maps.Copy(s.top.below, moved)
	return nil
}

// RenameMember renames a member of the struct in a value, or in each entry of a map or item of a list.
// The names are those in the JSON, in any letter case, as for a load. A struct that lacks the member is left
// as it is, and so is a nil. But if there are structs and all lack it, the name is taken to be misspelt.
// For a member that may be missing from all, as with omitempty, use [Convert].
func (s *Stored) RenameMember(path, from, to string) error {
	found, others := false, make(map[string]bool)
	err := s.editMembers(path, func(members map[string]json.RawMessage) error {
		old, has := memberNamed(members, from)
		if !has {
			for name := range members {
				others[name] = true
			}
			return nil
		}
		value := members[old]
		delete(members, old)
		if members[to] != nil {
			return fmt.Errorf("cannot rename the member %s, as it has %s already", from, to)
		}
		found, members[to] = true, value
		return nil
	})
	if err == nil && !found && len(others) > 0 {
		return fmt.Errorf("nothing in %s has the member %s; it has %.300s", s.name(path), from, strings.Join(slices.Sorted(maps.Keys(others)), ", "))
	}
	return err
}

// memberNamed finds a member as package json does: by its exact name, or else in another letter case.
func memberNamed(members map[string]json.RawMessage, name string) (string, bool) {
	if members[name] != nil {
		return name, true
	}
	for _, other := range slices.Sorted(maps.Keys(members)) {
		if strings.EqualFold(other, name) {
			return other, true
		}
	}
	return "", false
}

// AddMember gives a member to the struct in a value, or in each entry of a map
// or item of a list. A struct that has the member is left as it is, and so is a nil.
func (s *Stored) AddMember(path, name string, value any) error {
	text, err := encodeWhole(pointerTo(value))
	if err != nil {
		return fmt.Errorf("the member %s of %s: %w", name, s.name(path), err)
	}
	return s.editMembers(path, func(members map[string]json.RawMessage) error {
		if _, has := memberNamed(members, name); !has {
			members[name] = text
		}
		return nil
	})
}

func (s *Stored) editMembers(path string, edit func(map[string]json.RawMessage) error) error {
	return s.rewrite(path, func(text []byte) ([]byte, error) {
		var members map[string]json.RawMessage
		if err := json.Unmarshal(text, &members); err != nil {
			return nil, fmt.Errorf("%.40s has no members: %w", text, err)
		}
		if members == nil {
			return text, nil
		}
		if err := edit(members); err != nil {
			return nil, err
		}
		return json.Marshal(members)
	})
}

// rewrite replaces the JSON of a value, or of each entry or item.
func (s *Stored) rewrite(path string, fn func([]byte) ([]byte, error)) error {
	b, err := s.field(path, aValue, aMap, aList)
	if err != nil {
		return err
	}
	slots, err := s.slots(path, b)
	if err != nil {
		return err
	}
	for _, slot := range slots {
		text, err := fn(slot.Value)
		if err != nil {
			return s.blame(path, slot.name, err)
		}
		if b.kind() == aMap {
			text = entryText(slot.Order, text)
		}
		slot.row.text = text
	}
	return nil
}

func (s *Stored) blame(path, item string, err error) error {
	return fmt.Errorf("%s: %w", itemKey(s.name(path), item), err)
}

// A slot is the row of a value, an entry or an item.
type slot struct {
	row   *branch
	name  string
	Order uint64          `json:"order"`
	Value json.RawMessage `json:"value"`
}

// slots returns those of a field, in its order.
func (s *Stored) slots(path string, field *branch) ([]slot, error) {
	if field.kind() == aValue {
		return []slot{{row: field, Value: field.text}}, nil
	}
	isMap := field.kind() == aMap
	slots := make([]slot, len(field.below))
	for i, name := range field.segments() {
		row := field.below[name]
		slots[i] = slot{row: row, name: name}
		if !isMap {
			slots[i].Value = row.text
		} else if err := json.Unmarshal(row.text, &slots[i]); err != nil {
			return nil, s.blame(path, name, err)
		}
	}
	slices.SortStableFunc(slots, func(a, b slot) int { return cmp.Compare(a.Order, b.Order) })
	return slots, nil
}
