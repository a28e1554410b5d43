//go:build !linux

package pgtest

import (
	"os"
	"os/exec"
)

var quit = os.Kill

func confine(*exec.Cmd) error { return nil }
