package stacked

import "errors"

// ErrParams reports an argument that is out of range.
var ErrParams = errors.New("stacked: invalid parameters")
