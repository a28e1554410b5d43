//go:build amd64 && gc && !purego

package site

// nearestCallers follows the frame pointers, which is far quicker than runtime.Callers.
//
//go:noescape
func nearestCallers(pcs *[5]uintptr)
