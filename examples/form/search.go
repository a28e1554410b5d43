package main

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/async"
)

// typingPause is how long the query must stand still before it is looked up.
const typingPause = 250 * time.Millisecond

// Results holds the last products found, and says whether newer ones are on their way.
type Results = async.Result[[]Product]

// A Search looks up its query, off the graph, whenever the typing pauses.
type Search struct {
	cells.Component `json:"-"`
	Query           *cells.Value[string]
	Results         *cells.Rule[Results]
	Cursor          *cells.WritableRule[int] // an index in the results
}

// newSearch is for use in a Build, which reports any failure of this one.
func newSearch(parent cells.Scope, find Finder) *Search {
	search, _ := cells.Build(parent, func(s *Search) {
		s.Query = cells.NewValue(s, "")
		settled := async.Debounce(s, s.Query, typingPause)
		found := async.Load(s, settled.Get, find) // a new query cancels the call before

		s.Results = cells.NewRule(s, func() Results {
			r := found.Get()
			// The results are out of date from the first key, before any call starts.
			r.Pending = r.Pending || s.Query.Get() != settled.Get()
			return r
		})
		s.Cursor = cells.NewWritableRule(s, 0, func(int) int {
			s.Results.Get() // new results put the cursor back at the top
			return 0
		})
	})
	return search
}

// Move moves the cursor, and stops at either end of the results.
func (s *Search) Move(by int) {
	s.Cursor.Modify(func(at int) int { return max(0, min(at+by, len(s.Results.Get().Value)-1)) })
}

// Selected returns the product at the cursor. There is none while the results
// are out of date, so a quick enter cannot choose from an earlier query.
func (s *Search) Selected() (p Product, ok bool) {
	// A lookup can end at any moment, so read the results and the cursor together.
	s.Graph().View(func() {
		if r := s.Results.Get(); !r.Pending && r.Err == nil && len(r.Value) > 0 {
			p, ok = r.Value[s.Cursor.Get()], true
		}
	})
	return p, ok
}
