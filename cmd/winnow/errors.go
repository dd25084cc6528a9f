package main

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/winnow/winnow/compress"
)

// A usageError is the fault of the command line, not of a file.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// flagNames turns the fields that the library's errors name into their flags.
var flagNames = strings.NewReplacer(
	"MaxNonZero", "--max-nonzero", "MaxValue", "--max-value", "FailureBits", "--failure-bits",
	"PayloadBytes", "--payload-bytes", "Length", "--length", "LogN", "--log-n",
	"PlaintextModulus", "--plaintext-modulus", "Universe", "--universe", "List", "--list", "Weight", "--weight",
	"NoiseBudget", "--noise-budget", "Selector", "--selector", "Code", "--code", "Private is", "--private is",
)

// A rewordedError is an error of the library in the command line's terms.
type rewordedError struct {
	error
	words *strings.Replacer
}

func (e rewordedError) Error() string { return e.words.Replace(e.error.Error()) }
func (e rewordedError) Unwrap() error { return e.error }

// badFlags is the usage error for the library's refusal of what flags asked for.
func badFlags(err error) error { return usageError{rewordedError{err, flagNames}} }

// A fileError is an error in the named file.
type fileError struct {
	path string
	err  error
}

func (e fileError) Error() string { return e.path + ": " + e.err.Error() }
func (e fileError) Unwrap() error { return e.err }

// inFile names the file of err, unless it is nil, names one already, or is a
// usage error.
func inFile(path string, err error) error {
	if err == nil || errors.As(err, new(fileError)) || errors.As(err, new(usageError)) {
		return err
	}
	if system := new(fs.PathError); errors.As(err, &system) {
		err = system.Err // its own path may be a temporary file's
	}
	return fileError{path, err}
}

// inInput is inFile for a path that may be "-".
func inInput(path string, err error) error {
	if path == standardStream {
		path = "standard input"
	}
	return inFile(path, err)
}

// A selectorError is ErrTooMany from a selector's digest, which cannot tell a value
// above 1 from too many entries.
type selectorError struct{ error }

func (e selectorError) Unwrap() error { return e.error }

// hintFor says what to do about an error in the data.
func hintFor(err error) string {
	switch {
	case errors.As(err, new(selectorError)):
		return "The digest was made with --selector, under which a value above 1 looks the same.\n" +
			"Compress the vector again without --selector, or with a larger --max-nonzero."
	case errors.Is(err, compress.ErrTooMany):
		return "Compress the vector again with a larger --max-nonzero."
	case errors.Is(err, compress.ErrValueRange):
		return "Compress the vector again with a larger --max-value, and without --selector."
	case errors.Is(err, compress.ErrNoise):
		return `The ciphertexts must be under this key, with the noise budget that "winnow plan" shows.`
	case errors.Is(err, compress.ErrIncomplete):
		return `Join it with the other shards by "winnow merge".`
	}
	return ""
}
