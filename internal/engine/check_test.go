package engine

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/internal/engine/crew"
	"github.com/cells/cells/internal/engine/track"
	"github.com/cells/cells/internal/nodetest"
)

// A sample is a small sound graph: two rules in a scope read one value, and a third reads the first.
type sample struct {
	graph *Graph
	scope *Scope
	a, b  *Reader
}

func newSample() sample {
	g := newGraph()
	scope := NewScope(g.Root(), "")
	value := nodetest.NewNumber(scope).Cell
	s := sample{g, scope, nodetest.NewReader(scope, 0, value), nodetest.NewReader(scope, 0, value)}
	nodetest.NewReader(scope, 0, &s.a.Cell)
	return s
}

// fields returns each field of the graph and its parts, and of a scope, a reader and its edge.
func (s sample) fields() map[string]reflect.Value {
	all := make(map[string]reflect.Value)
	var add func(name string, v reflect.Value)
	add = func(name string, v reflect.Value) {
		if v.Kind() != reflect.Struct || !strings.HasPrefix(v.Type().PkgPath(), reflect.TypeFor[Graph]().PkgPath()) {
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
var damages = map[string]func(s sample, field reflect.Value){
	"Graph.track.current":       func(s sample, _ reflect.Value) { s.graph.track.Resume(s.a, track.Position{}) },
	"Graph.sched.stamp":         func(_ sample, v reflect.Value) { v.SetZero() },
	"Graph.tree.lastID":         func(_ sample, v reflect.Value) { v.SetZero() },
	"Graph.sched.queue.buckets": func(s sample, _ reflect.Value) { s.graph.sched.queue.Push(s.a); s.graph.sched.queue.Shift(s.a) },
	"Graph.sched.queue.levels":  func(_ sample, v reflect.Value) { v.Set(reflect.ValueOf([]uint64{1})) },
	"Graph.sched.queue.words":   func(_ sample, v reflect.Value) { v.Set(reflect.ValueOf([]uint64{1})) },
	"Graph.crew":                func(s sample, _ reflect.Value) { s.graph.crew.Store(new(crew.Crew)) },
	"Scope.cleanups":            func(_ sample, v reflect.Value) { v.Set(reflect.ValueOf([]func(){func() {}}[:0])) },
	"Reader.Cell.about":         func(s sample, _ reflect.Value) { s.a.InitSource(s.graph.Root(), s.a.Body(), reader) },
	"Reader.Cell.flags":         func(s sample, _ reflect.Value) { s.a.Set(dirty) },
	"Reader.first.next":         func(s sample, _ reflect.Value) { s.a.FirstSource().Insert(s.a.FirstSource().Source()) },
}

// unconstrained has the fields that may hold anything between transactions, or
// are checked elsewhere. A name stands for the fields inside it too.
var unconstrained = []string{
	"Graph.lock", "Graph.audit", "Graph.config", "Graph.sched.searchDebt", "Graph.public", "Graph.tree.named", "Graph.tracing.tracer", "Scope.Name", "Scope.Entry", "Graph.witness", "Graph.rehearsed", "Graph.sched.restoration",
	// They only count.
	"Graph.transactions", "Graph.plan.round", "Graph.counters", "Graph.actionRuns", "Graph.sched.steps", "Graph.sched.runs", "Graph.levels.steps", "Graph.journal.epoch", "Graph.journal.writes",
	// They are set before each use.
	"Graph.journal.base", "Graph.sched.queue.lowest",
	// The audit comes before these are cleared.
	"Graph.tx.course", "Graph.tx.outer", "Graph.tx.errs", "Graph.tx.reports", "Graph.tx.atEnd", "Graph.tracing.muted",
	"Graph.tracing.behalf",
	// They are of a type that is checked in another place.
	"Graph.tree.root", "Graph.levels.waiting.buckets", "Graph.levels.waiting.levels", "Graph.levels.waiting.words", "Graph.levels.waiting.lowest",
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
			damage(s, s.fields()[name])
		} else {
			spoil(s.fields()[name])
		}
		if !isBroken(s.graph) {
			missed = append(missed, name)
		}
	}
	slices.Sort(missed)
	assert.Empty(t, missed, "give each an invariant in its package, or list it as unconstrained")
}
