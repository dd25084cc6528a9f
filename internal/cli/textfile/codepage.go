package textfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// A CodePage is the encoding of text that is not UTF-8 and has no byte-order
// mark. The zero value keeps every byte. Its pointer is a flag.Value.
type CodePage struct {
	name     string
	encoding encoding.Encoding
}

// Windows1252 is what Excel and Notepad call ANSI in the West.
var Windows1252 = CodePage{"windows-1252", charmap.Windows1252}

// String returns the code page's name, which is empty for the zero value.
func (p CodePage) String() string { return p.name }

// Set chooses a code page by one of the labels that browsers know.
func (p *CodePage) Set(label string) error {
	found, err := htmlindex.Get(label)
	name := ""
	if err == nil {
		name, err = htmlindex.Name(found)
	}
	// Most of these cannot be cut into lines before they are decoded.
	if err != nil || slices.Contains([]string{"utf-8", "utf-16le", "utf-16be", "iso-2022-jp", "replacement", "x-user-defined"}, name) {
		return errors.New("want a code page, such as windows-1252 or shift_jis; UTF-8 and marked UTF-16 need no flag")
	}
	*p = CodePage{name, found}
	return nil
}

// A Census counts a file's characters beyond ASCII, and its bytes that are not UTF-8.
type Census struct {
	// NotUTF8 is the first line that is not UTF-8, counted from 1, or 0 for none.
	NotUTF8 int

	lines, multibyte, invalid int
}

// Add counts the next line.
func (c *Census) Add(line []byte) {
	c.lines++
	for len(line) > 0 {
		char, size := utf8.DecodeRune(line)
		if line = line[size:]; size > 1 {
			c.multibyte++
		} else if char == utf8.RuneError {
			c.invalid++
			c.NotUTF8 = cmp.Or(c.NotUTF8, c.lines)
		}
	}
}

// Decode returns one of a file's lines in UTF-8. In a file that is mostly UTF-8, what
// is valid stays. In any other it is valid by chance, and is decoded too. A byte that
// the code page lacks becomes U+FFFD, and an error comes with the line.
func (p CodePage) Decode(line []byte, file Census) ([]byte, error) {
	mostlyUTF8 := file.multibyte >= file.invalid
	if p.encoding == nil || mostlyUTF8 && utf8.Valid(line) {
		return line, nil
	}
	var decoded []byte
	var err error
	if page, singleBytes := p.encoding.(*charmap.Charmap); singleBytes && mostlyUTF8 {
		decoded = decodeStrays(line, page)
	} else {
		decoded, err = p.encoding.NewDecoder().Bytes(line)
	}
	if err != nil || bytes.ContainsRune(decoded, utf8.RuneError) {
		return decoded, fmt.Errorf("%w: it is neither UTF-8 nor %s", ErrEncoding, p)
	}
	return decoded, nil
}

func decodeStrays(line []byte, page *charmap.Charmap) (decoded []byte) {
	for len(line) > 0 {
		char, size := utf8.DecodeRune(line)
		if size == 1 {
			char = page.DecodeByte(line[0])
		}
		decoded, line = utf8.AppendRune(decoded, char), line[size:]
	}
	return decoded
}
