package core

import (
	"math"
	"math/big"
)

// An exactSum counts the values that have no inverse, and adds the others.
type exactSum struct {
	finite           big.Float
	nans, ups, downs int
}

// exactBits is room for any sum of float64s: 2,098 bits from the least to the
// greatest, and the carries of 2^64 additions.
const exactBits = 2098 + 64

func (s *exactSum) clone() *exactSum {
	c := &exactSum{nans: s.nans, ups: s.ups, downs: s.downs}
	c.finite.SetPrec(exactBits).Set(&s.finite)
	return c
}

func (s *exactSum) add(n Number, times int) {
	v := math.Float64frombits(n)
	switch {
	case math.IsNaN(v):
		s.nans += times
	case math.IsInf(v, 1):
		s.ups += times
	case math.IsInf(v, -1):
		s.downs += times
	case v != 0:
		s.finite.Add(&s.finite, big.NewFloat(v*float64(times)))
	}
}

func (s *exactSum) round(bits int) Number { return math.Float64bits(s.float(bits)) }

func (s *exactSum) float(bits int) float64 {
	switch {
	case s.nans > 0 || s.ups > 0 && s.downs > 0:
		return math.NaN()
	case s.ups > 0:
		return math.Inf(1)
	case s.downs > 0:
		return math.Inf(-1)
	case bits == 32:
		v, _ := s.finite.Float32()
		return float64(v)
	}
	v, _ := s.finite.Float64()
	return v
}
