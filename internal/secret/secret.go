// Package secret keeps keys and seeds out of logs.
//
// A String or Format method is not enough: package fmt calls none on an
// unexported field, and answers a verb that does not suit a pointer by printing
// what it points to. It never follows a pointer to a pointer.
package secret

// A Box holds a value that fmt, log/slog and encoding/json do not show, wherever
// the Box lies. Its copies share the value.
type Box[T any] struct{ value **T }

// Hide returns a Box of value.
func Hide[T any](value T) Box[T] { return Box[T]{new(&value)} }

// Get returns the value, which in the zero Box is zero.
func (b Box[T]) Get() (value T) {
	if b.value != nil {
		value = **b.value
	}
	return value
}
