package xlsx_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestASpillIsSavedWithItsPresentArea(t *testing.T) {
	const rows = `<row><c><v>2</v></c><c cm="1"><f t="array" ref="B1:C1">_xlfn.SEQUENCE(1,A1)</f><v>1</v></c><c s="1"><f ca="1"/><v>2</v></c></row>`
	assert.Equal(t, rows, editRows(t, rows).savedRows())
	assert.Equal(t, `<row><c><v>1</v></c><c cm="1"><f t="array" ref="B1">_xlfn.SEQUENCE(1,A1)</f><v>1</v></c><c s="1"></c></row>`,
		editRows(t, rows).enter("A1", "1").savedRows())
	assert.Equal(t, `<row><c><v>3</v></c><c cm="1"><f t="array" ref="B1:D1">_xlfn.SEQUENCE(1,A1)</f><v>1</v></c><c s="1"><f ca="1"/><v>2</v></c><c r="D1"><v>3</v></c></row>`,
		editRows(t, rows).enter("A1", "3").savedRows())
	assert.Equal(t, `<row><c><v>2</v></c><c cm="1"><f t="array" ref="B1">_xlfn.SEQUENCE(1,A1)</f></c><c s="1"><v>9</v></c></row>`,
		editRows(t, rows).enter("C1", "9").savedRows(), "it is blocked")
	assert.Equal(t, `<row><c><v>2</v></c><c></c><c s="1"></c></row>`, editRows(t, rows).enter("B1", "").savedRows())
}

func TestASpillThatWasNotComputedLeavesNoValues(t *testing.T) {
	s := editRows(t, `<row><c cm="1"><f t="array" ref="A1:B1">Macro()</f><v>1</v></c><c><v>2</v></c></row>`)
	assert.Equal(t, `<row><c cm="1"><f t="array" ref="A1:B1">Macro()</f></c><c></c></row>`, s.savedRows())
}

func TestTypedArraysAndDataTablesAreSavedAsExcelHasThem(t *testing.T) {
	s := editRows(t, "").enter("A1", `={1,"a"}`, "A2", "=ARRAY.FIXED(A1:B1&1,1,2)")
	assert.Equal(t, `<row r="1"><c r="A1" cm="1"><f t="array" ref="A1:B1">{1,"a"}</f><v>1</v></c><c r="B1" t="str"><v>a</v></c></row>`+
		`<row r="2"><c r="A2" t="str"><f t="array" ref="A2:B2">A1:B1&amp;1</f><v>11</v></c><c r="B2" t="str"><v>a1</v></c></row>`, s.savedRows())
	s.enter("B2", "1").assertRefused("S!A2: its formula fills A2:B2")

	for inputs, want := range map[string]string{
		"E1,$E$2": `dt2D="1" dtr="1" r1="E1" r2="E2"/><v>12</v>`,
		"E1,":     `dt2D="0" dtr="1" r1="E1"/><v>4</v>`,
		",E2":     `dt2D="0" dtr="0" r1="E2"/><v>3</v>`,
	} {
		s := editRows(t, "").enter("A1", "=E1*E2", "B1", "3", "A2", "4", "A3", "5", "B2", "=DATA.TABLE(A1:B3,"+inputs+")")
		assert.Contains(t, s.savedRows(), `<c r="B2"><f t="dataTable" ref="B2:B3" `+want)
		assert.Equal(t, s.Get("B3"), edit(t, s.save()).Get("B3"))
	}
	editRows(t, "").enter("G7", "=DATA.TABLE(A1:B3,E1,)").assertRefused("S!G7: ")
}
