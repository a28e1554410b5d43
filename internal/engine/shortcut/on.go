//go:build !plain

// Package shortcut has the switch for the engine's short cuts. None of them changes a result,
// so a reader can skip all the code that is under it. Build with -tags plain to turn them off.
package shortcut

// On says that the short cuts are taken.
const On = true
