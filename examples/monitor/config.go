package main

import (
	"fmt"
	"time"

	"github.com/cells/cells"
)

// A Config holds the settings that can change while the monitor runs.
//
// Reload it with json.Unmarshal, which is one transaction: if the JSON is bad
// or the constraint objects, no setting changes and nothing else notices.
type Config struct {
	cells.Component `json:"-"`
	Limit           *cells.Value[Duration] `json:"limit"`   // the highest mean latency that is healthy
	Timeout         *cells.Value[Duration] `json:"timeout"` // when a probe gives up
}

func newConfig(s cells.Scope) (*Config, error) {
	return cells.Build(s, func(c *Config) {
		c.Limit = cells.NewValue(c, Duration{200 * time.Millisecond})
		c.Timeout = cells.NewValue(c, Duration{time.Second})
		cells.NewConstraint(c, c.check, cells.Named("config"))
	})
}

func (c *Config) check() error {
	limit, timeout := c.Limit.Get().Duration, c.Timeout.Get().Duration
	switch {
	case limit <= 0:
		return fmt.Errorf("limit %v must be above zero", limit)
	case limit >= timeout:
		return fmt.Errorf("limit %v must be below timeout %v", limit, timeout)
	}
	return nil
}

// A Duration is a time.Duration whose JSON is a string such as "250ms".
type Duration struct{ time.Duration }

// MarshalText writes d as time.Duration prints it.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil } //nolint:unparam // as encoding.TextMarshaler has it

// UnmarshalText reads d as time.ParseDuration does.
func (d *Duration) UnmarshalText(text []byte) (err error) {
	d.Duration, err = time.ParseDuration(string(text))
	return err
}
