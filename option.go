package cells

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/cells/cells/internal/engine"
	"github.com/cells/cells/internal/site"
)

// An Option is a setting for a cell. One that does not fit the cell's kind or
// type makes its constructor fail. The zero Option does nothing.
// [Named], [StandsFor] and [PartOf] fit every kind.
type Option struct {
	kind  optionKind
	value any
}

type optionKind uint8

const (
	optNamed optionKind = 1 << iota
	optEqual
	optLazy
	optOptional
	optOnReaders
	optOnCycle
	optRole

	// optsOfAValue fit every cell that can be read.
	optsOfAValue = optEqual | optOnReaders
)

var optionNames = map[optionKind]string{
	optNamed: "Named", optEqual: "Equal", optLazy: "Lazy", optOptional: "Optional", optOnReaders: "OnReaders", optOnCycle: "OnCycle",
}

// Named gives a cell the name that errors call it by.
func Named(name string) Option { return Option{optNamed, name} }

// Equal sets the test for whether a cell of type T has changed. What the test
// reads does not become a source.
//
// The default is T's method Equal(T) bool if it has one, and otherwise ==, with
// NaN equal to NaN. A value that == cannot compare always counts as changed.
func Equal[T any](equal func(a, b T) bool) Option { return Option{optEqual, equal} }

// Lazy makes a rule run only when it is read and out of date. If that run fails
// the rule stays out of date, and the next read tries again.
func Lazy() Option { return Option{kind: optLazy} }

// Optional keeps a rule or action dormant until it is first read or activated.
func Optional() Option { return Option{kind: optOptional} }

// OnCycle lets a rule of type T be part of a loop. Where every rule of a loop has
// this option, each takes its fallback in place of the pulse failing with
// [ErrCycle], and all recover once the loop is broken. They still run, to find
// their sources, and see each other's fallbacks.
func OnCycle[T any](fallback T) Option { return Option{optOnCycle, &fallback} }

// settings are the options of one cell, and why it cannot be made, if so.
type settings struct {
	flags     engine.Flags
	name      string
	equal     any
	onReaders func(read bool)
	fallback  any         // a pointer to it
	fallBack  func() bool // stores it
	role      *engine.Role
	refusal   error
}

// read takes in the options of a cell that allows those given, and those that name it.
func (s *settings) read(opts []Option, allowed optionKind) {
	if len(opts) > 0 { // this much is inlined, and most cells have none
		s.readAll(opts, allowed)
	}
}

func (s *settings) readAll(opts []Option, allowed optionKind) {
	for _, opt := range opts {
		if opt.kind&^(allowed|optNamed|optRole) != 0 {
			s.refuse(fmt.Errorf("the option %s does not apply to this kind of cell", optionNames[opt.kind]))
			continue
		}
		switch opt.kind {
		case optNamed:
			s.name = opt.value.(string)
		case optRole:
			s.setRole(opt.value.(*engine.Role))
		case optEqual:
			s.equal = opt.value
		case optLazy:
			s.flags |= engine.Lazy
		case optOptional:
			s.flags |= engine.Dormant
		case optOnCycle:
			s.fallback = opt.value
		case optOnReaders:
			s.onReaders = opt.value.(func(bool))
			s.requireFunc(s.onReaders == nil)
		}
	}
	if s.flags&engine.Lazy != 0 && s.flags&engine.Dormant != 0 {
		s.refuse(errors.New("a rule cannot be both Lazy and Optional; a lazy rule already waits to be read"))
	}
}

func (s *settings) setRole(role *engine.Role) {
	_, isPlace := role.Func.(site.Place) // which only this module's own structures can give
	switch {
	case role.Whole == nil && role.Kind == "":
		s.refuse(errors.New("PartOf needs a cell that is not nil or a constant, and StandsFor a kind"))
	case role.Func != nil && !isPlace && reflect.TypeOf(role.Func).Kind() != reflect.Func:
		s.refuse(fmt.Errorf("StandsFor needs a function or nil, not a %T", role.Func))
	default:
		s.role = role
	}
}

func (s *settings) refuse(reason error) {
	if s.refusal == nil {
		s.refusal = reason
	}
}

// hold takes the results of typed.Holder.Init.
func (s *settings) hold(flags engine.Flags, refusal error) {
	s.flags |= flags
	s.refuse(refusal)
}

func (s *settings) requireFunc(isNil bool) {
	if isNil {
		s.refuse(errors.New("its function is nil"))
	}
}

// startSource completes a cell that reads nothing.
func (s *settings) startSource(c *engine.Cell, scope Scope, body engine.Body) {
	engine.InitCell(c, scopeOf(scope), body, s.flags)
	s.apply(c)
	if s.refusal != nil {
		engine.GraphOf(c).Do(func() error { return engineErrors{}.Refused(c.Name(), s.refusal) })
	} else if s.onReaders != nil {
		engine.Watch(c, s.onReaders)
	}
}

// startReader completes a rule, constraint or action, and has it run.
func (s *settings) startReader(r *engine.Reader, scope Scope, body engine.Body) {
	r.Init(scopeOf(scope), body, s.flags)
	if s.fallBack != nil {
		r.SetFallback(s.fallBack)
	}
	s.apply(&r.Cell)
	engine.Start(r, s.refusal, s.onReaders)
}

func (s *settings) apply(c *engine.Cell) {
	if s.name != "" || s.role != nil {
		c.Label(s.name, s.role)
	}
}
