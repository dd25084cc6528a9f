package main

import (
	"io"
	"os"
	"strings"

	"github.com/winnow/winnow/internal/cli/anyscheme"
)

// sealWords leaves out advice that only the library's users can take.
var sealWords = strings.NewReplacer(" (tests may set AllowInsecure)", "", ": with an estimate of your own, set AllowSparseSecret", "")

// readSEALScheme reads SEAL's parameters, and its secret key if one is named.
func (e *env) readSEALScheme(parameters, secretKey string) (anyscheme.Scheme, error) {
	if err := checkStdin(parameters, secretKey); err != nil {
		return nil, err
	}
	scheme, err := withInput(e, parameters, anyscheme.ReadSEALParameters)
	if err == nil && secretKey != "" {
		scheme, err = withInput(e, secretKey, scheme.WithSecretKey)
	}
	if err != nil {
		return nil, rewordedError{err, sealWords}
	}
	return scheme, nil
}

// A sealFile holds saved ciphertexts. There may be more such files than can be
// open at once, so only the copy of a pipe stays open.
type sealFile struct {
	path  string
	spool *os.File
}

func (f sealFile) Blame(err error) error { return inInput(f.path, err) }

func (f sealFile) Use(read func(*io.SectionReader) error) (err error) {
	file := f.spool
	if file == nil {
		if file, err = os.Open(f.path); err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // nothing was written
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	return read(io.NewSectionReader(file, 0, info.Size()))
}

// openSEALVector takes all the slots of the files' ciphertexts if length is 0.
func (e *env) openSEALVector(key anyscheme.PublicKey, paths []string, length int) (vector *anyscheme.Vector, err error) {
	var files []anyscheme.File
	for _, path := range paths {
		file := sealFile{path: path}
		if !isRegular(path) {
			if file.spool, err = e.openSeekable(path); err != nil {
				return nil, err
			}
		}
		files = append(files, file)
	}
	if vector, err = anyscheme.OpenSEALVector(key, files); err != nil || length == 0 {
		return vector, err
	}
	if length > vector.Length || length <= vector.Length-vector.Slots {
		return nil, usagef("--length is %d, and a vector in %s has from %d to %d entries",
			length, count(vector.Ciphertexts(), "ciphertext", "ciphertexts"), vector.Length-vector.Slots+1, vector.Length)
	}
	vector.Length = length
	return vector, nil
}
