package main

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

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

// fileLines returns the lines of a text file, numbered from 1.
func fileLines(path string) ([]record, error) {
	lines, err := textfile.ReadLines(path)
	if err != nil {
		return nil, err
	}
	records := make([]record, len(lines))
	for i, line := range lines {
		// Under a guessed code page, words with accents would silently not match.
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("%s: line %d is not UTF-8: save the file as UTF-8 or UTF-16", path, i+1)
		}
		records[i] = record{i + 1, string(line)}
	}
	return records, nil
}

func formatLine(r record) string {
	return fmt.Sprintf("%d: %s", r.id, textfile.Escape([]byte(r.text)))
}
