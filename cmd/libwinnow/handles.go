package main

// #include "exports.h"
import "C"

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
)

var errHandle = errors.New("bad handle")

// Handles are never used again, so a closed one stays an error. Package
// runtime/cgo's would panic on it.
var (
	objects    sync.Map
	lastHandle atomic.Uint64
)

// hold returns a new handle for a constructor's result.
func hold[T any](object *T, err error) (C.winnow_handle, error) {
	if err != nil {
		return 0, err
	}
	handle := C.winnow_handle(lastHandle.Add(1))
	objects.Store(handle, object)
	return handle, nil
}

func held[T any](handle C.winnow_handle, kind string) (*T, error) {
	found, _ := objects.Load(handle)
	if object, ok := found.(*T); ok {
		return object, nil
	}
	return nil, fmt.Errorf("%w: %d is no open %s", errHandle, handle, kind)
}

//export winnow_close
func winnow_close(handle C.winnow_handle, report *C.winnow_error) C.winnow_status {
	return call(report, func() error {
		if _, open := objects.LoadAndDelete(handle); !open && handle != 0 {
			return fmt.Errorf("%w: %d is not open", errHandle, handle)
		}
		return nil
	})
}
