package main

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/internal/cli/textfile"
)

// A store is the folder, on any of Beam's file systems, that holds the job's
// input and output. Nothing in it is secret.
type store string

const (
	schemeFile = "scheme"
	planFile   = "plan"
)

func boardFile(position int) string      { return fmt.Sprintf("board/%06d.txt", position) }
func keysFile(recipient string) string   { return "keys/" + recipient }
func digestFile(recipient string) string { return "digests/" + recipient }

func vectorFile(recipient string, position int) string {
	return fmt.Sprintf("vectors/%s/%06d", recipient, position)
}

// path does not use path.Join, which would turn gs:// into gs:/.
func (s store) path(name string) string { return strings.TrimSuffix(string(s), "/") + "/" + name }

func (s store) with(ctx context.Context, use func(filesystem.Interface) error) error {
	fs, err := filesystem.New(ctx, string(s))
	if err != nil {
		return err
	}
	return errors.Join(use(fs), fs.Close())
}

// read passes a file's bytes to parse, and names the file in any error.
func (s store) read(ctx context.Context, name string, parse func([]byte) error) error {
	return s.with(ctx, func(fs filesystem.Interface) error {
		data, err := filesystem.Read(ctx, fs, s.path(name))
		if err == nil {
			err = parse(data)
		}
		if err != nil {
			return fmt.Errorf("reading %s: %w", name, err)
		}
		return nil
	})
}

// write makes a file appear whole or not at all.
func (s store) write(ctx context.Context, name string, data []byte) error {
	return s.with(ctx, func(fs filesystem.Interface) error {
		// A runner may run two attempts at once, so each has its own name.
		folder, _ := path.Split(name)
		temporary := s.path(folder + ".tmp-" + rand.Text())
		if err := filesystem.Write(ctx, fs, temporary, data); err != nil {
			return err
		}
		return filesystem.Rename(ctx, fs, temporary, s.path(name))
	})
}

func (s store) marshal(ctx context.Context, name string, value encoding.BinaryMarshaler) error {
	data, err := value.MarshalBinary()
	if err != nil {
		return err
	}
	return s.write(ctx, name, data)
}

// recipients lists those who have given the detector their keys.
func (s store) recipients(ctx context.Context) (names []string, err error) {
	err = s.with(ctx, func(fs filesystem.Interface) (err error) {
		names, err = fs.List(ctx, s.path(keysFile("*")))
		return err
	})
	if err != nil {
		return nil, err
	}
	for i, name := range names {
		names[i] = path.Base(filepath.ToSlash(name))
	}
	names = slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(name, ".") })
	if len(names) == 0 {
		return nil, fmt.Errorf("no recipient has keys in %s", s.path(keysFile("")))
	}
	slices.Sort(names)
	return names, nil
}

// A job is a store with the scheme and the plan that all its recipients share.
type job struct {
	store
	scheme *bfv.Scheme
	plan   compress.Plan
}

func openJob(ctx context.Context, s store) (*job, error) {
	j := &job{store: s}
	err := s.read(ctx, schemeFile, func(data []byte) (err error) {
		j.scheme, err = bfv.UnmarshalScheme(data, bfv.Options{})
		return err
	})
	if err != nil {
		return nil, err
	}
	return j, s.read(ctx, planFile, j.plan.UnmarshalBinary)
}

func (j *job) server(ctx context.Context, recipient string) (server *bfv.Server, err error) {
	err = j.read(ctx, keysFile(recipient), func(data []byte) (err error) {
		var keys bfv.EvaluationKeys
		if err = keys.UnmarshalBinary(data); err == nil {
			server, err = bfv.NewServer(j.scheme, &keys)
		}
		return err
	})
	return server, err
}

// block returns one ciphertext of a recipient's vector, and the messages of its slots.
func (j *job) block(ctx context.Context, recipient string, position int) (ciphertext *rlwe.Ciphertext, messages [][]byte, err error) {
	err = j.read(ctx, vectorFile(recipient, position), func(data []byte) (err error) {
		ciphertext, err = j.scheme.UnmarshalCiphertext(data)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	err = j.read(ctx, boardFile(position), func(data []byte) error {
		for lines := textfile.NewReader(bytes.NewReader(data)); ; {
			line, err := lines.Next()
			if errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
			if len(line) > 0 {
				messages = append(messages, line)
			}
		}
	})
	return ciphertext, messages, err
}
