// Bench times this library, two JavaScript libraries and a floor on the same
// workloads, and prints the medians as Markdown. Run it from its own directory.
// It needs Node, and installs the libraries with npm.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
	"time"
)

var (
	only   = flag.String("only", "", "measure only the rows whose id matches this `regexp`")
	rounds = flag.Int("rounds", 15, "how many times to time each contestant")
	slice  = flag.Duration("slice", 15*time.Millisecond, "the least time for one timing")
)

// A peer is a command, to which the workload's id is added. See inChild.
type peer struct {
	name    string
	command []string
}

func main() {
	log.SetFlags(0)
	peers := []peer{
		{"alien-signals", []string{"node", "peer.js", "alien-signals"}},
		{"Preact", []string{"node", "peer.js", "@preact/signals-core"}},
	}
	flag.Func("peer", "add a contestant, as `name=command`; see runner.go", func(s string) error {
		name, command, _ := strings.Cut(s, "=")
		if strings.TrimSpace(command) == "" {
			return fmt.Errorf("%q has no command", s)
		}
		peers = append(peers, peer{name, strings.Fields(command)})
		return nil
	})
	flag.Parse()
	wanted, err := regexp.Compile(*only)
	check(err)

	if _, err := os.Stat("node_modules"); err != nil {
		output("npm", "ci", "--no-audit", "--no-fund")
	}
	fmt.Printf("%s %s/%s, %d cores, Node %s\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), output("node", "--version"))

	heading := []string{"Workload", "Floor", "cells"}
	for _, p := range peers {
		heading = append(heading, p.name)
	}
	printHeading(append(heading, "Over alien-signals", "Target")...)
	for _, w := range workloads {
		if wanted.MatchString(w.id) {
			printRow(compare(w, peers)...)
		}
	}
	printHeading("Cost", "Measured", "Target")
	for _, c := range costs {
		if wanted.MatchString(c.id) {
			printRow(c.title, c.measure(), c.target)
		}
	}
	for _, c := range writeCosts {
		if wanted.MatchString(c.id) {
			printRow(c.title, c.measure(), c.target)
		}
	}
}

// compare returns the row of one workload.
func compare(w workload, peers []peer) []string {
	names, runners := []string{"the floor", "cells"}, []runner{inProcess(w.floor), inProcess(w.cells)}
	for _, p := range peers {
		run, stop := inChild(append(p.command, w.id)...)
		defer stop()
		names, runners = append(names, p.name), append(runners, run)
	}
	if err := verify(names, runners); err != nil {
		check(fmt.Errorf("%s: %w", w.id, err))
	}

	var contestants []timed
	for _, run := range runners {
		contestants = append(contestants, func(n int) time.Duration {
			elapsed, _ := run(n)
			return elapsed
		})
	}
	runtime.GC()
	times, row, target := medians(contestants...), []string{w.title}, ""
	for _, ns := range times {
		row = append(row, nanoseconds(ns))
	}
	if w.target > 0 {
		target = fmt.Sprint(w.target)
	}
	return append(row, fmt.Sprintf("%.2g", times[1]/times[2]), target)
}

func nanoseconds(ns float64) string {
	switch { // 999.5 rounds up to four digits
	case ns < 999.5:
		return fmt.Sprintf("%.3g ns", ns)
	case ns < 999.5e3:
		return fmt.Sprintf("%.3g µs", ns/1e3)
	}
	return fmt.Sprintf("%.3g ms", ns/1e6)
}

func printHeading(cells ...string) {
	fmt.Println()
	printRow(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}

func printRow(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func output(name string, args ...string) string {
	command := exec.Command(name, args...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	check(err)
	return strings.TrimSpace(string(out))
}

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}
