package main

import (
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"
)

// A request is a line that a contestant reads. It answers with a line of two
// numbers: what it measured, and the result of the work as it then stands.
//
//	build COUNT 0    builds from the first values, COUNT times; measures nanoseconds
//	edit COUNT SIZE  makes COUNT transactions of SIZE edits in the last build; measures nanoseconds
//	keep COUNT SIZE  builds COUNT times, with one transaction in each; measures the bytes they keep
//
// Each build starts the stream of edits again.
type request struct {
	verb        string
	count, size int
}

// A library has a builder for each work, by its id.
type library map[string]func(entries map[int]int) instance

// An instance is a work that has been built.
type instance struct {
	// transact takes some edits from the stream, and brings the result up to date once.
	transact func(s *stream, edits int)
	result   *int
}

var libraries = map[string]library{"cells": cellsLibrary, "statedb": statedbLibrary}

// A server answers the requests for one work, on a library in Go.
type server struct {
	build       func(map[int]int) instance
	entries     map[int]int
	first, next stream
	current     instance
}

func newServer(build func(map[int]int) instance, n int) *server {
	values, first := firstValues(n)
	s := &server{build: build, entries: make(map[int]int, n), first: first}
	for key, v := range values {
		s.entries[key] = v
	}
	return s
}

func (s *server) serve(requests io.Reader, replies io.Writer) error {
	for {
		var r request
		if _, err := fmt.Fscanln(requests, &r.verb, &r.count, &r.size); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		measured, result := s.answer(r)
		fmt.Fprintln(replies, measured, result)
	}
}

func (s *server) answer(r request) (measured int64, result int) {
	if r.verb == "edit" {
		start := time.Now()
		for range r.count {
			s.current.transact(&s.next, r.size)
		}
		return int64(time.Since(start)), *s.current.result
	}
	var kept []instance
	s.current = instance{}
	before, start := liveBytes(), time.Now()
	for range r.count {
		if s.current, s.next = s.build(s.entries), s.first; r.verb == "keep" {
			s.current.transact(&s.next, r.size)
			kept = append(kept, s.current)
		}
	}
	if measured = int64(time.Since(start)); r.verb == "keep" {
		measured = liveBytes() - before
		runtime.KeepAlive(kept)
	}
	return measured, *s.current.result
}

func liveBytes() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}
