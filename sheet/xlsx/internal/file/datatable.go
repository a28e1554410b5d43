package file

import "fmt"

// dataTable returns the formula that fills an area as the attributes of f say.
func dataTable(a Area, f element) string {
	input := func(n string) string {
		if _, _, err := parseCell(f.attr("r" + n)); err != nil || isTrue(f.attr("del"+n)) {
			return "#REF!"
		}
		return f.attr("r" + n)
	}
	edges := "#REF!"
	if a.Top > 1 && a.Left > 1 {
		edges = Area{a.Top - 1, a.Left - 1, a.Bottom, a.Right}.String()
	}
	switch {
	case isTrue(f.attr("dt2D")):
		return fmt.Sprintf("=DATA.TABLE(%s,%s,%s)", edges, input("1"), input("2"))
	case isTrue(f.attr("dtr")):
		return fmt.Sprintf("=DATA.TABLE(%s,%s)", edges, input("1"))
	}
	return fmt.Sprintf("=DATA.TABLE(%s,,%s)", edges, input("1"))
}
