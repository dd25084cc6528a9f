package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"

	"golang.org/x/term"
)

// standardStream is the file name of standard input or output.
const standardStream = "-"

// An env is a command's streams, and the files that it has open.
type env struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	bar            *progressBar

	// mutex guards what follows, as an interrupt closes the env from outside.
	mutex    sync.Mutex
	cleanups []func()
	closed   bool
}

// whileOpen runs do, which close then cannot cut short.
func (e *env) whileOpen(do func() error) error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.closed {
		return context.Canceled
	}
	return do()
}

// close removes every temporary file, and lets no other appear.
func (e *env) close() {
	e.bar.close()
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.closed = true
	for _, cleanup := range slices.Backward(e.cleanups) {
		cleanup()
	}
}

// closeLater closes, with e, a file that holds nothing back.
func (e *env) closeLater(file *os.File) error {
	return e.whileOpen(func() error {
		e.cleanups = append(e.cleanups, func() { _ = file.Close() })
		return nil
	})
}

// summarize prints a line on standard error.
func (e *env) summarize(format string, args ...any) {
	e.bar.clear()
	fmt.Fprintf(e.stderr, format+"\n", args...)
}

// checkStdin refuses a command line that reads standard input twice.
func checkStdin(paths ...string) error {
	if at := slices.Index(paths, standardStream); at >= 0 && slices.Contains(paths[at+1:], standardStream) {
		return usagef("only one file can be - (standard input)")
	}
	return nil
}

// withInput hands a file to use, and names it in any error that names no other.
func withInput[T any](e *env, path string, use func(io.Reader) (T, error)) (result T, err error) {
	input := e.stdin
	if path != standardStream {
		file, err := os.Open(path)
		if err != nil {
			return result, inFile(path, err)
		}
		defer func() { _ = file.Close() }() // nothing was written
		input = file
	}
	result, err = use(input)
	return result, inInput(path, err)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return path != standardStream && err == nil && info.Mode().IsRegular()
}

// openSeekable opens a file that is read twice. A pipe is copied to a temporary
// file first.
func (e *env) openSeekable(path string) (*os.File, error) {
	if isRegular(path) {
		file, err := os.Open(path)
		if err != nil {
			return nil, inFile(path, err)
		}
		return file, e.closeLater(file)
	}
	return withInput(e, path, func(input io.Reader) (*os.File, error) {
		spool, err := e.createTemporary(os.TempDir(), secretMode)
		if err != nil {
			return nil, inFile(os.TempDir(), err)
		}
		if _, err := io.Copy(namedWriter{spool, spool.Name()}, input); err != nil {
			return nil, err
		}
		_, err = spool.Seek(0, io.SeekStart)
		return spool, err
	})
}

// terminal returns the descriptor of w, if w is a terminal.
func terminal(w io.Writer) (descriptor int, ok bool) {
	file, ok := w.(*os.File)
	if !ok {
		return 0, false
	}
	return int(file.Fd()), term.IsTerminal(int(file.Fd()))
}

// regularFile describes a reader or writer that is a file on disk, and is nil otherwise.
func regularFile(stream any) os.FileInfo {
	if file, ok := stream.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info
		}
	}
	return nil
}

// formatBytes returns a size for people to read.
func formatBytes(size int64) string {
	value, unit := float64(size), ""
	for _, larger := range []string{"kB", "MB", "GB", "TB"} {
		if value >= 999.95 {
			value, unit = value/1000, larger
		}
	}
	if unit == "" {
		return fmt.Sprint(size, " bytes")
	}
	return fmt.Sprintf("%.1f %s", value, unit)
}

// count returns a number with its noun, in the plural where it must be.
func count(number int, one, many string) string {
	if number == 1 {
		return "1 " + one
	}
	return fmt.Sprint(number, " ", many)
}
