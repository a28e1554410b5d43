// Package unknown keeps the members of stored JSON that a Go type lacks, as when an
// older program rewrites what a newer one stored. All the JSON that it is given is valid.
package unknown

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/cells/cells/internal/codec"
	"github.com/cells/cells/internal/walk"
)

// A Shape says where the JSON of a type has structs. It is nil for a type that has none to look into.
type Shape struct {
	t        reflect.Type // a struct, map, slice or array
	elem     *Shape       // of all but a struct
	fields   []field
	byName   map[string]*field
	marshals bool // it has a MarshalJSON, which may write members that are not fields
}

type field struct {
	name  []byte
	shape *Shape
	// omitsZero is for a struct or array that is left out when the members that are known are zero.
	omitsZero bool
	// indirect is for a field of an embedded pointer, which is also left out when that is nil.
	indirect bool
}

var shapes sync.Map // reflect.Type to *Shape

// Of returns the shape of a type.
func Of(t reflect.Type) *Shape {
	if s, ok := shapes.Load(t); ok {
		return s.(*Shape)
	}
	s := build(t, make(map[reflect.Type]*Shape))
	shapes.Store(t, s)
	return s
}

// structIn reports whether t is a struct, or holds some, with no unmarshaler on the way.
func structIn(t reflect.Type) bool {
	for seen := make(map[reflect.Type]bool); !seen[t] && !walk.DecodesItself(t); t = t.Elem() {
		switch t.Kind() {
		case reflect.Pointer, reflect.Map, reflect.Slice, reflect.Array:
			seen[t] = true
		default:
			return t.Kind() == reflect.Struct
		}
	}
	return false
}

func build(t reflect.Type, built map[reflect.Type]*Shape) *Shape {
	switch {
	case built[t] != nil:
		return built[t]
	case !structIn(t):
		return nil
	case t.Kind() == reflect.Pointer:
		return build(t.Elem(), built)
	}
	s := &Shape{t: t, marshals: reflect.PointerTo(t).Implements(reflect.TypeFor[json.Marshaler]())}
	built[t] = s
	if t.Kind() != reflect.Struct {
		s.elem = build(t.Elem(), built)
		return s
	}
	all := walk.Fields(t)
	s.fields, s.byName = make([]field, len(all)), make(map[string]*field)
	for i, f := range all {
		inline := f.Type.Kind() == reflect.Struct || f.Type.Kind() == reflect.Array
		s.fields[i] = field{
			name: []byte(f.Key), shape: build(f.Type, built),
			omitsZero: inline && slices.Contains(strings.Split(f.Options, ","), "omitzero"),
		}
		for depth := 1; depth < len(f.Index); depth++ {
			s.fields[i].indirect = s.fields[i].indirect || t.FieldByIndex(f.Index[:depth]).Type.Kind() == reflect.Pointer
		}
		s.byName[f.Key] = &s.fields[i]
	}
	return s
}

// field returns the one that package json gives a member to, or nil.
func (s *Shape) field(name []byte) *field {
	if f := s.byName[string(name)]; f != nil {
		return f
	}
	for i := range s.fields {
		if bytes.EqualFold(s.fields[i].name, name) {
			return &s.fields[i]
		}
	}
	return nil
}

// In reports whether some JSON has members that the type lacks, at any depth.
func (s *Shape) In(text []byte) bool {
	if s == nil {
		return false
	}
	for parts := partsOf(text); parts.next(); {
		inner := s.elem
		if s.t.Kind() == reflect.Struct {
			f := s.field(parts.name())
			if f == nil && !s.writes(text, parts.name()) {
				return true
			}
			if f == nil {
				continue
			}
			inner = f.shape
		}
		if inner.In(parts.value) {
			return true
		}
	}
	return false
}

// writes reports whether a member of an object is one that the type's marshaler adds, such as a total.
func (s *Shape) writes(object, name []byte) bool {
	return s.marshals && Member(s.seen(object), string(name)) != nil
}

// seen returns JSON as the type would write it again, so without what it lacks.
func (s *Shape) seen(text []byte) []byte {
	if string(text) == "null" {
		return text
	}
	value, err := codec.Decode(s.t, text)
	if err != nil {
		return text
	}
	again, err := codec.Encode(value)
	if err != nil {
		return text
	}
	return again
}
