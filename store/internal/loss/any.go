package loss

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"strconv"
)

// held compares what two interfaces hold. A struct comes back from an any as a
// map[string]any, and an int as a float64, so b is first decoded into the type of a.
func (w *walk) held(a, b reflect.Value) *loss {
	switch {
	case !a.IsValid():
		return unless(!b.IsValid(), a, b)
	case !b.IsValid():
		if text(a) != "null" {
			return &loss{was: a, back: b}
		}
		b = reflect.Zero(reflect.TypeFor[any]())
	case a.Type() == b.Type():
		return w.compare(a, b)
	case a.CanInt() && b.CanFloat() && math.Abs(b.Float()) < 1<<53 && float64(a.Int()) == b.Float():
		return nil
	case b.Type() == reflect.PointerTo(a.Type()) && !b.IsNil(): // an unmarshaler's choice
		return w.compare(a, b.Elem())
	case reflect.Indirect(b).Kind() == reflect.Struct:
		return &loss{was: a, back: b, advice: "make the unmarshaler give back the same type"}
	}
	const advice = "an any keeps only JSON's own types, with each number as a float64; use a field of the type %v, or a string"
	typed := reflect.New(a.Type())
	data, err := json.Marshal(exact(b.Interface()))
	if err == nil {
		err = json.Unmarshal(data, typed.Interface())
	}
	if err != nil {
		return &loss{was: a, back: b, advice: fmt.Sprintf("%v; "+advice, err, a.Type())}
	}
	l := w.compare(a, typed.Elem())
	if l != nil && (l.was.CanInt() || l.was.CanUint()) && !l.back.IsZero() {
		l.advice = cmp.Or(l.advice, fmt.Sprintf(advice, a.Type()))
	}
	return l
}

// exact returns a copy of v in which whole numbers have all their digits.
// Package json would write 1<<60, which a float64 holds exactly, as 1152921504606847000.
func exact(v any) any {
	switch v := v.(type) {
	case float64:
		if v == math.Trunc(v) {
			return json.Number(strconv.FormatFloat(v, 'f', 0, 64))
		}
	case []any:
		items := make([]any, len(v))
		for i, item := range v {
			items[i] = exact(item)
		}
		return items
	case map[string]any:
		entries := make(map[string]any, len(v))
		for key, value := range v {
			entries[key] = exact(value)
		}
		return entries
	}
	return v
}

// parse decodes raw JSON and keeps its numbers as text. No text at all is null.
func parse(data []byte) (v any, ok bool) {
	d := json.NewDecoder(bytes.NewReader(data))
	d.UseNumber()
	err := d.Decode(&v)
	return v, err == nil || len(data) == 0
}

// number returns the value of n, or nil if it is not a number.
func number(n json.Number) *big.Rat {
	r, _ := new(big.Rat).SetString(cmp.Or(string(n), "0"))
	return r
}
