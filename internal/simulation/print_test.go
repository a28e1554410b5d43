package simulation

import (
	"fmt"
	"slices"
	"strings"
)

// String leaves out the plain values.
func (p program) String() string {
	var b strings.Builder
	for i, s := range p.Cells {
		if text := s.String(); text != "value" {
			fmt.Fprintf(&b, "c%d: %s\n", i, text)
		}
	}
	for i, o := range p.Steps {
		if i == 0 {
			o.Ops = slices.DeleteFunc(slices.Clone(o.Ops), func(o op) bool { return o.Call == "create" && p.Cells[o.Cell].Kind == value })
		}
		fmt.Fprintf(&b, "step %d: %v\n", i, o)
	}
	return b.String()
}

func (s spec) String() string {
	words := []string{s.Kind.String()}
	add := func(wanted bool, format string, args ...any) {
		if wanted {
			words = append(words, fmt.Sprintf(format, args...))
		}
	}
	add(s.Expr != nil, "%v", s.Expr)
	add(s.Accumulates, "accumulates")
	add(s.Lazy, "lazy")
	add(s.Optional, "optional")
	add(s.Fallback != none, "falls back to %d", s.Fallback)
	add(s.In != none, "in c%d", s.In)
	add(s.Child != none, "creates c%d", s.Child)
	for _, e := range s.Effects {
		var results []int
		for n := range modulus {
			if e.At>>n&1 == 1 {
				results = append(results, n)
			}
		}
		add(true, "at %v %v", results, e.Op)
	}
	add(s.Parallel, "parallel")
	add(s.Repeats, "repeats at 6")
	add(s.Polls, "polls")
	add(s.FailsAt != none, "fails at %d", s.FailsAt)
	return strings.Join(words, ", ")
}

func (o op) String() string {
	switch o.Call {
	case "update", "batch":
		return fmt.Sprint(map[bool]string{true: "ignored "}[o.Ignored], o.Call, o.Ops)
	case "set", "modify", "send":
		return fmt.Sprintf("%s(c%d, %d)", o.Call, o.Cell, o.N)
	case "create":
		return fmt.Sprint("+c", o.Cell)
	case "reject":
		return o.Call
	}
	return fmt.Sprintf("%s(c%d)", o.Call, o.Cell)
}

func (e *expr) String() string {
	switch e.Op {
	case "get":
		return fmt.Sprint("c", e.N)
	case "peek":
		return fmt.Sprintf("peek(c%d)", e.N)
	case "add":
		return fmt.Sprintf("(%v + %v)", e.A, e.B)
	case "dispose":
		return fmt.Sprintf("(dispose(c%d); %v)", e.N, e.A)
	case "half":
		return fmt.Sprintf("%v/2", e.A)
	case "if":
		return fmt.Sprintf("(odd %v ? %v : %v)", e.If, e.A, e.B)
	}
	return fmt.Sprint(e.N)
}

// String leaves out what is zero, and the end of a long log.
func (o outcome) String() string {
	var b strings.Builder
	switch {
	case o.Unsettled:
		b.WriteString("unsettled; ")
	case o.undone():
		b.WriteString("undone; ")
	case o.Failed:
		b.WriteString("failed after the commit; ")
	}
	for _, e := range o.Log[:min(len(o.Log), 40)] {
		fmt.Fprintf(&b, "%s c%d=%d (%d); ", e.What, e.Cell, e.Value, e.Detail)
	}
	for i, v := range o.Values {
		if v != 0 {
			fmt.Fprintf(&b, "c%d holds %d; ", i, v)
		}
		if o.Runs[i] != 0 {
			fmt.Fprintf(&b, "c%d ran %d times (%d); ", i, o.Runs[i], o.Reads[i])
		}
	}
	return strings.TrimSuffix(b.String(), "; ")
}

// contrast prints two outcomes, with their logs from a little before they part.
func contrast(engine, model outcome) (text string) {
	if n := sharedEntries(engine.Log, model.Log) - 10; n > 0 {
		text, engine.Log, model.Log = fmt.Sprintf(", after %d entries", n), engine.Log[n:], model.Log[n:]
	}
	return fmt.Sprintf("%s\nengine: %v\nmodel:  %v", text, engine, model)
}
