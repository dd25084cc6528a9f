// Package testvectors holds frozen cases for each of Winnow's formats and
// derivations, and checks an implementation against them. It imports only the
// standard library, so another implementation can run them in its own tests.
//
// A case is an operation, its input in JSON, and its output or error. README.md
// in this folder lists the operations, and docs/format.md specifies them.
package testvectors

import (
	"bytes"
	"embed"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"reflect"
	"regexp"
)

//go:embed v*
var files embed.FS

// A Case is one test vector. Its bytes are all in hex, even those that the files
// keep apart as blobs.
type Case struct {
	// File and Name identify the case.
	File string `json:"-"`
	Name string `json:"name"`
	// Op is the operation, such as "prf.derive".
	Op string `json:"op"`
	// Input is an object of the operation's arguments.
	Input json.RawMessage `json:"input"`
	// Output is an object of its results, or nil for an invalid case.
	Output json.RawMessage `json:"output"`
	// Error is what an invalid case must give.
	Error Refusal `json:"error"`
}

// A Refusal is an error by its name in docs/format.md, such as "corrupt".
type Refusal string

// Error returns the name.
func (r Refusal) Error() string { return string(r) }

// An Implementation is the code under test.
type Implementation interface {
	// Run returns an operation's output. Its error wraps a [Refusal] for invalid
	// input, or [errors.ErrUnsupported] for a case that it does not implement.
	Run(op string, input json.RawMessage) (json.RawMessage, error)
}

// Cases returns a fresh copy of every case of version 1, by file.
func Cases() ([]Case, error) { return CasesOf(1) }

// CasesOf is Cases for what a version of the formats adds to those before it. The
// versions are 1 and 3.
func CasesOf(version int) ([]Case, error) {
	paths, err := fs.Glob(files, fmt.Sprintf("v%d/*.json", version))
	if err != nil || len(paths) == 0 {
		return nil, fmt.Errorf("testvectors: there is no version %d", version)
	}
	var all []Case
	for _, path := range paths {
		cases, err := readCases(path)
		if err != nil {
			return nil, fmt.Errorf("testvectors: %s: %w", path, err)
		}
		all = append(all, cases...)
	}
	return all, nil
}

var blobReference = regexp.MustCompile(`"@[^"]+"`)

func readCases(path string) ([]Case, error) {
	data, err := files.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var file struct{ Cases []Case }
	if err := json.Unmarshal(data, &file); err != nil {
		return nil, err
	}
	version, _, _ := bytes.Cut([]byte(path), []byte("/"))
	inline := func(reference []byte) []byte {
		blob, missing := files.ReadFile(fmt.Sprintf("%s/blobs/%s", version, reference[2:len(reference)-1]))
		err = errors.Join(err, missing)
		return append(hex.AppendEncode([]byte{'"'}, blob), '"')
	}
	for i := range file.Cases {
		c := &file.Cases[i]
		c.File, c.Input, c.Output = path, blobReference.ReplaceAllFunc(c.Input, inline), blobReference.ReplaceAllFunc(c.Output, inline)
	}
	return file.Cases, err
}

// Check runs the case, and says how the result differs from the right one. If
// the implementation lacks the case, the error wraps [errors.ErrUnsupported].
func (c Case) Check(implementation Implementation) error {
	if implementation == nil {
		return errors.New("testvectors: no implementation")
	}
	output, err := implementation.Run(c.Op, bytes.Clone(c.Input))
	switch {
	case c.Error != "" && err == nil:
		err = fmt.Errorf("it succeeded, and must give the error %q", string(c.Error))
	case c.Error != "" && errors.Is(err, c.Error):
		return nil
	case c.Error != "":
		err = fmt.Errorf("it must give the error %q, and gave: %w", string(c.Error), err)
	case err == nil:
		err = compare(output, c.Output)
	}
	if err != nil {
		return fmt.Errorf("%s: %s: %w", c.File, c.Name, err)
	}
	return nil
}

// Check runs every case of version 1. It returns how many passed, how many the implementation
// lacks, and all failures, joined.
func Check(implementation Implementation) (passed, skipped int, err error) {
	cases, err := Cases()
	failures := []error{err}
	for _, c := range cases {
		switch err := c.Check(implementation); {
		case err == nil:
			passed++
		case errors.Is(err, errors.ErrUnsupported):
			skipped++
		default:
			failures = append(failures, err)
		}
	}
	return passed, skipped, errors.Join(failures...)
}

// compare ignores spacing and the order of keys, and reads numbers exactly.
func compare(got, want json.RawMessage) error {
	var values [2]any
	for i, data := range []json.RawMessage{got, want} {
		if !json.Valid(data) {
			return fmt.Errorf("the output %.200q is not JSON", data)
		}
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		if err := decoder.Decode(&values[i]); err != nil {
			return err
		}
	}
	if !reflect.DeepEqual(values[0], values[1]) {
		return fmt.Errorf("the output is %.400s, and must be %.400s", got, want)
	}
	return nil
}
