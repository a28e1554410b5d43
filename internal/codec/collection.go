package codec

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"iter"
	"reflect"
)

// This file has the JSON of collections, whose order a Go map would lose.

// EncodeObject returns an object with the members in order. It is given pointers to the keys and values.
func EncodeObject(members iter.Seq2[any, any]) ([]byte, error) {
	data := []byte("{")
	for key, value := range members {
		name, err := encodeName(reflect.ValueOf(key).Elem())
		if err != nil {
			return nil, err
		}
		text, err := Encode(value)
		if err != nil {
			return nil, err
		}
		data = fmt.Appendf(data, "%s:%s,", name, text)
	}
	return append(bytes.TrimSuffix(data, []byte(",")), '}'), nil
}

// encodeName has package json write a key as it would in a map.
func encodeName(key reflect.Value) ([]byte, error) {
	object := reflect.MakeMap(reflect.MapOf(key.Type(), reflect.TypeFor[int]()))
	object.SetMapIndex(key, reflect.ValueOf(0))
	text, err := Encode(object.Interface())
	if err != nil {
		return nil, err
	}
	return text[len(`{`) : len(text)-len(`:0}`)], nil
}

// EncodeArray is given pointers to the items. It takes one at a time, as package json would make a string of small numbers.
func EncodeArray(items iter.Seq[any]) ([]byte, error) {
	data := []byte("[")
	for item := range items {
		text, err := Encode(item)
		if err != nil {
			return nil, err
		}
		data = fmt.Appendf(data, "%s,", text)
	}
	return append(bytes.TrimSuffix(data, []byte(",")), ']'), nil
}

type ignored struct{}

func (*ignored) UnmarshalJSON([]byte) error { return nil }

// DecodeObject calls fn for each member in order, with its name as a key of a type.
func DecodeObject(data []byte, keyType reflect.Type, fn func(key any, text []byte) error) error {
	mapType := reflect.MapOf(keyType, reflect.TypeFor[ignored]())
	if err := cmp.Or(CheckText(data), json.Unmarshal(data, reflect.New(mapType).Interface())); err != nil {
		return err
	}
	return EachMember(data, func(name string, text []byte) error {
		object, _ := json.Marshal(map[string]bool{name: true}) // which always has JSON
		keys := reflect.New(mapType)
		err := json.Unmarshal(object, keys.Interface())
		if err == nil {
			err = fn(keys.Elem().MapKeys()[0].Interface(), text)
		}
		if err != nil {
			return fmt.Errorf("key %q: %w", name, err)
		}
		return nil
	})
}

// EachMember calls fn for the members of an object in order, also for a name that a map would have only once.
func EachMember(data []byte, fn func(name string, text []byte) error) error {
	if err := CheckText(data); err != nil {
		return err
	}
	if err := json.Unmarshal(data, new(struct{})); err != nil { // it is neither an object nor null
		return fmt.Errorf("it needs a JSON object: %w", err)
	}
	d := json.NewDecoder(bytes.NewReader(data))
	_, err := d.Token()
	for err == nil && d.More() {
		var text json.RawMessage
		token, _ := d.Token() // Decode gives the error too
		if err = d.Decode(&text); err == nil {
			name, _ := token.(string)
			err = fn(name, text)
		}
	}
	return err
}

// DecodeArray returns a pointer to each item. It takes one at a time, so that an error can say which.
func DecodeArray(data []byte, t reflect.Type) (items []any, err error) {
	if t.Kind() == reflect.Uint8 && bytes.HasPrefix(bytes.TrimSpace(data), []byte(`"`)) { // small numbers, in base 64
		all, err := Decode(reflect.SliceOf(t), data)
		if err != nil {
			return nil, err
		}
		for _, item := range reflect.ValueOf(all).Elem().Seq2() {
			items = append(items, item.Addr().Interface())
		}
		return items, nil
	}
	var texts []json.RawMessage
	if err := json.Unmarshal(data, &texts); err != nil {
		return nil, cmp.Or(CheckText(data), err)
	}
	items = make([]any, len(texts))
	for i, text := range texts {
		if items[i], err = Decode(t, text); err != nil {
			return nil, fmt.Errorf("index %d: %w", i, err)
		}
	}
	return items, nil
}
