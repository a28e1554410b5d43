package main

// A workload is one graph and one way of writing to it. It is written out three
// times, so that no adapter sits in anything timed: in cells.go, floor.go and
// peer.js.
type workload struct {
	id, title string
	target    float64 // our time over that of alien-signals; 0 for none
	cells     build
	floor     build
}

// A build makes the graph. Each action stores what it reads in its own place in
// seen. The argument of write counts the writes, from 1.
type build func() (write func(i int), seen []int)

const size = 1000

var workloads = []workload{
	{"chain", "Chain of 1,000 rules, one action", 0.5, cellsChain, floorChain},
	{"fanout", "One value, 1,000 rules, an action on each", 0.6, cellsFanOut, floorFanOut},
	{"diamond", "One value, 1,000 rules, one sum, one action", 0.5, cellsDiamond, floorDiamond},
	{"cellx", "cellx: 1,000 layers of 4, an action on each, 4 writes", 0.6, cellsCellx, floorCellx},
	{"cutoff", "An unchanged rule before a chain of 1,000", 0.01, cellsCutoff, floorCutoff},
	{"switch", "1,000 rules switch source, an action on each", 0.5, cellsSwitch, floorSwitch},
	{"single", "One Set, one rule, one action", 1, cellsSingle, floorSingle},
	{"strings", "Chain of 1,000 strings", 0, cellsStrings, floorStrings},
	{"structs", "Chain of 1,000 structs", 0, cellsStructs, floorStructs},
	{"random", "Random: 20 layers of 50, a quarter switch source", 0, cellsRandom, floorRandom},
	{"lazychain", "Chain of 1,000 lazy rules, one action", 1, cellsLazyChain, floorChain},
	{"lazyfanout", "One value, 1,000 lazy rules, an action on each", 1, cellsLazyFanOut, floorFanOut},
	{"lazydiamond", "One value, 1,000 lazy rules, one lazy sum, one action", 1, cellsLazyDiamond, floorDiamond},
}

// words are all of one length and start alike, so a comparison must read them.
var words = [...]string{"reactive-0", "reactive-1", "reactive-2", "reactive-3", "reactive-4", "reactive-5", "reactive-6"}

func digit(word string) int { return int(word[9] - '0') }

func nextWord(word string) string { return words[(digit(word)+1)%len(words)] }

type point struct {
	X, Y   int
	Weight float64
}

func (p point) moved() point { return point{p.X + 1, p.Y, p.Weight} }

const layers, width = 20, 50

// A wiring says which cells of the layer below a rule adds: a and b, or, if it
// switches and a is odd, a and c.
type wiring struct {
	a, b, c  int
	switches bool
}

// wirings uses a generator that peer.js can repeat.
func wirings() (all [layers][width]wiring) {
	seed := 1
	next := func(n int) int {
		seed = seed * 75 % 65537
		return seed % n
	}
	for i := range all {
		for j := range all[i] {
			all[i][j] = wiring{next(width), next(width), next(width), next(4) == 0}
		}
	}
	return all
}
