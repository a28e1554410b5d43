// Collections compares package collections with @tanstack/db-ivm and cilium/statedb on the
// same checked work, and prints a table in Markdown. Run it from the directory
// above, as "go run ./collections". It needs Node, and installs db-ivm with npm.
package main

import (
	"bufio"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

var (
	only   = flag.String("only", "", "measure only the rows whose id, such as join/1000/batch, matches this `regexp`")
	rounds = flag.Int("rounds", 9, "how many times to time each contestant, unless it is slow")
	slice  = flag.Duration("slice", 50*time.Millisecond, "the least time for one timing")
	serve  = flag.String("serve", "", "be the contestant for this `library`, cells or statedb")
)

// A program is a contestant's command, to which the work's id and the number of entries are added.
// Each has its own process, so that none pays for the garbage of another.
type program struct {
	name    string
	command []string
}

// A measure is a row of the table, for each work and size.
type measure struct {
	id, title string
	request
}

var measures = []measure{
	{"edit", "one edit", request{"edit", 1, 1}},
	{"batch", "1,000 edits", request{"edit", 1, 1000}},
	{"build", "first build", request{"build", 1, 0}},
	{"bytes", "kept for each", request{"keep", 1, 1}},
}

func main() {
	log.SetFlags(0)
	self, err := os.Executable()
	check(err)
	programs := []program{
		{"cells", []string{self, "-serve", "cells"}},
		{"db-ivm", []string{"node", "--expose-gc", "--max-old-space-size=4096", "collections/peer.js"}},
		{"statedb", []string{self, "-serve", "statedb"}},
	}
	flag.Func("peer", "add a contestant, as `name=command`; see serve.go", func(s string) error {
		name, command, _ := strings.Cut(s, "=")
		words := strings.Fields(command)
		if len(words) == 0 {
			return fmt.Errorf("%q is not of the form name=command", s)
		}
		programs = append(programs, program{name, words})
		return nil
	})
	if flag.Parse(); *serve != "" {
		build := libraries[*serve][flag.Arg(0)]
		n, err := strconv.Atoi(flag.Arg(1))
		if build == nil || err != nil {
			log.Fatal("usage: collections -serve LIBRARY WORK ENTRIES")
		}
		check(newServer(build, n).serve(os.Stdin, os.Stdout))
		return
	}
	wanted, err := regexp.Compile(*only)
	check(err)
	if _, err := os.Stat("node_modules/@tanstack/db-ivm"); err != nil {
		install := exec.Command("npm", "ci", "--no-audit", "--no-fund")
		install.Stderr = os.Stderr
		check(install.Run())
	}
	node, err := exec.Command("node", "--version").Output()
	check(err)

	fmt.Printf("%s %s/%s, %d cores, Node %s\n| Work | Entries | Measure |", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), node)
	for _, p := range programs {
		fmt.Printf(" %s |", p.name)
	}
	fmt.Printf(" Lead |\n%s|\n", strings.Repeat("|---", len(programs)+4))
	for _, w := range works {
		for _, n := range []int{1000, 1_000_000} {
			rows := slices.DeleteFunc(slices.Clone(measures), func(m measure) bool {
				return !wanted.MatchString(fmt.Sprintf("%s/%d/%s", w.id, n, m.id))
			})
			if len(rows) > 0 {
				compare(programs, w, n, rows)
			}
		}
	}
}

// compare prints the rows of one work and size. The lead is the best of the others over ours.
func compare(programs []program, w work, n int, rows []measure) {
	var contestants []*contestant
	for _, p := range programs {
		answer, stop := p.start(w, n)
		defer stop()
		c := &contestant{name: p.name, answer: answer, work: w, n: n}
		check(c.verify())
		contestants = append(contestants, c)
	}
	for _, m := range rows {
		figures := m.take(contestants, n)
		fmt.Printf("| %s | %s | %s |", w.title, strings.ReplaceAll(strconv.Itoa(n), "000", ",000"), m.title)
		for _, f := range figures {
			fmt.Printf(" %s |", m.format(f))
		}
		fmt.Printf(" %.2f |\n", slices.Min(figures[1:])/figures[0])
	}
}

// take returns a figure for each contestant. They are timed in turn, so that noise falls on all alike.
func (m measure) take(contestants []*contestant, n int) []float64 {
	const large = 100_000 // enough entries to hide what else the heap does
	figures, trials := make([]float64, len(contestants)), make([]trial, len(contestants))
	if m.verb == "keep" {
		for i, c := range contestants {
			figures[i] = c.each(request{m.verb, max(1, large/n), m.size}) / float64(n)
		}
		return figures
	}
	for i := range trials {
		trials[i].request = m.request
	}
	for range max(*rounds, 1) {
		for i, c := range contestants {
			trials[i].run(c, *slice)
			figures[i] = trials[i].median()
		}
	}
	return figures
}

func (m measure) format(figure float64) string {
	if m.verb == "keep" {
		return fmt.Sprintf("%.0f B", figure)
	}
	units := []string{"ns", "µs", "ms", "s"}
	for figure >= 999.5 && len(units) > 1 {
		figure, units = figure/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", figure, units[0])
}

func (p program) start(w work, n int) (answer func(request) (int64, int), stop func()) {
	child := exec.Command(p.command[0], slices.Concat(p.command[1:], []string{w.id, strconv.Itoa(n)})...)
	child.Stderr = os.Stderr
	in, err := child.StdinPipe()
	check(err)
	out, err := child.StdoutPipe()
	check(err)
	check(child.Start())
	lines := bufio.NewReader(out)
	answer = func(r request) (measured int64, result int) {
		fmt.Fprintln(in, r.verb, r.count, r.size)
		if _, err := fmt.Fscanln(lines, &measured, &result); err != nil {
			check(fmt.Errorf("%s did not answer %v: %w", p.name, r, err))
		}
		return measured, result
	}
	return answer, func() {
		check(in.Close())
		check(child.Wait())
	}
}

func check(err error) {
	if err != nil {
		log.Fatal("collections: ", err)
	}
}
