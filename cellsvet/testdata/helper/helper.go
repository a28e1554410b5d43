// Package helper is seen by the others only through facts.
package helper

import (
	"slices"
	"time"

	"github.com/cells/cells"
)

type Account struct {
	Balance *cells.Value[int]
	Tags    *cells.Value[[]string]
}

func (a *Account) Withdraw(n int)     { a.Balance.Set(a.Balance.Get() - n) }
func (a *Account) Deposit(n int)      { a.Balance.Modify(func(b int) int { return b + n }) }
func (a *Account) Labels() []string   { return a.Tags.Get() }
func (a *Account) Snapshot() []string { return slices.Clone(a.Tags.Get()) }

func (a *Account) Drain() int {
	a.Balance.Set(0)
	return 0
}

func Pause() { time.Sleep(time.Second) }

func Later(fn func()) { go fn() }

func Derive[T any](s cells.Scope, fn func() T) cells.Cell[T] {
	return cells.NewRule(s, func() T { return fn() })
}

func Tidy(s []string) []string {
	slices.Sort(s)
	return s
}

func Atomically(g *cells.Graph, fn func() error) error { return g.Batch(fn) }

type Order struct{ Lines []string }

func (o *Order) Empty() { o.Lines = nil }

func Tidied(_ string, s []string) []string { return Tidy(s) }
