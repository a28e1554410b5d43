//go:build !amd64 || !gc || purego

package site

import "runtime"

// nearestCallers leaves out itself, runtime.Callers and Here.
func nearestCallers(pcs *[5]uintptr) { runtime.Callers(3, pcs[:]) }
