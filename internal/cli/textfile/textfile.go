// Package textfile reads lines of text as people save them: with or without a
// byte-order mark, in UTF-8, UTF-16, UTF-32 or a code page, and with any line ending.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
)

// MaxLine is the longest line, in bytes after decoding.
const MaxLine = 1 << 26

var (
	// ErrEncoding reports UTF-16 or UTF-32 that is malformed or has no byte-order
	// mark, or a byte that a code page lacks.
	ErrEncoding = errors.New("unreadable text encoding")
	// ErrTooLong reports a line of more than MaxLine bytes.
	ErrTooLong = errors.New("line too long")
)

// A Reader splits text into lines. It is not safe for concurrent use.
type Reader struct {
	source            io.Reader
	text              *bufio.Reader // source as UTF-8 or plain bytes; nil before the first line
	line              int
	endsInCR, afterCR bool
	err               error
}

// NewReader returns a Reader of r. UTF-16 and UTF-32 with a byte-order mark are
// turned into UTF-8, and without one they are refused. In any other text the
// bytes pass unchanged, less a UTF-8 mark at the start.
func NewReader(r io.Reader) *Reader { return &Reader{source: r} }

// Next returns the next line, which the caller may keep, without its ending.
// That is LF, with any CRs before it. A lone CR ends lines only in a file that has
// no LF within MaxLine bytes. The last line needs no ending. After it comes io.EOF.
// Any other error names its line, and repeats on later calls.
func (r *Reader) Next() (line []byte, err error) {
	if r.err != nil {
		return nil, r.err
	}
	switch line, err = r.next(); {
	case err == nil:
		r.line++
		return line, nil
	case errors.Is(err, io.EOF):
		r.err = io.EOF
	default:
		r.err = fmt.Errorf("line %d: %w", r.line+1, err)
	}
	return nil, r.err
}

// Line returns the number of the line that Next last returned, counted from 1.
func (r *Reader) Line() int { return r.line }

func (r *Reader) next() (line []byte, err error) {
	if r.text == nil {
		if r.text, err = decode(r.source); err != nil {
			return nil, err
		}
	}
	line = []byte{}
	for {
		if _, err := r.text.Peek(1); errors.Is(err, io.EOF) && len(line) > 0 {
			if r.mayEndInCR(line) {
				return r.rereadByCR(bytes.NewReader(line))
			}
			r.err = io.EOF // a terminal would wait for a second end of input
			return bytes.TrimRight(line, "\r"), nil
		} else if err != nil {
			return nil, err
		}
		// Peeking at and discarding buffered bytes cannot fail.
		chunk, _ := r.text.Peek(r.text.Buffered())
		secondHalf := r.afterCR && chunk[0] == '\n'
		if r.afterCR = false; secondHalf {
			_, _ = r.text.Discard(1)
			continue
		}
		endings := "\n"
		if r.endsInCR {
			endings = "\r\n"
		}
		end := bytes.IndexAny(chunk, endings)
		if end < 0 {
			end = len(chunk)
		}
		if len(line)+end > MaxLine {
			if r.mayEndInCR(line) {
				return r.rereadByCR(io.MultiReader(bytes.NewReader(line), r.text))
			}
			return nil, fmt.Errorf("%w: the limit is %d bytes", ErrTooLong, MaxLine)
		}
		line = append(line, chunk[:end]...)
		_, _ = r.text.Discard(min(end+1, len(chunk)))
		if end < len(chunk) {
			r.afterCR = chunk[end] == '\r'
			return bytes.TrimRight(line, "\r"), nil
		}
	}
}

// mayEndInCR reports whether text that no LF ends is the file's start, with a CR.
func (r *Reader) mayEndInCR(text []byte) bool {
	return r.line == 0 && !r.endsInCR && bytes.IndexByte(text, '\r') >= 0
}

func (r *Reader) rereadByCR(text io.Reader) ([]byte, error) {
	r.text, r.endsInCR = bufio.NewReader(text), true
	return r.next()
}

// A File is a whole file of text.
type File struct {
	// Name is what a message calls it.
	Name string
	// Lines include the blank ones.
	Lines [][]byte
	// Census describes the lines as they were saved.
	Census
}

// Open opens the file at path, or stdin if that is "-". The name is for messages.
func Open(path string, stdin io.Reader) (name string, source io.ReadCloser, err error) {
	if path == "-" {
		return "standard input", io.NopCloser(stdin), nil
	}
	source, err = os.Open(path)
	return path, source, err
}

// Scan hands each line of source to yield, decoded from page, until that returns
// false. The census is from an earlier pass, and the zero page needs none.
func Scan(source io.Reader, page CodePage, census Census, yield func(number int, line []byte) bool) error {
	for r := NewReader(source); ; {
		line, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if line, err = page.Decode(line, census); err != nil {
			return fmt.Errorf("line %d: %w", r.Line(), err)
		}
		if !yield(r.Line(), line) {
			return nil
		}
	}
}

// Read reads what Open opens, and decodes from page what is not UTF-8. Its errors
// name the file.
func Read(path string, stdin io.Reader, page CodePage) (File, error) {
	name, source, err := Open(path, stdin)
	if err != nil {
		return File{}, err
	}
	defer func() { _ = source.Close() }() // nothing was written
	f := File{Name: name}
	err = Scan(source, CodePage{}, Census{}, func(_ int, line []byte) bool {
		f.Lines = append(f.Lines, line)
		f.Add(line)
		return true
	})
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	for i, line := range f.Lines {
		if f.Lines[i], err = page.Decode(line, f.Census); err != nil {
			return File{}, fmt.Errorf("%s: line %d: %w", name, i+1, err)
		}
	}
	return f, nil
}
