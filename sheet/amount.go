package sheet

import "fmt"

// ParseNumber reads an amount as it is written in the book's locale, such as "1.234,50 €", "(40)"
// or "7,5%", for [Sheet.SetValue]. Use it for what a stranger has typed: the value is always a
// number. All else is an error, be it a formula, a date, or nothing. With no locale it takes a
// plain number or a percentage. The reader wakes as one of [Book.Options] does.
func (b *Book) ParseNumber(text string) (Value, error) {
	n, err := b.Options().settings().ParseAmount(text)
	if err != nil {
		return Value{}, fmt.Errorf("sheet: %w", err)
	}
	return Number(n), nil
}
