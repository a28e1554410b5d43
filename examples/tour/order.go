package main

import (
	"fmt"
	"strings"

	"github.com/cells/cells"
)

const taxPercent = 20

// Cents is an amount of money.
type Cents int64

func (c Cents) String() string { return fmt.Sprintf("%d.%02d", c/100, c%100) }

// scale returns c * by / over, rounded.
func (c Cents) scale(by, over Cents) Cents { return (c*by + over/2) / over }

// A Line is one item of an order. Its price can be edited net or gross.
type Line struct {
	cells.Component `json:"-"`
	Item            string
	Quantity        *cells.Value[int]
	Net, Gross      *cells.WritableRule[Cents]
	Amount          *cells.Rule[Cents]
}

// An Order is some lines, less a discount, within a credit limit.
type Order struct {
	cells.Component `json:"-"`
	Lines           []*Line
	Discount        *cells.Value[int] // percent
	Limit           *cells.Value[Cents]
	Subtotal        *cells.Rule[Cents]
	Total           *cells.Rule[Cents]
	Credit          *cells.Constraint
}

// newOrder builds an order whose rules call ran, so that the tour can list them.
func newOrder(s cells.Scope, ran func(rule string)) (*Order, error) {
	return cells.Build(s, func(o *Order) {
		o.Lines = []*Line{newLine(o, "chairs", 2, 50_00, ran), newLine(o, "desk", 1, 200_00, ran)}
		o.Discount = cells.NewValue(o, 0)
		o.Limit = cells.NewValue(o, Cents(1000_00))
		o.Subtotal = cells.NewRule(o, func() (sum Cents) {
			ran("subtotal")
			for _, line := range o.Lines {
				sum += line.Amount.Get()
			}
			return sum
		})
		o.Total = cells.NewRule(o, func() Cents {
			ran("total")
			return o.Subtotal.Get().scale(Cents(100-o.Discount.Get()), 100)
		})
		o.Credit = cells.NewConstraint(o, func() error {
			ran("credit")
			if total, limit := o.Total.Get(), o.Limit.Get(); total > limit {
				return fmt.Errorf("%v is over the limit of %v", total, limit)
			}
			return nil
		})
	})
}

func newLine(o *Order, item string, quantity int, net Cents, ran func(string)) *Line {
	// A failure here also fails the Build of the order, which reports it.
	line, _ := cells.Build(o, func(l *Line) {
		l.Item = item
		l.Quantity = cells.NewValue(l, quantity)
		l.Net = cells.NewWritableRule(l, 0, func(Cents) Cents {
			ran(item + " net")
			return l.Gross.Get().scale(100, 100+taxPercent)
		})
		l.Gross = cells.NewWritableRule(l, 0, func(Cents) Cents {
			ran(item + " gross")
			return l.Net.Get().scale(100+taxPercent, 100)
		})
		l.Amount = cells.NewRule(l, func() Cents {
			ran(item + " amount")
			return l.Gross.Get() * Cents(l.Quantity.Get())
		})
		l.Net.Set(net)
	})
	return line
}

// String reads the order's cells, so an action that prints it follows them all.
func (o *Order) String() string {
	var b strings.Builder
	for _, l := range o.Lines {
		fmt.Fprintf(&b, "%d %s at %v (net %v), ", l.Quantity.Get(), l.Item, l.Gross.Get(), l.Net.Get())
	}
	fmt.Fprintf(&b, "%d%% off, total %v", o.Discount.Get(), o.Total.Get())
	return b.String()
}
