package main

import (
	"bufio"
	"context"
	"crypto/rand"
	"encoding"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"

	"github.com/winnow/winnow/internal/cli/container"
)

const (
	secretMode fs.FileMode = 0o600
	plainMode  fs.FileMode = 0o666 // less the umask
)

// A namedWriter names its file in its errors.
type namedWriter struct {
	writer io.Writer
	name   string
}

func (w namedWriter) Write(p []byte) (int, error) {
	n, err := w.writer.Write(p)
	return n, inFile(w.name, err)
}

// results is standard output.
func (e *env) results() io.Writer { return namedWriter{e.stdout, "standard output"} }

// An output is a file that appears whole, at commit, or not at all. Standard
// output, a pipe or a device is written as it comes.
type output struct {
	env    *env
	name   string
	writer io.Writer
	size   int64

	temporary *os.File // nil for a stream
	target    string
}

// createTemporary makes a file in dir that is removed when e closes.
func (e *env) createTemporary(dir string, mode fs.FileMode) (file *os.File, err error) {
	err = e.whileOpen(func() error {
		path := filepath.Join(dir, ".winnow-"+rand.Text()+".tmp")
		if file, err = os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL, mode); err != nil {
			return err
		}
		// A write to a closed pipe would end the process before any cleanup.
		brokenPipe := make(chan os.Signal, 1)
		signal.Notify(brokenPipe, syscall.SIGPIPE)
		e.cleanups = append(e.cleanups, func() { signal.Stop(brokenPipe) })
		// Both fail, harmlessly, once the file has its final name.
		e.cleanups = append(e.cleanups, func() { _, _ = file.Close(), os.Remove(path) })
		return nil
	})
	return file, err
}

// create starts a binary output. It will replace neither a key nor one of the
// inputs.
func (e *env) create(path string, inputs ...string) (*output, error) {
	if path == standardStream {
		if _, ok := terminal(e.stdout); ok {
			return nil, usagef("the output is binary: redirect standard output, or give --out a file")
		}
		if err := e.refuseInput(regularFile(e.stdout), inputs); err != nil {
			return nil, err
		}
		return &output{name: "standard output", writer: e.stdout}, nil
	}
	existing, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return e.createFile(path, path, plainMode)
	case err != nil:
		return nil, inFile(path, err)
	case !existing.Mode().IsRegular():
		return e.openDevice(path)
	}
	if err := e.refuseInput(existing, inputs); err != nil {
		return nil, err
	}
	if err := e.refuseKey(path); err != nil {
		return nil, err
	}
	if os.SameFile(existing, regularFile(e.stdout)) { // as through /dev/stdout
		return e.create(standardStream)
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	return e.createFile(path, target, existing.Mode().Perm())
}

// refuseInput refuses an output that is one of the inputs, under any name.
func (e *env) refuseInput(output os.FileInfo, inputs []string) error {
	for _, input := range inputs {
		if input == standardStream {
			if os.SameFile(regularFile(e.stdin), output) {
				return usagef("--out would replace the input, which is the file on standard input")
			}
		} else if info, err := os.Stat(input); err == nil && os.SameFile(info, output) {
			return usagef("--out would replace the input %s", input)
		}
	}
	return nil
}

// sealMagic starts all that SEAL saves, keys included.
const sealMagic = "\x5e\xa1\x10"

// refuseKey also refuses a file that it cannot open, which may be one.
func (e *env) refuseKey(path string) error {
	_, err := withInput(e, path, func(file io.Reader) (none struct{}, err error) {
		start := bufio.NewReader(file)
		if magic, _ := start.Peek(len(sealMagic)); string(magic) == sealMagic {
			err = errors.New("SEAL saved it, so it may be a key, and those are never overwritten: choose another --out")
		} else if kind := container.KeyKind(start); kind != "" {
			err = fmt.Errorf("it is a %s, and those are never overwritten: choose another --out", kind)
		}
		return none, err
	})
	return err
}

func (e *env) openDevice(path string) (*output, error) {
	device, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return nil, inFile(path, err)
	}
	return &output{name: path, writer: device}, e.closeLater(device)
}

func (e *env) createFile(name, target string, mode fs.FileMode) (*output, error) {
	file, err := e.createTemporary(filepath.Dir(target), mode)
	if err != nil {
		return nil, inFile(name, err)
	}
	return &output{env: e, name: name, writer: file, temporary: file, target: target}, nil
}

func (o *output) Write(p []byte) (int, error) {
	n, err := o.writer.Write(p)
	o.size += int64(n)
	return n, inFile(o.name, err)
}

// flush puts the temporary file on the disk.
func (o *output) flush() error {
	if err := o.temporary.Sync(); err != nil {
		return inFile(o.name, err)
	}
	return inFile(o.name, o.temporary.Close())
}

// commit gives the file its name, unless ctx has ended.
func (o *output) commit(ctx context.Context) error {
	if o.temporary == nil {
		return nil
	}
	if err := o.flush(); err != nil {
		return err
	}
	return o.env.whileOpen(func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		return inFile(o.name, os.Rename(o.temporary.Name(), o.target))
	})
}

// save writes object as the whole of the output.
func (o *output) save(ctx context.Context, object encoding.BinaryMarshaler) error {
	data, err := object.MarshalBinary()
	if err != nil {
		return err
	}
	if _, err := o.Write(data); err != nil {
		return err
	}
	return o.commit(ctx)
}

// claim gives a flushed file its name, unless another file has it.
func (o *output) claim() error {
	err := os.Link(o.temporary.Name(), o.target)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		// This file system has no hard links, so reserve the name first.
		var reserved *os.File
		if reserved, err = os.OpenFile(o.target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, secretMode); err == nil {
			if err = errors.Join(reserved.Close(), os.Rename(o.temporary.Name(), o.target)); err != nil {
				_ = os.Remove(o.target) // it is ours, and empty
			}
		}
	}
	if errors.Is(err, fs.ErrExist) {
		err = errKeyExists
	}
	return inFile(o.name, err)
}
