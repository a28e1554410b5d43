package formula

import (
	"iter"
	"strings"
)

// A criterion is a range, and a test of its cells such as 5, ">=5" or "a*".
type criterion struct {
	grid
	op      operator
	with    Value
	pattern wildcard // nil unless with has wildcards
}

func (g grid) criterion(v Value) criterion {
	c := criterion{grid: g, op: equal, with: v}
	if v.Kind == Empty {
		c.with = NumberOf(0)
	}
	if v.Kind != Text || v.Text == "" {
		return c
	}
	for _, op := range infix[0] {
		if rest, found := strings.CutPrefix(v.Text, symbols[op]); found {
			c.op, v.Text = op, rest
			break
		}
	}
	if c.with = g.e.spelledBy(v); c.with.Kind == Text && hasWildcards(v.Text) {
		c.pattern = wildcardOf(v.Text)
	}
	return c
}

// spelledBy returns the value that a text would be if it were typed.
func (e *evaluator) spelledBy(text Value) Value {
	if text.Text == "" {
		return Value{}
	}
	if v, ok := parseBool(text.Text); ok {
		return v
	}
	if v, rest, ok := cutError(text.Text); ok && rest == "" {
		return v
	}
	s := e.env.Settings()
	if r := s.readInFormula(text.Text, NoYear); r.form != asNothing {
		return NumberOf(r.number)
	}
	if s.Locale == nil && isAmount(text.Text) {
		e.note(Unsupported(BadValue, whyNoNumber(text.Text)))
	}
	return text
}

func (c criterion) holds(entry Entry) bool {
	switch v := c.weighed(entry, c.with); {
	case c.op != equal && c.op != notEqual:
		return v.Kind == c.with.Kind && v.Kind != Empty && c.op.holds(order(v, c.with))
	case c.pattern != nil:
		return (v.Kind == Text && c.pattern.matches(v.Text)) == (c.op == equal)
	case c.op == notEqual:
		return !same(v, c.with)
	case v.Kind == Text && c.with.Kind == Number: // so the text "1" meets both "=1" and "<>1"
		n, ok := c.e.env.Settings().ReadNumber(v.Text)
		return ok && n == c.with.Number
	default:
		return same(v, c.with) || v.Kind == Empty && same(c.with, TextOf(""))
	}
}

func (c criterion) takesEmpty() bool { return c.holds(Entry{}) }

func (c criterion) isEquality() bool { return c.op == equal && c.pattern == nil && !c.takesEmpty() }

// candidates yields at least the filled cells that meet c.
func (c criterion) candidates() iter.Seq[Entry] {
	if !c.isEquality() {
		return c.all()
	}
	return c.equalTo(c.with)
}
