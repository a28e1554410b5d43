package cellstest

import "os"

// Size returns how many seeds or how large an input a test takes: long if the
// environment has CELLS_LONG=1, as it does in CI, and otherwise quick.
//
// Call it inside the test. Before that, go test does not see that the variable
// was read, and would give the cached result of a quick run for a long one.
func Size(quick, long int) int {
	if os.Getenv("CELLS_LONG") == "1" {
		return long
	}
	return quick
}
