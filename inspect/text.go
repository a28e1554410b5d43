package inspect

import (
	"cmp"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cells/cells"
)

// The most characters shown of a name and of a value.
const nameLength, valueLength = 200, 80

// endLength is how many of those come from the end of a value that is cut, where its unit is.
const endLength = 16

// printable makes s one visible line of bounded length, so that it cannot pass for anything around it.
func printable(s string, limit int) string {
	var b strings.Builder
	for _, r := range s {
		if limit--; limit < 0 {
			return b.String() + "…"
		}
		if strconv.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// describe prints a value much as fmt does, but stops when it has enough: the value
// may be huge, or contain itself. The graph must be frozen, as it calls String methods.
func describe(value any) string {
	var p printer
	p.print(reflect.ValueOf(value), true)
	text := p.String()
	if p.stopped || !p.full() {
		return printable(text, valueLength)
	}
	return printable(text, valueLength-endLength) + printable(endOf(text), endLength)
}

// endOf returns the last endLength characters of s.
func endOf(s string) string {
	start := len(s)
	for range endLength {
		_, size := utf8.DecodeLastRuneInString(s[:start])
		start -= size
	}
	return s[start:]
}

type printer struct {
	strings.Builder
	stopped bool // short of the end of the value
}

func (p *printer) full() bool { return utf8.RuneCountInString(p.String()) > valueLength }

// quote leaves out a middle that would not be shown.
func (p *printer) quote(s string) {
	const enough = valueLength * utf8.UTFMax
	if len(s) > 2*enough {
		s = s[:enough] + endOf(s)
	}
	p.WriteString(strconv.Quote(s))
}

func (p *printer) print(v reflect.Value, outermost bool) {
	switch kind := v.Kind(); {
	case !v.IsValid(), (kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Func) && v.IsNil():
		p.WriteString("nil")
	case kind == reflect.Interface:
		p.print(v.Elem(), outermost)
	case v.CanInterface() && p.printItself(v.Interface(), outermost):
	case kind == reflect.String:
		p.quote(v.String())
	case kind == reflect.Pointer && outermost:
		p.WriteString("&")
		p.print(v.Elem(), false)
	case kind == reflect.Pointer, kind == reflect.Func, kind == reflect.Chan:
		p.WriteString(v.Type().String())
	case kind == reflect.Struct:
		p.list("{", "}", v.NumField(), func(i int) { p.print(v.Field(i), false) })
	case kind == reflect.Slice, kind == reflect.Array:
		p.list("[", "]", v.Len(), func(i int) { p.print(v.Index(i), false) })
	case kind == reflect.Map:
		p.printMap(v)
	default:
		fmt.Fprint(p, v)
	}
}

// printItself lets a value say how it is shown, which may be to hide a secret.
func (p *printer) printItself(value any, outermost bool) bool {
	switch value := value.(type) {
	case error, fmt.Stringer:
		fmt.Fprint(p, value) // fmt recovers its panic
	case slog.LogValuer:
		if v := slog.AnyValue(value).Resolve(); v.Kind() == slog.KindAny {
			p.print(reflect.ValueOf(v.Any()), outermost)
		} else {
			p.WriteString(v.String())
		}
	case cells.AnyCell: // an action or the like, whose fields are the engine's
		p.WriteString(value.Name())
	case cells.Scope:
		fmt.Fprintf(p, "%T", value)
	default:
		return false
	}
	return true
}

func (p *printer) list(open, end string, count int, item func(int)) {
	p.WriteString(open)
	for i := range count {
		if p.full() {
			p.stopped = true
			break
		}
		if i > 0 {
			p.WriteString(" ")
		}
		item(i)
	}
	p.WriteString(end)
}

// printMap sorts a small map, so that it always looks the same, and only counts a large one.
func (p *printer) printMap(v reflect.Value) {
	if v.Len() > 20 {
		fmt.Fprintf(p, "map of %d", v.Len())
		return
	}
	type entry struct {
		key   string
		value reflect.Value
	}
	var entries []entry
	for next := v.MapRange(); next.Next(); {
		var key printer
		key.print(next.Key(), false)
		entries = append(entries, entry{key.String(), next.Value()})
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
	p.list("map[", "]", len(entries), func(i int) {
		p.WriteString(entries[i].key + ":")
		p.print(entries[i].value, false)
	})
}
