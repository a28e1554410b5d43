package formula

import (
	"crypto/sha256"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// drawing makes the functions that draw at random, for the call with some number in its formula.
// Calls are numbered as they are written, so in IF(A1,RAND(),0)+RAND() the last draw does not turn on A1.
var drawing = map[string]func(call int) *function{
	"RAND": func(call int) *function {
		return fn("", func(a args) Value { return a.draw(call) })
	},
	"RANDBETWEEN": func(call int) *function {
		return fn("ss", func(a args) Value { return wholeBetween(a.number(0), a.number(1), a.draw(call)) })
	},
}

// function returns the built-in function for the next call of that name, or nil.
func (p *parser) function(name string) *function {
	if drawing[name] == nil {
		return builtIn[name]
	}
	p.draws++
	return drawing[name](p.draws)
}

// draws counts those of one evaluation, in which a LAMBDA or an array may make a call many times.
type draws struct {
	all    int
	byCall map[int]int
}

// draw returns a number from 0 to below 1. It is a hash of the seed, the place, the call, and how often that has drawn.
func (e *evaluator) draw(call int) Value {
	seed, ok := e.env.Seed()
	if !ok {
		return Unsupported(NotAvailable, "the book has no seed to draw random numbers from; call Book.SetSeed")
	}
	if e.draws.byCall == nil {
		e.draws.byCall = make(map[int]int)
	}
	e.draws.all++
	e.draws.byCall[call]++
	sheet, row, col := e.env.Home()
	hash := sha256.Sum256(fmt.Append(nil, seed, row, col, call, e.draws.byCall[call], " ", strings.ToUpper(sheet)))
	return NumberOf(float64(rand.NewChaCha8(hash).Uint64()>>11) / (1 << 53))
}

// drawRest completes an array whose function draws, so that its last rows are not alike after all.
func (e *evaluator) drawRest(a *array, fn func(row, col int) Value) operand {
	return e.tabulate(a.rows, a.cols, a.rows, func(row, col int) Value {
		if row < a.kept() {
			return a.at(row, col)
		}
		return fn(row, col)
	})
}

func wholeBetween(bottom, top float64, drawn Value) Value {
	switch {
	case drawn.Kind == Error:
		return drawn
	case bottom > top:
		return ErrorOf(BadNum, "the bottom of RANDBETWEEN is above its top")
	}
	bottom = math.Ceil(bottom)
	top = max(math.Floor(top), bottom)
	return NumberOf(min(bottom+math.Floor(drawn.Number*(top-bottom+1)), top))
}
