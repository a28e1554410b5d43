package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"reflect"
	"regexp"
	"runtime"

	"example.com/app/helper"
	"github.com/cells/cells"
	"github.com/cells/cells/collections"
	"github.com/cells/cells/store"
	"github.com/cells/cells/undo"
)

// Each case gets these anew.
var (
	ctx     = context.Background()
	g       *cells.Graph
	n       *cells.Value[int]
	m       *collections.Map[int, int]
	h       *undo.History
	db      *store.DB
	saved   *document // what db keeps
	spare   *document
	failure error
)

type document struct {
	cells.Component
	N *cells.Value[int]
}

func (d *document) init() { d.N = cells.NewValue(d, 0) }

func note(err error) { failure = errors.Join(failure, err) }

func nothing() error { return nil }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func try(fn func()) error {
	g, failure = cells.New(cells.OnError(note)), nil
	n, m = cells.NewValue(g, 0), collections.NewMap(g, map[int]int{1: 1})
	saved, spare = must(cells.Build(g, (*document).init)), must(cells.Build(g, (*document).init))
	db = must(store.Open(ctx, new(helper.Backend), saved))
	edited := must(cells.Build(g, (*document).init))
	h = undo.New(edited)
	edited.N.Set(1)
	edited.N.Set(2)
	note(h.Undo())
	fn()
	return failure
}

var refusal = regexp.MustCompile(`read-only|inside an Update|in(side)? a transaction|used the graph|cannot start or dispose|needs a running`)

func main() {
	complain := func(fn func(), err error) {
		pc := reflect.ValueOf(fn).Pointer()
		file, line := runtime.FuncForPC(pc).FileLine(pc)
		fmt.Fprintf(os.Stderr, "%s:%d gave %v\n", file, line, err)
	}
	for _, fn := range refused {
		if err := try(fn); err == nil || !refusal.MatchString(err.Error()) {
			complain(fn, err)
		}
	}
	for _, fn := range allowed {
		if err := try(fn); err != nil {
			complain(fn, err)
		}
	}
}
