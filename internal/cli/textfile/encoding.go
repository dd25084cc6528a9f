package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// sniffSize is how much of the text is searched for signs of unmarked UTF-16.
const sniffSize = 4096

// marks lists the byte-order marks. UTF-32's start like UTF-16's, so come first.
var marks = []struct {
	mark  string
	unit  int
	order binary.ByteOrder
}{
	{"\xef\xbb\xbf", 1, nil},
	{"\xff\xfe\x00\x00", 4, binary.LittleEndian},
	{"\x00\x00\xfe\xff", 4, binary.BigEndian},
	{"\xff\xfe", 2, binary.LittleEndian},
	{"\xfe\xff", 2, binary.BigEndian},
}

// decode returns source without its mark, and in UTF-8 if it had one.
func decode(source io.Reader) (*bufio.Reader, error) {
	if source == nil {
		return nil, errors.New("there is no input to read")
	}
	var start bytes.Buffer
	if _, err := start.ReadFrom(io.LimitReader(source, sniffSize)); err != nil {
		return nil, err
	}
	head := start.Bytes()
	after := func(skip int) *bufio.Reader {
		if len(head) < sniffSize {
			return bufio.NewReader(bytes.NewReader(head[skip:]))
		}
		return bufio.NewReaderSize(io.MultiReader(bytes.NewReader(head[skip:]), source), 1<<16)
	}
	for _, m := range marks {
		if !bytes.HasPrefix(head, []byte(m.mark)) {
			continue
		}
		if m.unit == 1 {
			return after(len(m.mark)), nil
		}
		return bufio.NewReader(&wideReader{source: after(len(m.mark)), unit: m.unit, order: m.order}), nil
	}
	if looksWide(head, 0) || looksWide(head, 1) {
		return nil, fmt.Errorf("%w: its zero bytes suggest UTF-16 or UTF-32 with no byte-order mark; save it as UTF-8", ErrEncoding)
	}
	return after(0), nil
}

// looksWide reports whether head looks like 16-bit units with their high byte
// at the given offset: most high bytes are zero, or, as in scripts other than
// Latin, most line feeds have a zero beside them.
func looksWide(head []byte, high int) bool {
	zeros, feeds := 0, 0
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+high] == 0 {
			zeros++
			if head[i+1-high] == '\n' {
				feeds++
			}
		}
	}
	return 2*zeros > len(head)/2 || 2*feeds > bytes.Count(head, []byte{'\n'})
}

// A wideReader turns UTF-16 or UTF-32 into UTF-8. It refuses malformed input,
// where the usual decoders would quietly put U+FFFD in its place.
type wideReader struct {
	source *bufio.Reader
	unit   int
	order  binary.ByteOrder
	buffer [4]byte
	err    error
}

// Read needs room for a character, which bufio's empty buffer always has.
func (w *wideReader) Read(p []byte) (n int, err error) {
	for w.err == nil && n+utf8.UTFMax <= len(p) {
		var char rune
		if char, w.err = w.readRune(); w.err == nil {
			n += utf8.EncodeRune(p[n:], char)
		}
	}
	return n, w.err
}

func (w *wideReader) readRune() (rune, error) {
	char, err := w.readUnit()
	if err != nil {
		return 0, err
	}
	if w.unit == 2 && utf16.IsSurrogate(char) {
		low, err := w.readUnit()
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		}
		if pair := utf16.DecodeRune(char, low); pair != utf8.RuneError {
			return pair, nil
		}
	}
	if !utf8.ValidRune(char) {
		return 0, fmt.Errorf("%w: %#x is no character in UTF-%d", ErrEncoding, uint32(char), 8*w.unit)
	}
	return char, nil
}

func (w *wideReader) readUnit() (rune, error) {
	unit := w.buffer[:w.unit]
	switch _, err := io.ReadFull(w.source, unit); {
	case errors.Is(err, io.ErrUnexpectedEOF):
		return 0, fmt.Errorf("%w: the UTF-%d text ends inside a character", ErrEncoding, 8*w.unit)
	case err != nil:
		return 0, err
	case w.unit == 2:
		return rune(w.order.Uint16(unit)), nil
	}
	return rune(w.order.Uint32(unit)), nil
}
