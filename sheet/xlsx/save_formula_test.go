package xlsx_test

import (
	"html"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/cells/cells/sheet/xlsx/internal/xlsxtest"
)

// salesParts has a sheet whose A1:C3 is a table.
func salesParts() map[string]string {
	header := func(text string) string { return `<c t="str"><v>` + text + `</v></c>` }
	return xlsxtest.Book{Sheets: []xlsxtest.Sheet{{
		Name: "S",
		Rows: `<row>` + header("Qty") + header("Unit price") + header("Total") + `</row><row><c><v>2</v></c><c><v>3</v></c></row><row><c><v>4</v></c></row>`,
		Table: `<table id="4" displayName="Sales" ref="A1:C3"><autoFilter ref="A1:C3"/><tableColumns count="3">` +
			`<tableColumn id="1" name="Qty"/><tableColumn id="2" name="Unit price"/><tableColumn id="3" name="Total"/></tableColumns></table>`,
	}, {Name: "2024"}}}.Parts()
}

func TestAFormulaIsSavedAsExcelNeedsIt(t *testing.T) {
	for input, want := range map[string]string{ // one in braces is dynamic
		` = sum (a2 : a3, 1)&"@A1#"`:       `SUM(a2:a3, 1)&"@A1#"`,
		"=xlookup(2,A2:A3,B2:B3)":          "_xlfn.XLOOKUP(2,A2:A3,B2:B3)",
		"=_xlfn.Macro(_xlfn.CONCAT(#n/a))": "Macro(_xlfn.CONCAT(#N/A))",
		"=2024!A1+s!#REF!":                 "'2024'!A1+S!#REF!",
		"=SUM(A:A 2:2,{1,-2;3,4})":         "SUM(A:A 2:2,{1,-2;3,4})",
		"=@A:A*2":                          "A:A*2",
		"=SUM(@A2:A3)":                     "SUM(_xlfn.SINGLE(A2:A3))",
		"=SUM(A2:A3*2)":                    "{SUM(A2:A3*2)}",
		"=SUM(A2:A3*@S!B2:INDEX(B:B,3))":   "{SUM(A2:A3*_xlfn.SINGLE(S!B2:INDEX(B:B,3)))}",
		"=SUM(SORT(A2:A3))":                "{SUM(_xlfn._xlws.SORT(A2:A3))}",
		"=SUM('2024'!$A$1#)":               "{SUM(_xlfn.ANCHORARRAY('2024'!$A$1))}",
		"=[@Qty]*Sales[@[Unit price]]":     "SALES[[#This Row],[Qty]]*Sales[[#This Row],[Unit price]]",
		"=SUM([Qty])+COLUMNS(Sales[@])":    "SUM(SALES[Qty])+COLUMNS(Sales[#This Row])",
		"=SUM(BYROW(A2:B3,sum))":           "{SUM(_xlfn.BYROW(A2:B3,_xleta.SUM))}",
		"=BESSELI(A2,1)":                   "BESSELI(A2,1)",
		"=T.TEST(A2:A3,B2:B3,1,1)":         "{_xlfn.T.TEST(A2:A3,B2:B3,1,1)}",
		"=@1E+2":                           "_xlfn.SINGLE(1E+2)",
		"=[1]Other!A1+SUM(S:T!A1)":         "[1]Other!A1+SUM(S:T!A1)",

		"=LET(x, 1, f, LAMBDA(y, x+y), f(x))+x": "{_xlfn.LET(_xlpm.x, 1,_xlpm.f, _xlfn.LAMBDA(_xlpm.y, _xlpm.x+_xlpm.y), _xlpm.f(_xlpm.x))+x}",
		"=LET(year,1,a,2,YEAR(year)+SUM(a:a))":  "{_xlfn.LET(_xlpm.year,1,_xlpm.a,2,YEAR(_xlpm.year)+SUM(a:a))}",
		"=LET(_xlpm.f,LAMBDA([x],1),_xlpm.f())": "{_xlfn.LET(_xlpm.f,_xlfn.LAMBDA(_xlop.x,1),_xlpm.f())}",
		"=LAMBDA(a,b,a)(1,2)":                   "{_xlfn.LAMBDA(_xlpm.a,_xlpm.b,_xlpm.a)(1,2)}",
	} {
		s := edit(t, salesParts()).enter("C2", input)
		saved := s.save()
		attrs, text, _ := strings.Cut(between(saved[firstSheet], "<f", "</f>"), ">")
		if attrs != "" {
			text = "{" + text + "}"
		}
		assert.Equal(t, want, html.UnescapeString(text), input)
		assert.Equal(t, s.Get("C2").String(), edit(t, saved).Get("C2").String(), input)
	}
}

