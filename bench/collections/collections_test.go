package main

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

func inThisProcess(name string, w work, n int) *contestant {
	return &contestant{name: name, answer: newServer(libraries[name][w.id], n).answer, work: w, n: n}
}

func TestLibrariesAgreeWithRecomputation(t *testing.T) {
	for name := range libraries {
		for _, w := range works {
			t.Run(name+"/"+w.id, func(t *testing.T) {
				c := inThisProcess(name, w, 100)
				require.NoError(t, c.verify())
				for _, m := range measures {
					_, err := c.ask(request{m.verb, 3, m.size})
					require.NoError(t, err)
				}
			})
		}
	}
}

func TestAContestantThatSkipsEditsIsCaught(t *testing.T) {
	for _, w := range works {
		c := inThisProcess("cells", w, 100)
		honest := c.answer
		c.answer = func(r request) (int64, int) { return honest(request{r.verb, r.count, min(r.size, 1)}) }
		require.ErrorContains(t, c.verify(), "cells has", w.id)
	}
}

// BenchmarkCells has the timed rows for this library alone, to be profiled.
func BenchmarkCells(b *testing.B) {
	for _, w := range works {
		for _, n := range []int{1000, 1_000_000} {
			for _, m := range measures[:3] {
				b.Run(fmt.Sprintf("%s/%d/%s", w.id, n, m.id), func(b *testing.B) {
					s := newServer(cellsLibrary[w.id], n)
					s.answer(request{"build", 1, 0})
					for b.Loop() {
						if m.verb == "build" {
							s.build(s.entries)
						} else {
							s.current.transact(&s.next, m.size)
						}
					}
				})
			}
		}
	}
}
