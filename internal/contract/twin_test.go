package contract

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/internal/access"
	"github.com/cells/cells/internal/codec"
)

// A shape is a type that may hold cells, and its twin, which has plain values in their places.
type shape struct {
	live, twin reflect.Type
	// draw makes equal values of the two types.
	draw func(g *cells.Graph) (live, twin reflect.Value)
}

func leafShape[L, T any](r *rand.Rand, draw func(g *cells.Graph, n int) (L, T)) shape {
	return shape{reflect.TypeFor[L](), reflect.TypeFor[T](), func(g *cells.Graph) (reflect.Value, reflect.Value) {
		live, twin := draw(g, r.IntN(4))
		return reflect.ValueOf(live), reflect.ValueOf(twin)
	}}
}

func plainShape[T any](r *rand.Rand, draw func(n int) T) shape {
	return leafShape(r, func(_ *cells.Graph, n int) (T, T) { return draw(n), draw(n) })
}

func drawPlain(r *rand.Rand) shape {
	return pick(r,
		plainShape(r, func(n int) int { return n }),
		plainShape(r, func(n int) []int { return make([]int, n) }),
		plainShape(r, func(n int) map[int]int { return map[int]int{n: n} }),
		plainShape(r, func(n int) *int { return []*int{nil, &n}[n%2] }),
		plainShape(r, func(n int) big.Int { return *big.NewInt(int64(n)) }),
		plainShape(r, func(n int) time.Time { return time.Unix(int64(n), 0).UTC() }),
	)
}

func drawCell(r *rand.Rand) shape {
	type number int
	type numbers []int
	return pick(r,
		leafShape(r, func(g *cells.Graph, n int) (*cells.Value[int], number) { return cells.NewValue(g, n), number(n) }),
		leafShape(r, func(g *cells.Graph, n int) (cells.Writable[int], number) { return cells.NewValue(g, n), number(n) }),
		leafShape(r, func(g *cells.Graph, n int) (*collections.List[int], numbers) {
			return collections.NewList(g, n), numbers{n}
		}),
		leafShape(r, func(g *cells.Graph, n int) (shout, string) {
			return shout{cells.NewValue(g, fmt.Sprint(n))}, fmt.Sprint(n)
		}),
	)
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func (s shape) pointer() shape {
	return shape{reflect.PointerTo(s.live), reflect.PointerTo(s.twin), func(g *cells.Graph) (reflect.Value, reflect.Value) {
		live, twin := s.draw(g)
		return live.Addr(), twin.Addr()
	}}
}

func (s shape) array() shape {
	return composite(reflect.ArrayOf(2, s.live), reflect.ArrayOf(2, s.twin), reflect.Value.Index, s, s)
}

func composite(liveType, twinType reflect.Type, part func(reflect.Value, int) reflect.Value, parts ...shape) shape {
	return shape{liveType, twinType, func(g *cells.Graph) (reflect.Value, reflect.Value) {
		live, twin := reflect.New(liveType).Elem(), reflect.New(twinType).Elem()
		for i, p := range parts {
			l, t := p.draw(g)
			part(live, i).Set(l)
			part(twin, i).Set(t)
		}
		return live, twin
	}}
}

// drawStruct uses few names, so that they clash.
func drawStruct(r *rand.Rand, depth int) shape {
	var parts []shape
	var live, twin []reflect.StructField
	for _, i := range r.Perm(5)[:1+r.IntN(4)] {
		f, tag := reflect.StructField{Name: string(rune('A' + i))}, pick(r, "", "", "", "", "A", "a", "B", "x y", "-", "-,")
		var s shape
		switch kind := r.IntN(2 + 2*min(depth, 1)); kind {
		case 0:
			s = drawCell(r)
		case 1:
			s, tag = drawPlain(r), tag+pick(r, "", ",omitempty", ",omitzero", ",string")
		case 2:
			s, f.Anonymous = drawStruct(r, depth-1), true
			s = pick(r, s, s.pointer())
		default:
			s = drawStruct(r, depth-1)
			s = pick(r, s, s.pointer(), s.array())
		}
		f.Tag, f.Type = reflect.StructTag(fmt.Sprintf("json:%q", tag)), s.live
		live = append(live, f)
		f.Type = s.twin
		parts, twin = append(parts, s), append(twin, f)
	}
	return composite(reflect.StructOf(live), reflect.StructOf(twin), reflect.Value.Field, parts...)
}

// mangle edits decoded JSON as a person might: it drops members, changes the case of names, and spoils values.
func mangle(r *rand.Rand, v any) any {
	object, ok := v.(map[string]any)
	if !ok {
		return v
	}
	edited := make(map[string]any)
	for _, name := range slices.Sorted(maps.Keys(object)) {
		switch n := r.IntN(20); {
		case n == 0:
			edited[name] = true
		case n < 4:
			edited[strings.ToLower(name)] = object[name]
		case n < 16:
			edited[name] = mangle(r, object[name])
		}
	}
	return edited
}

func TestAComponentLoadsAsItsPlainTwinDoes(t *testing.T) {
	for seed := range uint64(500) {
		r, g := rand.New(rand.NewPCG(seed, 0)), cells.New()
		s := drawStruct(r, 3).pointer()
		live, twin := s.draw(g)
		for range 4 {
			before := marshal(t, live.Interface())
			require.Equal(t, marshal(t, twin.Interface()), before, "seed %d: %v", seed, s.live)

			_, other := s.draw(g)
			var decoded any
			require.NoError(t, json.Unmarshal([]byte(marshal(t, other.Interface())), &decoded))
			text := []byte(marshal(t, mangle(r, decoded)))
			err := codec.LoadComponent(access.Graph(g), live, text, "root")
			if json.Unmarshal(text, twin.Interface()) != nil {
				require.Error(t, err, "seed %d: %s", seed, text)
				require.Equal(t, before, marshal(t, live.Interface()), "seed %d: %s", seed, text)
				break
			}
			if err != nil && strings.Contains(err.Error(), "items and the JSON has") {
				break // a name has gone to another field, and JSON cannot create cells
			}
			require.NoError(t, err, "seed %d: %s", seed, text)
			require.Equal(t, marshal(t, twin.Interface()), marshal(t, live.Interface()), "seed %d: %s", seed, text)
		}
	}
}
