package main

import (
	"fmt"

	"github.com/cells/cells"
)

const (
	hundredPercent Decimal = 100_00
	maxGross       Decimal = 10_000_00
)

// A Form is one line of an invoice: a product, and a price that can be edited
// net or gross. It knows nothing of the terminal.
type Form struct {
	cells.Component `json:"-"`
	Search          *Search
	Product         *cells.Value[string]
	Rate            *cells.Value[Decimal] // of tax, in percent
	Net, Gross      *cells.WritableRule[Decimal]
	Tax             *cells.Rule[Decimal]
	Fields          []*Field
	Missing         *cells.Rule[string] // what to do before the form can be saved, or ""
}

func newForm(s cells.Scope, find Finder) (*Form, error) {
	return cells.Build(s, func(f *Form) {
		f.Search = newSearch(f, find)
		f.Product = cells.NewValue(f, "")
		f.Rate = cells.NewValue(f, Decimal(20_00))

		// Net and Gross define each other, and the one that was set wins. Net
		// only peeks at the rate, so a new rate moves Gross and leaves Net.
		f.Net = cells.NewWritableRule(f, 0, func(Decimal) Decimal {
			return f.Gross.Get().scale(hundredPercent, hundredPercent+f.Rate.Peek())
		})
		f.Gross = cells.NewWritableRule(f, 0, func(Decimal) Decimal {
			return f.Net.Get().scale(hundredPercent+f.Rate.Get(), hundredPercent)
		})
		f.Tax = cells.NewRule(f, func() Decimal { return f.Gross.Get() - f.Net.Get() })

		cells.NewConstraint(f, f.checkRate, cells.Named("rate"))
		cells.NewConstraint(f, f.checkGross, cells.Named("gross"))

		f.Fields = []*Field{newField(f, "Net", f.Net), newField(f, "Tax %", f.Rate), newField(f, "Gross", f.Gross)}
		f.Missing = cells.NewRule(f, f.missing)
	})
}

func (f *Form) checkRate() error {
	if f.Rate.Get() > hundredPercent {
		return fmt.Errorf("cannot be over %v", hundredPercent)
	}
	return nil
}

// checkGross guards all three fields, as each of them moves Gross.
func (f *Form) checkGross() error {
	if gross := f.Gross.Get(); gross > maxGross {
		return fmt.Errorf("a gross of %v is over the limit of %v", gross, maxGross)
	}
	return nil
}

func (f *Form) missing() string {
	if f.Product.Get() == "" {
		return "choose a product"
	}
	for _, field := range f.Fields {
		if field.Problem.Get() != "" {
			return "correct " + field.Label
		}
	}
	return ""
}

// Choose takes a product and its list price, or neither if the price is over the limit.
func (f *Form) Choose(p Product) error {
	return f.Graph().Update(func() error {
		f.Product.Set(p.Name)
		f.Net.Set(p.Net)
		f.Fields[0].Reset() // even if Net has not changed
		return nil
	})
}

// Summary describes the line in words.
func (f *Form) Summary() string {
	return fmt.Sprintf("%v: %v + %v tax = %v", f.Product, f.Net, f.Tax, f.Gross)
}
