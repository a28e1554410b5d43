package formula

import "testing"

func TestEachCallAndEachElementDrawsAnew(t *testing.T) {
	p := &page{seed: 1, names: map[string]string{"R": "RAND()"}}
	p.expect(t, `
		=RAND()=RAND() → FALSE
		=r=r → FALSE
		=LET(x,RAND(),x=x) → TRUE
		=ROWS(UNIQUE(MAP(SEQUENCE(50),LAMBDA(i,RAND())))) → 50
		=ROWS(UNIQUE(RANDBETWEEN(D1:D50+1,1e12))) → 50
		=CONCAT(SORT(UNIQUE(RANDBETWEEN(SEQUENCE(200,,-1.5,0),2.5)))) → -1012
		=ROUND(AVERAGE(MAP(SEQUENCE(2000),LAMBDA(i,RAND()))),1) → 0.5
		=RANDBETWEEN(2,1) → #NUM!`)
	expect(t, "=IFERROR(RAND(),0) → hard #N/A")
}
