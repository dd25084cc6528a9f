package vectortext

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// separators are in order of precedence: where ";" or a tab parts the fields, a
// comma belongs to a number. A space stands for any run of spaces and tabs.
const separators = ";\t|, "

// isPadding reports spaces, quotes, marks of no width and DOS's end of file.
func isPadding(char rune) bool {
	return unicode.IsSpace(char) || strings.ContainsRune("\"'“”‘’\ufeff\u200b\u200e\u200f\x1a", char)
}

// isFiller reports what a spreadsheet's empty row is made of.
func isFiller(char rune) bool { return isPadding(char) || strings.ContainsRune(separators, char) }

func trim(text string) string { return strings.TrimFunc(text, isPadding) }

// split returns a record's trimmed fields, less the empty ones at its end. It cuts
// CSV as encoding/csv does, and also typed lines that are not CSV, such as `"3" ,7`.
func split(line string, separator rune) (fields []string) {
	// A line that was pasted into one cell comes back in one pair of quotes.
	if text := strings.TrimSpace(line); strings.Count(text, `"`) == 2 && text[0] == '"' && text[len(text)-1] == '"' {
		line = text[1 : len(text)-1]
	}
	start, quoted := 0, false
	for i, char := range line {
		if char == '"' {
			quoted = !quoted
		} else if !quoted && (char == separator || separator == ' ' && char == '\t') {
			fields, start = append(fields, trim(line[start:i])), i+1
		}
	}
	fields = append(fields, trim(line[start:]))
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	if separator == ' ' {
		return withoutEmpty(fields)
	}
	return fields
}

func withoutEmpty(fields []string) []string {
	return slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return field == "" })
}

// guessSeparator returns the first separator that cuts line into several fields.
func guessSeparator(line string) (separator rune) {
	for _, separator = range separators {
		// In "3,<tab>7" the tab only aligns.
		if filled := withoutEmpty(split(line, separator)); len(filled) > 1 && !strings.HasSuffix(filled[0], ",") && !strings.HasPrefix(filled[1], ",") {
			return separator
		}
	}
	if strings.Contains(line, ",") { // as in ",7", which lacks its index
		return ','
	}
	return separator
}

// columns are the places of the two fields among those that a header names.
type columns struct {
	index, value, count int
	separator           rune
}

// readHeader returns nil unless line names both columns.
func readHeader(line string) *columns {
	line = strings.TrimLeft(strings.ToLower(line), "# ")
	// Another column's name may hold a separator, as in "index,value,note;date".
	for _, separator := range string(guessSeparator(line)) + strings.TrimSpace(separators) {
		if c := findColumns(line, separator); c != nil {
			return c
		}
	}
	return nil
}

func findColumns(line string, separator rune) *columns {
	fields := split(line, separator)
	find := func(names ...string) int {
		for _, name := range names {
			if at := slices.Index(fields, name); at >= 0 {
				return at
			}
		}
		return -1
	}
	c := columns{find("index", "indices", "idx", "position", "i"), find("value", "values", "val", "v"), len(fields), separator}
	if c.index < 0 || c.value < 0 {
		return nil
	}
	return &c
}

// pick returns the two fields of an entry. Without a header, c is nil, and they
// must be the only ones after any empty columns.
func (c *columns) pick(fields []string) (index, value string, err error) {
	at := columns{index: 0, value: 1, count: 2}
	if c != nil {
		at = *c
	}
	for len(fields) > at.count && fields[0] == "" {
		fields = fields[1:]
	}
	switch {
	case len(fields) > at.count:
		return "", "", fmt.Errorf("there are %d fields, not %d: write index,value with no thousands separators", len(fields), at.count)
	case len(fields) <= max(at.index, at.value):
		return "", "", fmt.Errorf("%s is not an index and a value: a field is missing, or the separator is not that of the other lines", quote(strings.Join(fields, " ")))
	}
	return fields[at.index], fields[at.value], nil
}
