package keyorder_test

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"

	"github.com/cells/cells/internal/keyorder"
)

// ascend checks every pair of the keys, both ways round.
func ascend[K comparable](t *testing.T, keys ...K) {
	t.Helper()
	for i := range keys {
		for j := range keys {
			assert.Equal(t, cmp.Compare(i, j), compare(keys[i], keys[j]), "%T: %v and %v", keys, keys[i], keys[j])
		}
	}
}

func compare[K comparable](a, b K) int {
	return keyorder.Of(reflect.TypeFor[K]()).Compare(unsafe.Pointer(&a), unsafe.Pointer(&b))
}

func TestScalarsAscend(t *testing.T) {
	type name string
	ascend(t, false, true)
	ascend(t, math.MinInt, -1, 0, 2, 10, math.MaxInt)
	ascend[int8](t, -128, 0, 127)
	ascend[int16](t, -300, 1, 256)
	ascend[int32](t, -1, 1, 1<<16)
	ascend[int64](t, -1, 1, 1<<32)
	ascend[uint](t, 0, 1, math.MaxUint)
	ascend[uint8](t, 0, 1, 255)
	ascend[uint16](t, 1, 256, math.MaxUint16)
	ascend[uint32](t, 1, 1<<16, math.MaxUint32)
	ascend[uint64](t, 1, 1<<32, math.MaxUint64)
	ascend[uintptr](t, 1, 256)
	ascend[float32](t, -2, -1, 0.5)
	ascend(t, math.Inf(-1), -1, 0, 0.5, math.Inf(1))
	ascend[complex64](t, -1+5i, 1-1i, 1+1i)
	ascend(t, -1+5i, 1-1i, 1+1i)
	ascend[name](t, "", "B", "a", "ab", "b")
	assert.Zero(t, compare(0, math.Copysign(0, -1)))
}

func TestStructsAndArraysGoByTheFirstMemberThatDiffers(t *testing.T) {
	type key struct {
		flag bool
		_    int
		Name string
		at   [2]int16
		none struct{}
	}
	ascend(t, key{Name: "z"}, key{flag: true}, key{flag: true, at: [2]int16{0, 9}}, key{flag: true, at: [2]int16{1, 0}},
		key{flag: true, Name: "a", none: struct{}{}})
	ascend(t, [0]int{})
}

func TestTimesGoByInstantAndThenByOffset(t *testing.T) {
	type day time.Time
	type hidden struct{ at time.Time }
	noon, east := time.Date(2030, 1, 1, 12, 0, 0, 0, time.UTC), time.FixedZone("", 9*3600)
	early, late := noon.Add(-time.Nanosecond).In(east), noon.Add(time.Second)
	ascend(t, time.Time{}, early, noon, noon.In(east), late)
	ascend(t, day(early), day(noon), day(late))
	ascend[any](t, hidden{early}, hidden{noon}, hidden{late})
	now := time.Now()
	ascend(t, now.Add(-time.Nanosecond).Round(0), now, now.Add(time.Nanosecond).Round(0))
	assert.Zero(t, compare(now, now.Round(0)))
}

func TestInterfacesGoByTypeAndThenByValue(t *testing.T) {
	type box struct{ held any }
	ascend[any](t, nil, false, true, 1.5, 2.5, -1, 2, 10, box{}, box{1}, box{2}, box{"a"}, "a", "b")
	ascend[fmt.Stringer](t, nil, time.Second, time.Minute, time.January, time.May)
}

func TestTypesOfOneNameAreKeptApart(t *testing.T) {
	first := func(n int) any { type id int; return id(n) }
	second := func(n int) any { type id int; return id(n) }
	if compare(first(0), second(0)) > 0 {
		first, second = second, first
	}
	ascend(t, first(1), first(3), second(0), second(2))
}

func TestPointersAndChannelsTie(t *testing.T) {
	type node struct {
		next *node
		n    int
	}
	assert.Zero(t, compare(&node{n: 1}, &node{n: 2}))
	assert.Zero(t, compare[any](new(int), new(int)))
	assert.Zero(t, compare(make(chan int), nil))
	ascend(t, node{new(node), 1}, node{nil, 2}, node{new(node), 3})
}

func TestAllKeysTieInTheZeroOrder(t *testing.T) {
	a, b := 1, 2
	assert.Zero(t, keyorder.Order{}.Compare(unsafe.Pointer(&a), unsafe.Pointer(&b)))
}

func TestCommonKeysCompareWithoutAllocating(t *testing.T) {
	type key struct {
		n    int
		s    string
		at   time.Time
		held [2]any
	}
	keys := []key{{n: 1, s: "a", at: time.Unix(1, 0), held: [2]any{1, "a"}}, {1, "a", time.Unix(1, 0), [2]any{1, "b"}}}
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		keyorder.Of(reflect.TypeFor[key]()).Compare(unsafe.Pointer(&keys[0]), unsafe.Pointer(&keys[1]))
	}))
}
