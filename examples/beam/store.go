package main

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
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
type store struct {
	dir string
	fs  filesystem.Interface // one client, for all accesses
	// sums is what every file read must match, or nil in a folder that has none.
	sums sums
}

const (
	schemeFile = "scheme"
	planFile   = "plan"
	sumsFile   = "SHA256SUMS"
)

func boardFile(position int) string      { return fmt.Sprintf("board/%06d.txt", position) }
func keysFile(recipient string) string   { return "keys/" + recipient }
func digestFile(recipient string) string { return "digests/" + recipient }

func vectorFile(recipient string, position int) string {
	return fmt.Sprintf("vectors/%s/%06d", recipient, position)
}

func openStore(ctx context.Context, dir string) (*store, error) {
	// The client outlives the call that makes it.
	fs, err := filesystem.New(context.WithoutCancel(ctx), dir)
	if err != nil {
		return nil, err
	}
	return &store{dir: dir, fs: fs}, nil
}

// close takes nil, as a runner tears down a worker whose setup failed.
func (s *store) close() error {
	if s == nil {
		return nil
	}
	return s.fs.Close()
}

// path does not use path.Join, which would turn gs:// into gs:/.
func (s *store) path(name string) string { return strings.TrimSuffix(s.dir, "/") + "/" + name }

// read checks an input against the sums, and parses it.
func (s *store) read(ctx context.Context, name string, parse func([]byte) error) error {
	return s.readUnlisted(ctx, name, func(data []byte) error {
		if s.sums != nil {
			if err := s.sums.check(name, data); err != nil {
				return err
			}
		}
		return parse(data)
	})
}

// readUnlisted passes a file's bytes to parse, and names the file in any error.
func (s *store) readUnlisted(ctx context.Context, name string, parse func([]byte) error) error {
	data, err := filesystem.Read(ctx, s.fs, s.path(name))
	if err = cmp.Or(ctx.Err(), err); err == nil {
		err = parse(data)
	}
	if err != nil {
		return fmt.Errorf("reading %s: %w", name, err)
	}
	return nil
}

// write makes a file appear whole or not at all, and leaves no other.
func (s *store) write(ctx context.Context, name string, data []byte) error {
	// A runner may run two attempts at once, so each has its own name.
	folder, _ := path.Split(name)
	temporary := s.path(folder + ".tmp-" + rand.Text())
	// filesystem.Write would leave the file open after a failure.
	file, err := s.fs.OpenWrite(ctx, temporary)
	if err == nil {
		_, err = file.Write(data)
		err = cmp.Or(err, file.Close(), ctx.Err())
	}
	if err == nil {
		err = filesystem.Rename(ctx, s.fs, temporary, s.path(name))
	}
	if err == nil {
		return nil
	}
	if remover, ok := s.fs.(filesystem.Remover); ok {
		_ = remover.Remove(context.WithoutCancel(ctx), temporary) // it may never have appeared
	}
	return fmt.Errorf("writing %s: %w", name, err)
}

// recipients lists those who have given the detector their keys. One whom only the
// sums name is among them, so that lost keys fail the job.
func (s *store) recipients(ctx context.Context) ([]string, error) {
	files, err := s.fs.List(ctx, s.path(keysFile("*")))
	if err != nil {
		return nil, err
	}
	for name := range s.sums {
		if strings.HasPrefix(name, keysFile("")) {
			files = append(files, name)
		}
	}
	var names []string
	for _, file := range files {
		// A bucket's placeholder for the folder is an object whose name ends in a slash.
		if _, name := path.Split(filepath.ToSlash(file)); name != "" && name[0] != '.' {
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return nil, fmt.Errorf("no recipient has keys in %s", s.path(keysFile("")))
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// A job is a store with the scheme and the plan that all its recipients share.
type job struct {
	*store
	scheme *bfv.Scheme
	plan   compress.Plan
}

// openJob shares the client of s. If checked, the folder must have sums.
func openJob(ctx context.Context, s *store, checked bool) (*job, error) {
	j := &job{store: &store{dir: s.dir, fs: s.fs}}
	if checked {
		j.sums = sums{}
		if err := j.readUnlisted(ctx, sumsFile, j.sums.UnmarshalBinary); err != nil {
			return nil, err
		}
	}
	err := j.read(ctx, schemeFile, func(data []byte) (err error) {
		j.scheme, err = bfv.UnmarshalScheme(data, bfv.Options{})
		return err
	})
	if err != nil {
		return nil, err
	}
	return j, j.read(ctx, planFile, j.plan.UnmarshalBinary)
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
		return textfile.Scan(bytes.NewReader(data), textfile.CodePage{}, textfile.Census{}, func(_ int, line []byte) bool {
			if len(line) > 0 {
				messages = append(messages, line)
			}
			return true
		})
	})
	return ciphertext, messages, err
}
