package access

// Contents is what is behind a collections.Source with values of type V.
type Contents[View, V any] struct {
	View  View               // the *collections.View
	Equal *func(a, b V) bool // its equality, to be read with the graph held
}

// ContentsOf returns the [Contents] of a collections.Source, or nil if its type only
// embeds that interface. Package collections fills it in.
var ContentsOf func(source any) any
