package engine

// A phase says what kind of code is running, and so what a call from it may do.
type phase uint8

const (
	idle       phase = iota // the engine itself, or nothing
	updating                // the function of an Update or Build, or a lone call
	proposing               // the change of a WhatIf
	batching                // the function of a Batch
	acting                  // an action or a clean-up
	reporting               // a View inside one of those
	viewing                 // any other View, or an equality function
	computing               // a rule, or the look of a WhatIf; a pulse is open
	presetting              // the writes of Scope.Preset; a pulse is open
	frozen                  // an equality function as a write is applied or a batch ends, or the inspector
)

// What a write does.
const (
	refuse = iota // fails with ErrReadOnly
	stage         // waits for the next pulse
	atOnce        // gets its pulses at once
)

// What a read of a stale rule does.
const (
	asIs      = iota // gives the value that it holds
	openPulse        // runs it in a read pulse
	joinPulse        // runs it in the open pulse
)

// phases says what is allowed in each phase.
var phases = [...]struct {
	write, read    uint8
	batch          bool  // a Batch may begin
	final          bool  // nothing undoes a disposal, or a new scope
	update, viewed phase // the phases of a nested Update and View
}{
	idle:       {refuse, openPulse, false, false, viewing, viewing},
	updating:   {stage, openPulse, false, false, updating, viewing},
	proposing:  {stage, openPulse, true, false, updating, viewing},
	batching:   {atOnce, openPulse, true, false, updating, viewing},
	acting:     {stage, openPulse, true, true, updating, reporting},
	reporting:  {refuse, openPulse, false, true, viewing, reporting},
	viewing:    {refuse, openPulse, false, false, viewing, viewing},
	computing:  {refuse, joinPulse, false, false, computing, computing},
	presetting: {stage, joinPulse, false, false, presetting, computing},
	frozen:     {refuse, asIs, false, false, frozen, frozen},
}
