package cellsvet

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// unremarkable has the functions and methods of the library that need no entry in known.
var unremarkable = map[string]string{
	"async": `Backoff Deadline Debounce Feed Format Get Held KeepBackoff LogValue MarshalJSON Name Peek Permanent Resync
		RetryAfter Running String Throttle Ticker UnmarshalJSON While Workers`,
	"cells": `Activate Constant Error Fail Format Graph HasSources InTransaction Is Lazy LogValue MarshalJSON MaxDepth MaxPulses
		Name Named New NewComponent NewInbox NewReceiver NewValue OnCycle Optional PartOf Refresh Report Same StallAfter
		StandsFor Stats String Tracking UnmarshalJSON Unwrap`,
	"collections": `Count Format Group Has Keys Len MarshalJSON MarshalText Merge Name NewList NewMap NewSet Rank Snapshot String Sum
		UnmarshalJSON UnmarshalText`,
	"inspect": `Around Costliest DOT Handler Keep LocalOnly Log Mermaid Record Stop String Transactions Why`,
	"sheet": `Addr All At Average Between Block Book Bool Count Err Error Filled Float Format Get Input Kind Loop MarshalJSON Max
		Min Name Names New NewBook Number Options ParseNumber RowCol Sheet Sheets Shown Size String Sum Text UnmarshalJSON
		Unsupported`,
	"store": `AddMember Close Component Err Exclusive Has Head Leading Load ReadList ReadMap ReadValue Remove Rename RenameMember
		Reserve Write WriteList WriteMap WriteValue`,
	"undo": `CanRedo CanUndo Limit LocalOnly Modified`,
}

func TestEveryFunctionOfTheLibraryIsKnownOrUnremarkable(t *testing.T) {
	api, err := os.ReadFile("../docs/api.txt")
	require.NoError(t, err)
	function := regexp.MustCompile(`(?m)^(\w+): (?:func |method \(\*?(\w+)\) )(\w+)(.*)$`)

	checked := 0
	for _, match := range function.FindAllStringSubmatch(string(api), -1) {
		line, pkg, recv, name, signature := match[0], match[1], match[2], match[3], match[4]
		if pkg == "topo" || pkg == "storetest" { // they know nothing of graphs
			continue
		}
		names := known[cells+"/"+pkg]
		if pkg == "cells" {
			names = known[cells]
		}
		s, ok := names[recv+"."+name]
		if !ok {
			s, ok = names[name]
		}
		switch {
		case strings.Contains(signature, "func(") && name != "Reserve": // which returns its function
			assert.NotEmpty(t, s.Runs, "say in library.go how this runs its function:\n%s", line)
		case !ok && !slices.Contains(strings.Fields(unremarkable[pkg]), name):
			t.Errorf("if this writes, lends what a cell holds or is refused somewhere, add it to library.go, and else to unremarkable:\n%s", line)
		}
		checked++
	}
	assert.Greater(t, checked, 400)
}
