package main

import (
	"time"

	"github.com/cells/cells"
	"github.com/cells/cells/collections"
)

// window is how many of a service's latest samples its figures cover.
const window = 10

// A Sample is the result of one probe.
type Sample struct {
	Service string
	Seq     int // counts up from zero for each service
	Latency time.Duration
}

// A slot is a place in a service's window. A sample replaces the oldest one
// there, so the map never grows past a window for each service.
type slot struct {
	service string
	index   int
}

// A Monitor turns samples into figures and a status for each service.
type Monitor struct {
	cells.Component `json:"-"`
	Config          *Config
	Services        *collections.View[string, *Service]
	samples         *collections.Map[slot, time.Duration]
	groups          *collections.View[string, *latencies]
}

// newMonitor returns a monitor that calls notify when a service's status changes.
// That happens while the graph is held, so notify must not block.
func newMonitor(s cells.Scope, notify func(svc *Service, was Status)) (*Monitor, error) {
	// An inner Build that fails also fails this one, which reports it.
	return cells.Build(s, func(m *Monitor) {
		m.Config, _ = newConfig(m)
		m.samples = collections.NewMap(m, map[slot]time.Duration{})
		m.groups = collections.GroupBy(m, m.samples, func(at slot, _ time.Duration) string { return at.service })
		m.Services = collections.Components(m, m.groups, func(s cells.Scope, name string, group cells.Cell[*latencies]) *Service {
			svc, _ := newService(s, name, group.Peek(), m.Config.Limit, notify)
			return svc
		})
	})
}

// Record takes a sample, from any goroutine. A service appears with its first one.
func (m *Monitor) Record(s Sample) {
	m.samples.Set(slot{s.Service, s.Seq % window}, s.Latency)
}
