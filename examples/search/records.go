package main

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/runenames"

	"github.com/winnow/winnow/internal/cli/textfile"
)

// A record is a line and its number, or a character's name and its code point.
type record struct {
	id   int
	text string
}

// characterNames returns the Unicode characters that have a name of their own.
func characterNames() []record {
	var records []record
	for r := range rune(unicode.MaxRune + 1) {
		// Ranges have labels such as <CJK Ideograph> instead.
		if name := runenames.Name(r); name != "" && !strings.HasPrefix(name, "<") {
			records = append(records, record{int(r), name})
		}
	}
	return records
}

func formatCharacter(r record) string {
	glyph := " "
	if c := rune(r.id); unicode.IsMark(c) {
		glyph = "◌" + string(c)
	} else if unicode.IsGraphic(c) {
		glyph = string(c)
	}
	return fmt.Sprintf("%-7U  %s  %s", r.id, glyph, textfile.Escape([]byte(r.text)))
}

// fileLines returns the lines of a text file, numbered from 1, and their count. It
// holds only the file's bytes, and cuts them anew for each pass.
func fileLines(o options, stdin io.Reader, r *report) (iter.Seq[record], int, error) {
	name, source, err := textfile.Open(o.file, stdin)
	if err != nil {
		return nil, 0, err
	}
	defer func() { _ = source.Close() }() // nothing was written
	var saved bytes.Buffer
	var census textfile.Census
	count := 0
	err = textfile.Scan(io.TeeReader(source, &saved), textfile.CodePage{}, census, func(number int, line []byte) bool {
		census.Add(line)
		count = number
		return true
	})
	scan := func(yield func(record) bool) error {
		return textfile.Scan(bytes.NewReader(saved.Bytes()), o.encoding, census, func(number int, line []byte) bool {
			return yield(record{number, string(line)})
		})
	}
	if err == nil && census.NotUTF8 > 0 {
		if err = scan(func(record) bool { return true }); err != nil {
			err = fmt.Errorf("%w: name its code page with --encoding", err)
		} else {
			r.note("note: %s: line %d is not UTF-8, and such text is read as %s; --encoding names another code page", name, census.NotUTF8, o.encoding)
		}
	}
	if err != nil {
		return nil, 0, fmt.Errorf("%s: %w", name, err)
	}
	// The same bytes have been through once, so they cannot fail.
	return func(yield func(record) bool) { _ = scan(yield) }, count, nil
}

func formatLine(r record) string {
	return fmt.Sprintf("%d: %s", r.id, textfile.Escape([]byte(r.text)))
}
