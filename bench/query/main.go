// Query compares reads of published snapshots with those of cilium/statedb, under a writer,
// and SumBy with plain maps. It checks the answers, and prints tables in Markdown.
package main

import (
	"flag"
	"fmt"
	"log"
	"runtime"
	"slices"
	"time"
)

const entries = 100_000

var (
	rounds = flag.Int("rounds", 5, "how many times to time each contestant")
	spell  = flag.Duration("spell", time.Second, "how long the readers and the writer go on each time")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	fmt.Printf("%s %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())

	fmt.Println("| Read | Measure | cells | statedb | Ratio |\n|---|---|---|---|---|")
	for _, q := range queries {
		results := inTurn(newCellsService, newStatedbService, func(build func([]order) service) (result, error) {
			return load(build, q, entries, *spell)
		})
		row(q.title+" | thousand reads a second", results, func(r result) float64 { return r.reads / 1000 })
		row(q.title+" | 99th percentile, ns", results, func(r result) float64 { return r.p99 })
		row(q.title+" | writes a second", results, func(r result) float64 { return r.writes })
	}

	fmt.Println("\n| Sum by group | cells | Plain maps | Ratio |\n|---|---|---|---|")
	costs := inTurn(newCellsLedger, newPlainLedger, func(build func([]order) ledger) (cost, error) { return keep(build, entries) })
	row("An edit alone, ns", costs, func(c cost) float64 { return c.alone })
	row("An edit among 1,000, ns", costs, func(c cost) float64 { return c.inBulk })
	row("Bytes for each entry", costs, func(c cost) float64 { return c.bytes })
	printMemory()
}

// inTurn measures two contestants again and again, so that noise falls on both alike.
// Only one exists at a time, so neither pays for the other's heap.
func inTurn[C, R any](ours, theirs C, measure func(C) (R, error)) (results [2][]R) {
	for range max(*rounds, 1) {
		for i, contestant := range []C{ours, theirs} {
			r, err := measure(contestant)
			check(err)
			results[i] = append(results[i], r)
		}
	}
	return results
}

// row prints the median of one figure for each contestant, and ours over theirs.
func row[R any](title string, results [2][]R, figure func(R) float64) {
	var medians [2]float64
	for i, rs := range results {
		var figures []float64
		for _, r := range rs {
			figures = append(figures, figure(r))
		}
		slices.Sort(figures)
		medians[i] = figures[len(figures)/2]
	}
	fmt.Printf("| %s | %.0f | %.0f | %.2f |\n", title, medians[0], medians[1], medians[0]/medians[1])
}

func check(err error) {
	if err != nil {
		log.Fatal("query: ", err)
	}
}
