package formula

import "testing"

func TestAddress(t *testing.T) {
	expect(t, `
		=ADDRESS(23.4,34.7,2)&" "&ADDRESS(23,45,3)&" "&ADDRESS(3,5,4) → AH$23 $AS23 E3
		=ADDRESS(23,45,2,0)&" "&ADDRESS(3,7,1,FALSE) → R23C[45] R3C7
		=ADDRESS(-2,0,4,FALSE) → R[-2]C
		=ADDRESS(2,3,,,"Sheet2") → Sheet2!$C$2
		=ADDRESS(2,3,1,FALSE,"[Book1]Sheet1") → [Book1]Sheet1!R2C3
		=ADDRESS(1,1,4,1,"It's here")&ADDRESS(1,1,4,1,"2024")&ADDRESS(1,1,4,1,"Q1") → 'It''s here'!A1'2024'!A1'Q1'!A1
		=INDIRECT(ADDRESS(3,2)) → 30
		=ADDRESS(0,1) → #VALUE!
		=ADDRESS(1,1e300) → #VALUE!
		=ADDRESS(2,3,5) → #VALUE!`)
}

func TestHyperlinkGivesItsLabel(t *testing.T) {
	expect(t, `
		=HYPERLINK("#A1") → #A1
		=HYPERLINK("#A1","top") → top
		=ISNUMBER(HYPERLINK("#A1",B1)) → TRUE
		=HYPERLINK(C1,"top") → #N/A`)
}
