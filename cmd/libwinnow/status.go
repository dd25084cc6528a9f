package main

// #include "exports.h"
import "C"

import (
	"errors"
	"fmt"
	"strings"
	"unsafe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/rns"
)

// The first that matches is an error's status.
var statuses = []struct {
	cause  error
	status C.winnow_status
}{
	{nil, C.WINNOW_OK},
	{errHandle, C.WINNOW_ERR_HANDLE},
	{rns.ErrInsecure, C.WINNOW_ERR_INSECURE},
	{compress.ErrNoise, C.WINNOW_ERR_NOISE},
	{compress.ErrCiphertext, C.WINNOW_ERR_CIPHERTEXT},
	{compress.ErrWrongKey, C.WINNOW_ERR_WRONG_KEY},
	{compress.ErrMissingKey, C.WINNOW_ERR_MISSING_KEY},
	{compress.ErrValueRange, C.WINNOW_ERR_VALUE_RANGE},
	{compress.ErrTooMany, C.WINNOW_ERR_TOO_MANY},
	{compress.ErrIncomplete, C.WINNOW_ERR_INCOMPLETE},
	{compress.ErrOverlap, C.WINNOW_ERR_OVERLAP},
	{compress.ErrVersion, C.WINNOW_ERR_VERSION},
	{compress.ErrCorrupt, C.WINNOW_ERR_CORRUPT},
	{compress.ErrMismatch, C.WINNOW_ERR_MISMATCH},
	{compress.ErrParams, C.WINNOW_ERR_PARAMS},
}

func badArgument(format string, args ...any) error {
	return fmt.Errorf("%w: %s", compress.ErrParams, fmt.Sprintf(format, args...))
}

// call runs the body of an exported function, and reports its error or its panic.
func call(report *C.winnow_error, body func() error) C.winnow_status {
	err := recovering(body)
	if report != nil {
		var text string
		if err != nil {
			text = err.Error()
		}
		message := unsafe.Slice((*byte)(unsafe.Pointer(&report.message)), len(report.message))
		message[copy(message, strings.ToValidUTF8(text[:min(len(text), len(message)-1)], ""))] = 0
	}
	for _, s := range statuses {
		if errors.Is(err, s.cause) {
			return s.status
		}
	}
	return C.WINNOW_ERR_INTERNAL
}

func recovering(body func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("a fault in Winnow: %v", cause)
		}
	}()
	return body()
}

// produce is call for a function with a result, which is zero after an error. It is
// written last, since C may pass the old one as an argument.
func produce[T any](result *T, report *C.winnow_error, body func() (T, error)) C.winnow_status {
	return call(report, func() (err error) {
		if result == nil {
			return badArgument("the place for the result is NULL")
		}
		var made T
		defer func() { *result = made }()
		value, err := body()
		if err == nil {
			made = value
		}
		return err
	})
}
