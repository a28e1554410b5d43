package async

import "encoding/json"

// A Result is the state of a [Loader].
type Result[T any] struct {
	// Value is from the last load that succeeded or the last Set, or else is zero. It
	// belongs to the current key only if Pending is false and Err is nil.
	Value T
	// Err is why the latest load failed. It is nil while Pending is true.
	Err error
	// Pending reports that the latest load has not finished.
	Pending bool
}

// MarshalJSON returns an object with the fields of r. Err is given as its
// message, and is left out if it is nil.
func (r Result[T]) MarshalJSON() ([]byte, error) {
	plain := struct {
		Value   T
		Err     *string `json:",omitempty"`
		Pending bool
	}{Value: r.Value, Pending: r.Pending}
	if r.Err != nil {
		message := r.Err.Error()
		plain.Err = &message
	}
	return json.Marshal(&plain)
}
