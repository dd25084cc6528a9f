package vectortext

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/winnow/winnow/internal/cli/textfile"
)

// A PayloadReader reads a file that has the payload of entry i on line i,
// counted from 0. A line is taken as it stands, quotes and spaces included, and
// a blank one is an empty payload. It is not safe for concurrent use.
type PayloadReader struct {
	lines            *textfile.Reader
	length, maxBytes int
	page             textfile.CodePage
	census           textfile.Census
	sawCR            bool
}

// A Survey describes a file of payloads.
type Survey struct {
	// Longest is the size of the longest payload, and LongestLine the first line that
	// has it, counted from 1.
	Longest, LongestLine int
	// Census counts the payloads by encoding.
	textfile.Census
}

// NewPayloadReader returns a reader of length payloads of at most maxBytes each.
func NewPayloadReader(text io.Reader, length, maxBytes int) *PayloadReader {
	return &PayloadReader{lines: textfile.NewReader(text), length: length, maxBytes: maxBytes}
}

// Decoding makes r turn payloads from page into UTF-8, and returns r. The census
// is from a survey of the same file.
func (r *PayloadReader) Decoding(page textfile.CodePage, census textfile.Census) *PayloadReader {
	r.page, r.census = page, census
	return r
}

// Read returns the payloads of the entries from first up to end, which the
// caller may keep. Calls must ascend.
func (r *PayloadReader) Read(first, end int) ([][]byte, error) {
	payloads := make([][]byte, 0, end-first)
	for r.lines.Line() < end {
		payload, err := r.next()
		if err != nil {
			return nil, err
		}
		if r.lines.Line() > first {
			payloads = append(payloads, payload)
		}
	}
	return payloads, nil
}

func (r *PayloadReader) next() ([]byte, error) {
	payload, err := r.lines.Next()
	if errors.Is(err, io.EOF) {
		err = fmt.Errorf("line %d is missing: each of the vector's %d entries needs one, blank for an empty payload", r.lines.Line()+1, r.length)
		if r.sawCR {
			err = fmt.Errorf("%w; a lone CR ends no line in a file that has LFs", err)
		}
	}
	if err != nil {
		return nil, err
	}
	r.sawCR = r.sawCR || bytes.ContainsRune(payload, '\r')
	if payload, err = r.page.Decode(payload, r.census); err != nil {
		return nil, fmt.Errorf("line %d: %w", r.lines.Line(), err)
	}
	if len(payload) > r.maxBytes {
		return nil, fmt.Errorf("line %d: the payload has %d bytes, above the limit of %d", r.lines.Line(), len(payload), r.maxBytes)
	}
	return payload, nil
}

// Survey reads to the end, and checks that there is a line for each entry and
// only blank ones after them.
func (r *PayloadReader) Survey() (survey Survey, err error) {
	for r.lines.Line() < r.length {
		payload, err := r.next()
		if err != nil {
			return Survey{}, err
		}
		if len(payload) > survey.Longest {
			survey.Longest, survey.LongestLine = len(payload), r.lines.Line()
		}
		survey.Add(payload)
	}
	for {
		switch line, err := r.lines.Next(); {
		case errors.Is(err, io.EOF):
			return survey, nil
		case err != nil:
			return Survey{}, err
		case len(bytes.Trim(line, " \t\x1a")) > 0:
			return Survey{}, fmt.Errorf("line %d: there are more payloads than the vector's %d entries: every line counts, so remove any title, header or stray blank line", r.lines.Line(), r.length)
		}
	}
}
