package walk

import (
	"reflect"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// A Field is one that package json sees in a struct.
type Field struct {
	reflect.StructField        // its Index is from the outermost struct
	Key                 string // its name in JSON
	Options             string // those of its tag
	tagged              bool
}

var fieldCache sync.Map // reflect.Type to []Field

// Fields returns the fields of a struct type in order, by the rules that json.Marshal documents.
func Fields(t reflect.Type) []Field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]Field)
	}
	var fields []Field
	taken, visited := make(map[string]bool), make(map[reflect.Type]bool)
	for level := []reflect.StructField{{Type: t}}; len(level) > 0; {
		var found []Field
		found, level = fieldsAt(level, visited)
		for _, f := range found {
			beaten := slices.ContainsFunc(found, func(other Field) bool {
				return other.Key == f.Key && !slices.Equal(other.Index, f.Index) && (other.tagged || !f.tagged)
			})
			if !beaten && !taken[f.Key] {
				fields = append(fields, f)
			}
		}
		for _, f := range found {
			taken[f.Key] = true
		}
	}
	slices.SortFunc(fields, func(a, b Field) int { return slices.Compare(a.Index, b.Index) })
	fieldCache.Store(t, fields)
	return fields
}

// fieldsAt returns the fields of the structs at one depth of embedding, and the structs at the next.
func fieldsAt(level []reflect.StructField, visited map[reflect.Type]bool) (found []Field, next []reflect.StructField) {
	level = slices.DeleteFunc(level, func(s reflect.StructField) bool { return visited[s.Type] })
	for _, s := range level {
		again := visited[s.Type] // a struct that is embedded twice hides its own fields, but not those below
		visited[s.Type] = true
		for i := range s.Type.NumField() {
			f := Field{StructField: s.Type.Field(i)}
			f.Index = append(slices.Clip(s.Index), i)
			inner, tag := f.Type, f.Tag.Get("json")
			if inner.Kind() == reflect.Pointer && inner.Name() == "" {
				inner = inner.Elem()
			}
			embedsStruct := f.Anonymous && inner.Kind() == reflect.Struct
			if tag == "-" || !f.IsExported() && !embedsStruct {
				continue
			}
			f.Key, f.Options, _ = strings.Cut(tag, ",")
			f.tagged = isValidName(f.Key)
			if !f.tagged {
				f.Key = f.Name
			}
			if f.tagged || !embedsStruct {
				found = append(found, f)
			} else if !again {
				next = append(next, reflect.StructField{Type: inner, Index: f.Index})
			}
		}
	}
	return found, next
}

func isValidName(name string) bool {
	return name != "" && !strings.ContainsFunc(name, func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c) && !strings.ContainsRune("!#$%&()*+-./:;<=>?@[]^_{|}~ ", c)
	})
}
