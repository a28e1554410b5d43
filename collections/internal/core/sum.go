package core

// A Number is an integer of any size, or the bits of a float64.
type Number = uint64

// Numbers says how to add the values of a type.
type Numbers struct {
	FloatBits int // 32 or 64, or 0 for integers
	Read      func(Box) Number
	Box       func(Number) Box
}

// A Sum is the memory of a rule that adds the values of a view.
type Sum struct {
	total   total
	numbers Numbers
	exact   *exactSum
}

// NewSum returns a sum that has not run.
func NewSum(source *View, n Numbers) *Sum {
	return &Sum{total: total{source: source}, numbers: n, exact: new(exactSum)}
}

// Next is the body of the rule, whose value has been last.
func (s *Sum) Next(last Number) Number {
	if s.numbers.FloatBits == 0 {
		s.eachValue(func(old, value Number) { last += value - old })
		return last
	}
	assign(s.total.source.graph, &s.exact, s.exact.clone())
	s.eachValue(func(old, value Number) {
		s.exact.add(old, -1)
		s.exact.add(value, +1)
	})
	return s.exact.round(s.numbers.FloatBits)
}

// eachValue calls fn for each value that has changed. An absent key has 0.
func (s *Sum) eachValue(fn func(old, value Number)) {
	read := s.numbers.Read
	s.total.update(func(slots []slot) {
		for _, i := range slots {
			fn(0, read(s.total.source.rows[i].value))
		}
	}, func(changes []change) {
		for i := range changes {
			if c := &changes[i]; c.revalued {
				fn(read(c.was.value), read(c.now.value))
			}
		}
	})
}
