// Package async joins cells to goroutines, channels and time.
//
// Rules and actions hold the graph while they run, so they must not block. This
// package does the waiting elsewhere, and brings each result back as a
// transaction of its own.
//
//   - Out of the graph: [Watch], [Events] and [Wait].
//   - For servers: [Publish], [Stream] and [Reconcile].
//   - Into the graph: [Feed] and [Sensor].
//   - Slow calls: [Load].
//   - Time as cells: [Deadline], [Due], [Ticker], [Debounce], [Throttle] and [Held].
//
// # Lifetimes
//
// All but Wait may be called anywhere: in Build, Update, a rule or an action.
// No goroutine or timer starts until that work has committed, so none starts if
// it is undone. When the scope is disposed, timers stop, contexts are cancelled
// and nothing more is written. A call that takes a context also ends with that,
// and then leaves nothing behind in its scope.
//
// # Failures
//
// Bad input, a disposed scope included, goes to [cells.Graph.Fail]. If that
// returns, the caller gets a cell that never changes, or a stream that has ended.
// A write that a goroutine or timer makes can be rejected like any other. It has
// no caller, so its failure goes to [cells.Graph.Report].
//
// # Testing
//
// Only package time is used, so package testing/synctest
// drives all of this. Create the graph inside the bubble.
package async
