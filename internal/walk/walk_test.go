package walk_test

import (
	"log/slog"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/internal/walk"
)

// These stand for the library's types. The walk knows them by their marks alone.
type (
	value struct {
		walk.Cell
		walk.Leaf
		_ int
	}
	rule        struct{ walk.Cell }
	view[V any] struct {
		walk.View[V]
		walk.AnyCell
	}
	scope struct {
		walk.Scope
		closed bool
	}
)

func (*value) UnmarshalJSON([]byte) error   { return nil }
func (*rule) UnmarshalJSON([]byte) error    { return nil }
func (*view[V]) UnmarshalJSON([]byte) error { return nil }
func (*scope) UnmarshalJSON([]byte) error   { return nil }
func (s *scope) isClosed() bool             { return s.closed }

// custom is a user's type that loads itself, and so may save what it does not export.
type custom struct {
	hidden *value
	Left   *value `json:"-"`
}

func (*custom) UnmarshalJSON([]byte) error { return nil }

type paths []string

func (*paths) Enter(s any) bool          { return !s.(interface{ isClosed() bool }).isClosed() }
func (p *paths) Cell(_ any, path string) { *p = append(*p, path) }

func from(v any, skip walk.Visited) (paths, *walk.Walk) {
	var found paths
	w := &walk.Walk{Visitor: &found, Visited: walk.Visited{}, Skip: skip}
	w.From(reflect.ValueOf(v), "")
	return found, w
}

func TestTheWalkFindsWhatJSONWould(t *testing.T) {
	type embedded struct{ Promoted *value }
	type wrapper struct{ *value }
	type component struct {
		scope
		embedded
		Renamed *value `json:"other"`
		Omitted *value `json:"-"`
		private *value
		Rows    []*value
		ByName  map[string]any
		Wrapped wrapper
		Nil     *value
		Self    *component
	}
	c := &component{
		embedded: embedded{new(value)}, Renamed: new(value), Omitted: new(value), private: new(value),
		Rows: []*value{nil, new(value)}, ByName: map[string]any{"a": new(value), "b": 7}, Wrapped: wrapper{new(value)},
	}
	c.Self = c
	found, w := from(c, nil)
	assert.Equal(t, paths{".Promoted", ".other", ".Rows[1]", ".ByName[a]", ".Wrapped"}, found)
	assert.False(t, w.Indirect)
}

func TestTheWalkSaysWhenALoadMayReachMore(t *testing.T) {
	type component struct {
		scope
		N *value
	}
	shared := &struct{ N *value }{new(value)}
	_, earlier := from(shared, nil)
	for name, c := range map[string]struct {
		from any
		want paths
	}{
		"a method of the user's": {&custom{new(value), new(value)}, paths{".hidden"}},
		"a scope that is shut":   {&component{scope{closed: true}, new(value)}, nil},
		"what was walked before": {[]any{shared, new(value)}, paths{"[1]"}},
	} {
		found, w := from(c.from, earlier.Visited)
		assert.Equal(t, c.want, found, name)
		assert.True(t, w.Indirect, name)
	}
}

func TestWhatATypeHolds(t *testing.T) {
	type settable interface {
		walk.AnyCell
		TrySet(int) error
	}
	type tree struct{ Kids []tree }
	for _, c := range []struct {
		reflect.Type
		live, leaves, may bool
	}{
		{reflect.TypeFor[tree](), false, false, false},
		{reflect.TypeFor[*slog.Logger](), false, false, false},
		{reflect.TypeFor[any](), false, false, true},
		{reflect.TypeFor[map[int]*value](), true, true, true},
		{reflect.TypeFor[settable](), true, true, true},
		{reflect.TypeFor[*rule](), true, false, true},
		{reflect.TypeFor[*scope](), true, false, false},
		{reflect.TypeFor[*view[int]](), true, false, true},
		{reflect.TypeFor[struct{ *view[*value] }](), true, true, true},
		{reflect.TypeFor[custom](), false, true, true},
	} {
		assert.Equal(t, []bool{c.live, c.leaves, c.may}, []bool{walk.HoldsLive(c.Type), walk.HoldsLeaves(c.Type), walk.MayHoldLeaves(c.Type)}, c.String())
	}
}

func TestANameThatTwoEmbeddedStructsShareIsNoField(t *testing.T) {
	type a struct{ ID, Only int }
	type b struct{ ID int }
	fields := walk.Fields(reflect.TypeFor[struct {
		a
		b
	}]())
	if assert.Len(t, fields, 1) {
		assert.Equal(t, "Only", fields[0].Key)
	}
}
