package main

import (
	"encoding/json"
	"errors"
	"io"

	"github.com/cells/cells"
	"github.com/cells/cells/sheet"
)

// loan is what the sheet starts with.
var loan = [][]string{
	{"A loan, paid back in equal yearly payments"},
	{"Amount", "20000"},
	{"Yearly rate", "6.5%"},
	{"Years", "5"},
	{"Yearly payment", "=IF(B3=0, B2/B4, ROUND(B2*B3/(1-(1+B3)^-B4), 2))"},
	{},
	{"Year", "Owed", "Interest", "Paid", "Left"},
	{"1", "=B2", "=ROUND(B8*$B$3, 2)", "=MIN($B$5, B8+C8)", "=ROUND(B8+C8-D8, 2)"},
	{"2", "=E8", "=ROUND(B9*$B$3, 2)", "=MIN($B$5, B9+C9)", "=ROUND(B9+C9-D9, 2)"},
	{"3", "=E9", "=ROUND(B10*$B$3, 2)", "=MIN($B$5, B10+C10)", "=ROUND(B10+C10-D10, 2)"},
	{"4", "=E10", "=ROUND(B11*$B$3, 2)", "=MIN($B$5, B11+C11)", "=ROUND(B11+C11-D11, 2)"},
	{"5", "=E11", "=ROUND(B12*$B$3, 2)", "=MIN($B$5, B12+C12)", "=ROUND(B12+C12-D12, 2)"},
	{"Total", "", "=SUM(C8:C12)", "=SUM(D8:D12)"},
	{},
	{"Cost of credit", "=C13/B2"},
	{"After 5 years", `=IF(E12<1, "paid off", TEXT(E12, "#,##0.00") & " left")`},
}

const money = "#,##0.00"

var formats = map[string]string{"B2": money, "B3": "0.00%", "B5": money, "B8:E13": money, "B15": "0.0%"}

func openLoan(scope cells.Scope) (*sheet.Book, error) {
	s := sheet.New(scope)
	err := s.Book().SetOptions(sheet.Options{Locale: "en-US"}) // so that 1,200.50 and 1/31/2025 can be typed
	for addr, code := range formats {
		err = errors.Join(err, s.SetFormat(addr, code))
	}
	for row, inputs := range loan {
		for col, input := range inputs {
			err = errors.Join(err, s.Set(sheet.Addr(row+1, col+1), input))
		}
	}
	return s.Book(), err
}

// saveJSON writes all that was entered, in the form that json.Unmarshal loads into a book.
func saveJSON(w io.Writer, book *sheet.Book) error {
	out := json.NewEncoder(w)
	out.SetIndent("", "  ")
	out.SetEscapeHTML(false)
	return out.Encode(book)
}
