//go:build plain

package shortcut

// On says that the short cuts are taken.
const On = false