func TestADynamicFormulaIsMarkedBesideOtherMetadata(t *testing.T) {
	const links, metadata = "xl/_rels/workbook.xml.rels", "xl/metadata.xml"
	parts := xlsxtest.OfRows("").Parts()
	parts[links] = strings.Replace(parts[links], "</", `<Relationship Id="m" Type="x/sheetMetadata" Target="metadata.xml"/></`, 1)
	parts[metadata] = `<metadata><metadataTypes count="1"><metadataType name="XLRICHVALUE"/></metadataTypes><futureMetadata name="XLRICHVALUE"/><valueMetadata/></metadata>`
	saved := edit(t, parts).enter("A1", "=SUM(B1:B2*2)").save()
	assert.Contains(t, saved[firstSheet], `<c r="A1" cm="1"><f t="array" ref="A1">`)
	assert.Contains(t, saved[metadata], `</futureMetadata><cellMetadata count="1"><bk><rc t="2" v="0"/></bk></cellMetadata><valueMetadata/>`)
	assert.Equal(t, saved[metadata], edit(t, saved).enter("A2", "=SUM(B1:B2*3)").save()[metadata])
}

func TestATablesHeadersAndColumnsAgree(t *testing.T) {
	assert.Contains(t, edit(t, salesParts()).enter("B1", "Cost").save()["xl/tables/sheet0.xml"], `<tableColumn id="2" name="Cost"/>`)
	edit(t, salesParts()).enter("B1", "").assertRefused("S!B1: it is a header of the table SALES, and so must be a text")
	edit(t, salesParts()).enter("B1", "qty").assertRefused("has another column")
	edit(t, salesParts()).enter("A1", "Count", "C2", "=[@Qty]").assertRefused(`formulas know its column as "Qty"`)
}

func TestATableCanGrowAndBeAdded(t *testing.T) {
	s := edit(t, salesParts()).enter("D1", "Tax", "A4", "6", "F1", "Key", "F2", "7", "H1", "=SUM(Sales[Qty],Keys[Key])")
	require.NoError(t, s.Book().DefineName("Sales", `=TABLE(S!$A$1:$D$4,{"Qty","Unit price","Total","Tax"},TRUE,FALSE)`))
	require.NoError(t, s.Book().DefineName("Keys", `=TABLE(S!$F$1:$F$2,{"Key"},TRUE,FALSE)`))
	saved := s.save()
	assert.Contains(t, saved["xl/tables/sheet0.xml"], `<autoFilter ref="A1:D4"/>`)
	assert.Contains(t, saved["xl/tables/table1.xml"], `id="5"`)
	again := edit(t, saved)
	assert.Equal(t, s.Book().Names(), again.Book().Names())
	assertShows(t, again.Sheet, map[string]string{"H1": "19"})

	require.NoError(t, s.Book().DefineName("Keys", `=TABLE(S!$D$4:$D$5,{"Key"},TRUE,FALSE)`))
	s.assertRefused("overlaps the table SALES")
}

func TestAnEditLeavesTheRangesOfAFunctionThatWeLack(t *testing.T) {
	s := editRows(t, `<row><c><f>_xlfn.Z.TEST(B1:B9,1)</f></c></row>`)
	assert.Contains(t, s.enter("A1", s.Input("A1")+"*2").savedRows(), ">_xlfn.Z.TEST(B1:B9,1)*2<")
}
