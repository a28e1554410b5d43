package file

import "fmt"

// dataTable returns the formula that fills an area as the attributes of f say, or "" if they make no sense.
func dataTable(a Area, f element) string {
	hasInput := func(n string) bool {
		_, _, err := parseCell(f.attr("r" + n))
		return err == nil && !isTrue(f.attr("del"+n))
	}
	edges, hasTwo := Area{a.Top - 1, a.Left - 1, a.Bottom, a.Right}, isTrue(f.attr("dt2D"))
	switch {
	case edges.Top < 1 || edges.Left < 1 || !hasInput("1") || hasTwo && !hasInput("2"):
		return ""
	case hasTwo:
		return fmt.Sprintf("=DATA.TABLE(%v,%s,%s)", edges, f.attr("r1"), f.attr("r2"))
	case isTrue(f.attr("dtr")):
		return fmt.Sprintf("=DATA.TABLE(%v,%s)", edges, f.attr("r1"))
	}
	return fmt.Sprintf("=DATA.TABLE(%v,,%s)", edges, f.attr("r1"))
}
