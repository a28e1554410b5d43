package access

// Contents is what is behind a collections.Source with values of type V.
type Contents[View, V any] struct {
	View View // the *collections.View
	// Equality returns its test for a change. Call it with the graph held; the test needs no hold.
	Equality func() func(a, b V) bool
}

// ContentsOf returns the [Contents] of a collections.Source, or nil if its type only
// embeds that interface. Package collections fills it in.
var ContentsOf func(source any) any

// FollowMembers reports whether value is a view, map or set of package collections, even
// a nil one. If so, a running rule or action of its graph comes to follow its whole
// contents, at a cost of O(1). Package collections fills it in.
var FollowMembers func(value any) bool
