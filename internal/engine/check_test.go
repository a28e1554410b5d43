package engine

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A sample is a small sound graph: two rules in a scope read one value, and a third reads the first.
type sample struct {
	graph *Graph
	scope *Scope
	a, b  *Reader
}

func newSample() sample {
	g := newGraph()
	scope := g.Root().NewScope("")
	value := newNumber(scope).cell
	s := sample{g, scope, newReader(scope, 0, value), newReader(scope, 0, value)}
	newReader(scope, 0, &s.a.Cell)
	return s
}

// fields returns each field of the graph and its parts, and of a scope, a reader and its edge.
func (s sample) fields() map[string]reflect.Value {
	all := make(map[string]reflect.Value)
	var add func(name string, v reflect.Value)
	add = func(name string, v reflect.Value) {
		if v.Kind() != reflect.Struct || v.Type().PkgPath() != reflect.TypeFor[Graph]().PkgPath() {
			all[name] = reflect.NewAt(v.Type(), unsafe.Pointer(v.UnsafeAddr())).Elem() // so that it can be set
			return
		}
		for i := range v.NumField() {
			add(name+"."+v.Type().Field(i).Name, v.Field(i))
		}
	}
	add("Graph", reflect.ValueOf(s.graph).Elem())
	add("Scope", reflect.ValueOf(s.scope).Elem())
	add("Reader", reflect.ValueOf(s.a).Elem())
	return all
}

// spoil gives v some other value.
func spoil(v reflect.Value) {
	switch typ := v.Type(); {
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.CanInt():
		v.SetInt(v.Int() + 99)
	case v.CanUint():
		v.SetUint(v.Uint() + 99)
	case !v.IsZero() && (v.Kind() != reflect.Slice || v.Len() > 0):
		v.SetZero()
	case v.Kind() == reflect.Pointer:
		v.Set(reflect.New(typ.Elem()))
	case v.Kind() == reflect.UnsafePointer:
		v.SetPointer(unsafe.Pointer(new(int)))
	case v.Kind() == reflect.String:
		v.SetString("spoilt")
	case v.Kind() == reflect.Func:
		v.Set(reflect.MakeFunc(typ, nil))
	case v.Kind() == reflect.Slice:
		v.Set(reflect.MakeSlice(typ, 1, 1))
	case v.Kind() == reflect.Map:
		v.Set(reflect.MakeMap(typ))
		v.SetMapIndex(reflect.Zero(typ.Key()), reflect.Zero(typ.Elem()))
	case typ == reflect.TypeFor[error]():
		v.Set(reflect.ValueOf(errExited))
	}
}

// damages has a way to break each field that spoil would leave sound.
var damages = map[string]func(s sample){
	"Graph.track.current":       func(s sample) { s.graph.track.current.Store(s.a) },
	"Graph.sched.stamp":         func(s sample) { s.graph.sched.stamp = 0 },
	"Graph.sched.queue.buckets": func(s sample) { s.graph.sched.queue.buckets = []bucket{{head: s.a}} },
	"Graph.sched.queue.levels":  func(s sample) { s.graph.sched.queue.levels = []uint64{1} },
	"Graph.sched.queue.words":   func(s sample) { s.graph.sched.queue.words = []uint64{1} },
	"Graph.life.lastID":         func(s sample) { s.graph.life.lastID = 0 },
	"Graph.crew":                func(s sample) { s.graph.crew.Store(new(crew)) },
	"Scope.cleanups":            func(s sample) { s.scope.cleanups = []func(){func() {}}[:0] },
	"Reader.Cell.about":         func(s sample) { s.a.about.Store(&s.graph.Root().about) },
	"Reader.Cell.flags":         func(s sample) { s.a.flags |= dirty },
	"Reader.first.next":         func(s sample) { s.a.first.next = &edge{reader: s.a, source: s.a.first.source} },
}

// unconstrained has the fields that may hold anything between transactions, or
// are checked elsewhere. A name stands for the fields inside it too.
var unconstrained = []string{
	"Graph.lock", "Graph.audit", "Graph.config", "Graph.sched.searchDebt", "Graph.owner", "Graph.names.named", "Graph.tracing.tracer", "Scope.Name", "Scope.Entry", "Graph.witness", "Graph.rehearsed", "Graph.sched.restoration",
	// They only count.
	"Graph.transactions", "Graph.plan.round", "Graph.counters", "Graph.agenda.runs", "Graph.sched.steps", "Graph.sched.runs", "Graph.levels.steps", "Graph.journal.epoch", "Graph.journal.writes",
	// They are set before each use.
	"Graph.journal.base", "Graph.sched.queue.lowest",
	// The audit comes before these are cleared.
	"Graph.tx.course", "Graph.tx.outer", "Graph.tx.errs", "Graph.tx.reports", "Graph.tx.atEnd", "Graph.tracing.muted",
	// They are of a type that is checked in another place.
	"Graph.life.root", "Graph.levels.waiting.buckets", "Graph.levels.waiting.levels", "Graph.levels.waiting.words", "Graph.levels.waiting.lowest",
}

// isBroken reports whether the checker objects to g, or is even brought down by it.
func isBroken(g *Graph) (broken bool) {
	defer func() { broken = recover() != nil || broken }()
	return g.check() != nil
}

func TestTheCheckerCoversEveryField(t *testing.T) {
	require.NoError(t, newSample().graph.check())
	var missed []string
	for name := range newSample().fields() {
		if slices.ContainsFunc(unconstrained, func(free string) bool { return strings.HasPrefix(name+".", free+".") }) {
			continue
		}
		s := newSample()
		if damage := damages[name]; damage != nil {
			damage(s)
		} else {
			spoil(s.fields()[name])
		}
		if !isBroken(s.graph) {
			missed = append(missed, name)
		}
	}
	slices.Sort(missed)
	assert.Empty(t, missed, "give each an invariant in check.go, or list it as unconstrained")
}
