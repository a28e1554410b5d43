package unknown_test

import (
	"encoding/json"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/store/internal/unknown"
)

type leaf struct {
	N int `json:",omitempty"`
}

type Base struct {
	B int `json:",omitempty"`
}

// summed writes a member that is not a field.
type summed struct{ N int }

func (s summed) MarshalJSON() ([]byte, error) {
	if s.N == 0 {
		return []byte(`{"N":0}`), nil
	}
	return json.Marshal(map[string]int{"N": s.N, "Twice": 2 * s.N})
}

type own struct{ N int }

func (*own) UnmarshalJSON([]byte) error { return nil }

type all struct {
	*Base
	Name   string          `json:"name,omitempty"`
	Hidden int             `json:"-"`
	In     leaf            `json:",omitzero"`
	Next   *all            `json:",omitempty"`
	Map    map[string]leaf `json:",omitempty"`
	Items  []leaf          `json:",omitempty"`
	Any    any             `json:",omitempty"`
	Own    *own            `json:",omitempty"`
	Sum    *summed         `json:",omitempty"`
}

var shape = unknown.Of(reflect.TypeFor[all]())

func TestUnknownMembersAreKept(t *testing.T) {
	for name, c := range map[string][3]string{ // stored, written, result
		"plain":          {`{"name":"a","x":[1,{"y":"}\""}]}`, `{"name":"b"}`, `{"name":"b","x":[1,{"y":"}\""}]}`},
		"spaces":         {` { "x" : 12345678901234567890 , "name" : "a" } `, `{}`, `{"x":12345678901234567890}`},
		"case":           {`{"NAME":"a","\u0042":1,"in":{"n":1,"x":1}}`, `{"In":{"N":2}}`, `{"In":{"N":2,"x":1}}`},
		"left out":       {`{"name":"a","B":1,"Next":{"x":1},"Map":{"k":{"x":1}},"Hidden":1}`, `{}`, `{"Hidden":1}`},
		"a zero struct":  {`{"In":{"N":1,"x":1}}`, `{}`, `{"In":{"x":1}}`},
		"pointers":       {`{"Next":{"Next":{"x":1}}}`, `{"Next":{"Next":{"B":1}}}`, `{"Next":{"Next":{"B":1,"x":1}}}`},
		"null":           {`{"x":1}`, `null`, `null`},
		"a map":          {`{"Map":{"a":{"x":1},"b":{"x":2}}}`, `{"Map":{"A":{},"b":{"N":1}}}`, `{"Map":{"A":{},"b":{"N":1,"x":2}}}`},
		"left alone":     {`{"Any":{"x":1},"Own":{"x":1}}`, `{"Any":{},"Own":{"N":1}}`, `{"Any":{},"Own":{"N":1}}`},
		"a marshaler":    {`{"Sum":{"N":1,"Twice":2,"x":1}}`, `{"Sum":{"N":0}}`, `{"Sum":{"N":0,"x":1}}`},
		"an edited item": {`{"Items":[{"x":1},{"x":2}]}`, `{"Items":[{},{"N":1}]}`, `{"Items":[{"x":1},{"N":1,"x":2}]}`},
		"appended":       {`{"Items":[{"x":1},{"x":2}]}`, `{"Items":[{},{},{"N":1}]}`, `{"Items":[{"x":1},{"x":2},{"N":1}]}`},
		"moved":          {`{"Items":[{"N":1,"x":1},{"N":2,"x":2}]}`, `{"Items":[{"N":2},{},{"N":1}]}`, `{"Items":[{"N":2,"x":2},{},{"N":1,"x":1}]}`},
		"removed":        {`{"Items":[{"N":1,"x":1},{"N":2,"x":2}]}`, `{"Items":[{"N":2}]}`, `{"Items":[{"N":2,"x":2}]}`},
	} {
		require.True(t, json.Valid([]byte(c[0])), name)
		got, err := shape.Keep([]byte(c[0]), []byte(c[1]))
		require.NoError(t, err, name)
		assert.Equal(t, c[2], string(got), name)
	}
}

func TestItemsThatCannotBeToldAreRefused(t *testing.T) {
	for stored, written := range map[string]string{
		`{"Items":[{"x":1},{"x":2}]}`:             `{"Items":[{}]}`,
		`{"Items":[{"N":1,"x":1},{"N":2}]}`:       `{"Items":[{"N":2},{"N":3}]}`,
		`{"Items":[{"N":1,"x":1},{"N":2,"x":2}]}`: `{"Items":[{"N":3},{"N":4}]}`,
	} {
		_, err := shape.Keep([]byte(stored), []byte(written))
		require.ErrorContains(t, err, "Items: ", stored)
		require.ErrorContains(t, err, "members that this program does not know", stored)
	}
}

func TestARowWithNoUnknownMembersCostsNoAllocation(t *testing.T) {
	row := []byte(`{"name":"a","B":1,"Next":{"NAME":"b"},"Map":{"k":{"N":1}},"Items":[{"N":1},{}],"Any":{"x":1}}`)
	assert.False(t, shape.In(row))
	assert.Zero(t, testing.AllocsPerRun(10, func() { shape.In(row) }))
	type loop []loop
	for _, value := range []any{0, []string{}, map[string]any{}, time.Time{}, []*own{}, loop{}} {
		assert.Nil(t, unknown.Of(reflect.TypeOf(value)), "%T", value)
	}
}
