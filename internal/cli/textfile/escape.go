package textfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Escape makes b safe to print on one line of a terminal. Control characters,
// those that change the direction of text, and bytes that are not UTF-8 become
// Go escapes such as \t, \x1b and \u202e. All else stays, backslashes too, so
// the result is for reading and not for parsing.
func Escape(b []byte) string {
	var out strings.Builder
	for len(b) > 0 {
		char, size := utf8.DecodeRune(b)
		switch {
		case char == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, b[0])
		case unicode.In(char, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(char), "'"))
		default:
			out.Write(b[:size])
		}
		b = b[size:]
	}
	return out.String()
}
