package formula

import (
	"iter"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestStatistics(t *testing.T) {
	expect(t, `
		=MEDIAN(A:A) → 2
		=MEDIAN(A:B) → 6.5
		=MEDIAN("4",TRUE) → 2.5
		=MEDIAN(D:D) → #NUM!
		=MEDIAN(A:C) → #N/A
		=SMALL(A:B,2.9) → 2
		=LARGE(A:B,1.1) → 20
		=SUM(LARGE(A:B,{1,2})) → 50
		=LARGE(A:B,7) → #NUM!
		=SMALL(A:B,0) → #NUM!
		=PERCENTILE({1,3,2,4},0.3) → 1.9
		=PERCENTILE.INC(B:B,1) → 30
		=PERCENTILE(B:B,1.1) → #NUM!
		=PERCENTILE(D:D,0) → #NUM!
		=QUARTILE(B:B,1.9) → 15
		=STDEV(B:B)&" "&VAR.S(B:B) → 10 100
		=STDEV.P(2,4,4,4,5,5,7,9)&" "&VARP(1,2) → 2 0.25
		=STDEV(0.1,0.1,0.1) → 0
		=VAR(1e9+1,1e9+2,1e9+3) → 1
		=STDEV(1) → #DIV/0!
		=VARP(D:D) → #DIV/0!`)
	pageOf("7", "3.5", "3.5", "text", "1").expect(t, `
		=RANK(3.5,A:A)&RANK(1,A:A) → 24
		=RANK.EQ(7,A:A,1) → 4
		=RANK(2,A:A) → #N/A
		=RANK(1,{1,2}) → #VALUE!`)
	pageOf("1", "1,500").expect(t, `
		=MEDIAN(A:A) → hard #VALUE!
		=SUBTOTAL(9,A:A) → hard #VALUE!
		=SUBTOTAL(3,A:A) → 2
		=N(A2) → hard #VALUE!`)
}

func (p subtotalInRow3) All(a Area) iter.Seq[Entry] { return p.Filled(a) }

func TestSubtotal(t *testing.T) {
	expect(t, `
		=TEXTJOIN(" ",,SUBTOTAL({1,2,3,4,5,6,7,9,10},A:A)) → 2 3 6 3 1 6 1 6 1
		=SUBTOTAL(108,B1:B2)&" "&SUBTOTAL(111,B1:B2) → 5 25
		=SUBTOTAL(109,A:A,B1) → 16
		=SUBTOTAL(9,A:C) → #N/A
		=SUBTOTAL(7,A:C) → #N/A
		=SUBTOTAL(2,A:C) → 6
		=SUBTOTAL(12,A:A) → #VALUE!
		=SUBTOTAL(9,{1,2}) → #VALUE!
		=SUBTOTAL(9,#REF!) → #REF!`)

	_, f, err := Parse("=SUBTOTAL(9,B:B)+1")
	require.NoError(t, err)
	assert.Equal(t, Value{Kind: Number, Number: 31, Marks: Subtotal}, f.Eval(subtotalInRow3{newPage()}).Value)
}

type subtotalInRow3 struct{ *page }

func (p subtotalInRow3) Filled(a Area) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		for entry := range p.page.Filled(a) {
			if entry.Row == 3 {
				entry.Marks |= Subtotal
			}
			if !yield(entry) {
				return
			}
		}
	}
}

// The first numbers are from Microsoft's examples.
func TestDeviationsAndMeans(t *testing.T) {
	expect(t, `
		=DEVSQ(4,5,8,7,11,4,3) → 48
		=ROUND(AVEDEV(4,5,6,7,5,4,3),6) → 1.020408
		=ROUND(GEOMEAN(4,5,8,7,11,4,3),6) → 5.476987
		=SUMSQ(3,"4")&" "&SUMSQ(A:A) → 25 14
		=GEOMEAN(1,0) → #NUM!
		=AVEDEV(D:D) → #NUM!
		=DEVSQ(D:D) → #NUM!`)
}
