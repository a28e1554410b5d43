package formula

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (p *page) HomeTable() *Table {
	f, _ := p.Name("", "AROUND")
	return f.Table()
}

func tablesPage() *page {
	p := pageOf("Qty|Price|Sum", "2|10|20", "3|20|60", "5||80")
	p.names = map[string]string{
		"SALES": `=TABLE(Home!$A$1:$C$4,{"Qty","Unit price","#Sum [€'s]"},TRUE,TRUE)`,
		"BARE":  ` table( 'Home'!A3:B4, {2030, " é"}, false )`,
		"OWN":   "Sales[@Qty]", "QTYS": "Sales[Qty]", "RANGE": "$A$1:$C$4", "BROKEN": "_xlfn.NO()",
	}
	return p
}

func TestEachFormOfATableReferenceIsItsRange(t *testing.T) {
	p := tablesPage()
	p.names["AROUND"] = p.names["SALES"]
	for input, want := range map[string]string{
		"Sales": "A2:C3", "Sales[]": "A2:C3", "sales[#data]": "A2:C3", "Sales[#All]": "A1:C4", "Sales[#Headers]": "A1:C1",
		"Sales[#Totals]": "A4:C4", "Sales[[#Headers],[#Data]]": "A1:C3", "Sales[ [#Data] , [#Totals] , [qty] ]": "A2:A4",
		"Sales[QTY]": "A2:A3", "Sales[ Qty ]": "A2:A3", "Sales[Unit price]": "B2:B3", "Sales['#Sum '[€''s']]": "C2:C3",
		"Sales[[Unit price]:[Qty]]": "A2:B3", "Sales[Qty]:Sales[Unit price]": "A2:B3", "Sales[Qty] Sales[@]": "A2:A2",
		"Sales[@]": "A2:C2", "Sales[#This Row]": "A2:C2", "Sales[[#This Row],[Qty]]": "A2:A2", "Sales[@[Qty]:[Unit price]]": "A2:B2",
		"[@Qty]": "A2:A2", "[@[Unit price]]": "B2:B2", "[Qty]": "A2:A3", "[Qty] [@]": "A2:A2", "Home!Sales[Qty]": "A2:A3",
		"Bare[2030]": "A3:A4", "Bare[ É]": "B3:B4", "Bare[#All]": "A3:B4", "Own": "A2:A2",
		`INDIRECT("Sales["&"Qty]")`: "A2:A3", `INDIRECT("Sales")`: "A2:C3", `INDIRECT("Qtys")`: "A2:A3", `INDIRECT("[@Qty]")`: "A2:A2",
	} {
		_, f, err := Parse("=" + input)
		require.NoError(t, err, input)
		a := (&evaluator{env: p}).eval(f.root).area
		assert.Equal(t, want, Addr(a.Top, a.Left)+":"+Addr(a.Bottom, a.Right), input)
		if r, ok := f.root.(*tableRef); ok {
			rows, cols := r.bound(p.Name)
			assert.True(t, rows > a.Bottom-a.Top && cols > a.Right-a.Left, input)
			assert.True(t, r.name == "" || rows*cols == (a.Bottom-a.Top+1)*(a.Right-a.Left+1), input)
		}
	}
}

func TestWhatExcelWouldRefuseOfATableIsNotSwallowed(t *testing.T) {
	tablesPage().expect(t, `
		=IFERROR(Sales[Other],0) → hard #REF!
		=IFERROR(Sales[[Qty]:[Other]],0) → hard #REF!
		=IFERROR(Range[Qty],0) → hard #REF!
		=IFERROR([@Qty],0) → hard #REF!
		=IFERROR([1]!Sales[Qty],0) → hard #REF!
		=IFERROR(INDIRECT("Broken[Qty]"),0) → hard #NAME?
		=INDIRECT("Sales[Other]") → #REF!
		=INDIRECT("Range[Qty]") → #REF!
		=Gone!Sales[Qty] → #REF!
		=Bare[#Headers] → #REF!
		=Bare[#Totals] → #REF!
		=Bare[@2030] → #VALUE!`)
}

func TestBadSyntaxOfATableSaysWhatToWrite(t *testing.T) {
	for input, want := range map[string]string{
		"T[#Other]": "#This Row", "T[[#Headers],[#Totals]]": "cannot be taken together", "T[@[#Data]]": "cannot be taken together",
		"T[[a],[b]]": "[First]:[Last]", "T[[]]": "the name of a column", "T[[a]b]": "expected ]", "T[a[b]]": "expected ]",
		"T[[a];[b]]": "semicolon",
	} {
		f, err := ParseDefinition(input)
		require.NoError(t, err, "a book that has it must load")
		v := f.Eval(tablesPage())
		assert.True(t, v.Is(Hard), input)
		assert.Contains(t, v.Text, want, input)
	}
	for input, want := range map[string]string{
		`TABLE(A1:A2,{"a"})`: "with its sheet", `TABLE(S!A1:B2,{"a"})`: "has 2 columns", `TABLE(S!A1:B2,{"a","A"})`: "of its own",
		`TABLE(S!A1,{"a"})`: "a row of data", `TABLE(S!A1:A2,{"a"},1)`: "TRUE or FALSE", `TABLE(S!A1:A2,{"a"})+1`: "nothing can follow",
	} {
		_, err := ParseDefinition(input)
		assert.ErrorContains(t, err, want, input)
	}
}

func TestAWideTableIsReadAsItIsWritten(t *testing.T) {
	wide := &Table{Area: Area{"Bob's", 2, 2, 9, 1001}, Totals: true}
	for i := range 1000 {
		wide.Columns = append(wide.Columns, fmt.Sprintf("\"column\"\n%d", i))
	}
	f, err := ParseDefinition(wide.String())
	require.NoError(t, err)
	assert.EqualExportedValues(t, wide, f.Table())
}

func TestAnOldFormulaTakesOneCellOfATablesColumn(t *testing.T) {
	assert.Equal(t, "=@T[a]*@[b]+SUM(T[a])+T[@a]+T[[#Totals],[a]]+@T[@]", FromLegacy("=T[a]*[b]+SUM(T[a])+T[@a]+T[[#Totals],[a]]+T[@]", nil))
	assert.Equal(t, "=T[A1]+B2", Shift("=T[A1]+A1", 1, 1))
}
