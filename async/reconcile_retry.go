package async

import (
	"errors"
	"math/rand/v2"
	"time"
)

// Permanent marks err so that [Reconcile] does not try the key again until it changes,
// not even for [Resync]. The key stays pending, with an error that matches err.
// The result may be wrapped. Permanent(nil) is nil.
func Permanent(err error) error {
	if err == nil {
		return nil
	}
	return &retryError{err: err, permanent: true}
}

// RetryAfter marks err so that [Reconcile] tries the key again after d, in place of the
// [Backoff]. If d is not positive, the back-off applies. The key's status has an error that
// matches err. The result may be wrapped. RetryAfter(d, nil) is nil.
func RetryAfter(d time.Duration, err error) error {
	if err == nil {
		return nil
	}
	return &retryError{err: err, wait: d}
}

// KeepBackoff has a failing key of [Reconcile] wait out its back-off, or its [RetryAfter], even
// if it changes or is deleted. Only a call that succeeds starts the back-off afresh.
func KeepBackoff() ReconcileOption {
	return ReconcileOption{func(p *pace) { p.keepBackoff = true }}
}

// A retryError is an error that says when to try again.
type retryError struct {
	err       error
	permanent bool
	wait      time.Duration
}

func (e *retryError) Error() string { return e.err.Error() }
func (e *retryError) Unwrap() error { return e.err }

func isPermanent(err error) bool {
	var marked *retryError
	return errors.As(err, &marked) && marked.permanent
}

// waitAfter returns how long to wait after err, when the back-off has come to backoff.
func waitAfter(err error, backoff time.Duration) time.Duration {
	var marked *retryError
	if errors.As(err, &marked) && marked.wait > 0 {
		return marked.wait
	}
	return backoff - rand.N(backoff/2+1)
}
