// Package textfile reads lines of text as people save them: with or without a
// byte-order mark, in UTF-8, UTF-16 or UTF-32, and with any line endings.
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
	// ErrEncoding reports UTF-16 or UTF-32 that is malformed or has no byte-order mark.
	ErrEncoding = errors.New("unreadable text encoding")
	// ErrTooLong reports a line of more than MaxLine bytes.
	ErrTooLong = errors.New("line too long")
)

// A Reader splits text into lines. It is not safe for concurrent use.
type Reader struct {
	source  io.Reader
	text    *bufio.Reader // source as UTF-8 or plain bytes; nil before the first line
	line    int
	afterCR bool
	err     error
}

// NewReader returns a Reader of r. UTF-16 and UTF-32 with a byte-order mark are
// turned into UTF-8, and without one they are refused. In any other text the
// bytes pass unchanged, less a UTF-8 mark at the start.
func NewReader(r io.Reader) *Reader { return &Reader{source: r} }

// Next returns the next line, which the caller may keep, without its ending:
// LF, CRLF or a lone CR. The last line needs no ending. After it comes io.EOF.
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
			r.err = io.EOF // a terminal would wait for a second end of input
			return line, nil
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
		end := bytes.IndexAny(chunk, "\r\n")
		if end < 0 {
			end = len(chunk)
		}
		if len(line)+end > MaxLine {
			return nil, fmt.Errorf("%w: the limit is %d bytes", ErrTooLong, MaxLine)
		}
		line = append(line, chunk[:end]...)
		_, _ = r.text.Discard(min(end+1, len(chunk)))
		if end < len(chunk) {
			r.afterCR = chunk[end] == '\r'
			return line, nil
		}
	}
}

// ReadLines returns every line of a file, blank ones too. Its errors name the file.
func ReadLines(path string) ([][]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	var lines [][]byte
	for r := NewReader(file); ; {
		line, err := r.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		lines = append(lines, line)
	}
}
