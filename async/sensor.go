package async

import (
	"context"
	"slices"

	"github.com/cells/cells"
	"github.com/cells/cells/internal/site"
)

// Sensor returns a cell that follows an outside source while a rule or action
// reads it. It holds initial until it is first set, and keeps its last value
// between connections. A Peek, or a Get outside the graph, does not connect it.
//
// When the cell gains its first reader, connect is called on a new goroutine. It
// may block until ctx ends, or hand set to the source and return. The context is
// cancelled when the last reader has gone or s is disposed, and that
// connection's set does nothing from then on. A later reader connects again,
// without waiting for the old call to return.
//
// Any goroutine may call set, which waits its turn for the graph. A write that
// fails, or a panic in connect, goes to [cells.Graph.Report].
//
// The options are [cells.Named] and [cells.Equal]. The sensor's own
// [cells.OnReaders] replaces any that is given.
func Sensor[T any](s cells.Scope, initial T, connect func(ctx context.Context, set func(T)), opts ...cells.Option) cells.Cell[T] {
	const name = "async.Sensor"
	role := cells.StandsFor(name, site.Here(connect))
	sensor := cells.Constant(initial)
	create(s, name, func() {
		var (
			g          = s.Graph()
			value      *cells.Value[T]
			connection cells.Scope // the latest, or nil
		)
		open := func() {
			connection = cells.NewComponent(s)
			ctx := contextOf(context.Background(), connection)
			if ctx.Err() != nil {
				return // s has been disposed
			}
			set := func(v T) {
				// A source may call twice from inside one action, where Sets would conflict.
				g.Report(write(ctx, g, func() { value.Modify(func(T) T { return v }) }))
			}
			go guard(value.Name(), func() { connect(ctx, set) }, g.Report)
		}
		onReaders := cells.OnReaders(func(read bool) {
			if read {
				open()
			} else if connection != nil {
				connection.Dispose()
			}
		})
		value = cells.NewValue(s, initial, slices.Concat([]cells.Option{role}, opts, []cells.Option{onReaders})...)
		sensor = &readOnly[T]{Cell: value}
	}, notNil("connect function", connect))
	return sensor
}
