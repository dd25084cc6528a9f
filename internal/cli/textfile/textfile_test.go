package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func readAll(source io.Reader) (lines []string, err error) {
	for r := NewReader(source); ; {
		line, err := r.Next()
		if errors.Is(err, io.EOF) {
			return lines, nil
		} else if err != nil {
			return lines, err
		}
		if lines = append(lines, string(line)); r.Line() != len(lines) {
			return lines, fmt.Errorf("line %d is numbered %d", len(lines), r.Line())
		}
	}
}

func wideEncodings(marked bool) []encoding.Encoding {
	return []encoding.Encoding{
		utf16.UTF16(utf16.LittleEndian, map[bool]utf16.BOMPolicy{true: utf16.UseBOM, false: utf16.IgnoreBOM}[marked]),
		utf16.UTF16(utf16.BigEndian, map[bool]utf16.BOMPolicy{true: utf16.UseBOM, false: utf16.IgnoreBOM}[marked]),
		utf32.UTF32(utf32.LittleEndian, map[bool]utf32.BOMPolicy{true: utf32.UseBOM, false: utf32.IgnoreBOM}[marked]),
		utf32.UTF32(utf32.BigEndian, map[bool]utf32.BOMPolicy{true: utf32.UseBOM, false: utf32.IgnoreBOM}[marked]),
	}
}

func encode(t *testing.T, e encoding.Encoding, text string) *strings.Reader {
	t.Helper()
	saved, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return strings.NewReader(saved)
}

func TestEveryWayOfSavingGivesTheSameLines(t *testing.T) {
	want := []string{"one", "", "上海 ☃ 😀 \ufffd", strings.Repeat("long é", 2*sniffSize/6), " last\t"}
	for _, e := range append(wideEncodings(true), utf16.UTF8, utf16.UTF8BOM) {
		for _, ending := range []string{"\n", "\r\n", "\r"} {
			text := strings.Join(want, ending)
			for _, source := range []io.Reader{encode(t, e, text), iotest.OneByteReader(encode(t, e, text+ending))} {
				if got, err := readAll(source); err != nil || !slices.Equal(got, want) {
					t.Errorf("%v with %q: %d lines, error %v", e, ending, len(got), err)
				}
			}
		}
	}
}

func TestOtherBytesPassUnchanged(t *testing.T) {
	for text, want := range map[string][]string{
		"":                  nil,
		"\xef\xbb\xbf":      nil,
		"\n":                {""},
		"caf\xe9\na\x00b\n": {"caf\xe9", "a\x00b"},
		"a\r\r\n\nb\r":      {"a", "", "b"},
		"50%\rdone\nb\n\n":  {"50%\rdone", "b", ""},
		"a\r\nb\rc\r\nd\n":  {"a", "b\rc", "d"},
		"a\nb\rc":           {"a", "b\rc"},
		"a\r\rb\r":          {"a", "", "b"},
	} {
		if got, err := readAll(strings.NewReader(text)); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %q, error %v", text, got, err)
		}
	}
}

func TestUnmarkedWideTextIsRefused(t *testing.T) {
	for _, e := range wideEncodings(false) {
		for _, text := range []string{"7", "1,2\r\n3,4\r\n", "привет\nмир\n", "上海\n北京\n"} {
			if got, err := readAll(encode(t, e, text)); !errors.Is(err, ErrEncoding) {
				t.Errorf("%q in %v: got %q, error %v", text, e, got, err)
			}
		}
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte("x"), len(p))), nil }

func TestErrorsNameTheirLine(t *testing.T) {
	broken := errors.New("disk failure")
	for name, c := range map[string]struct {
		source io.Reader
		want   error
	}{
		"half a unit":    {strings.NewReader("\xff\xfea\x00\n\x00b"), ErrEncoding},
		"lone surrogate": {strings.NewReader("\xff\xfea\x00\n\x00\x00\xd8b\x00"), ErrEncoding},
		"cut pair":       {strings.NewReader("\xff\xfea\x00\n\x00\x00\xd8"), ErrEncoding},
		"past Unicode":   {strings.NewReader("\x00\x00\xfe\xff\x00\x00\x00\n\xff\x00\x00\x00"), ErrEncoding},
		"too long":       {io.MultiReader(strings.NewReader("\n"), endless{}), ErrTooLong},
		"failed read":    {io.MultiReader(strings.NewReader("\n"+strings.Repeat("x", sniffSize)), iotest.ErrReader(broken)), broken},
	} {
		if testing.Short() && errors.Is(c.want, ErrTooLong) {
			continue
		}
		if lines, err := readAll(c.source); len(lines) != 1 || !errors.Is(err, c.want) || !strings.HasPrefix(err.Error(), "line 2: ") {
			t.Errorf("%s: %d lines, error %v", name, len(lines), err)
		}
	}
}

func TestRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "words.txt")
	if _, err := Read(path, nil, CodePage{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("missing file: %v", err)
	}
	if err := os.WriteFile(path, []byte("a\r\n\r\nb"), 0o600); err != nil {
		t.Fatal(err)
	}
	if file, err := Read(path, nil, CodePage{}); err != nil || fmt.Sprintf("%q", file.Lines) != `["a" "" "b"]` {
		t.Errorf("got %q, error %v", file.Lines, err)
	}
}

func TestCRLinesPastTheLongestLine(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 65 MB")
	}
	line := strings.Repeat("x", 1<<20)
	got, err := readAll(strings.NewReader(strings.Repeat(line+"\r", 65)))
	if err != nil || !slices.Equal(got, slices.Repeat([]string{line}, 65)) {
		t.Errorf("%d lines, error %v", len(got), err)
	}
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct{ label, saved, want string }{
		{"cp1252", "caf\xe9\n\x80 5", "café\n€ 5"},
		{"Windows-1252", "caf\xe9\nSpa\xdf\x85\n\xfcber", "café\nSpaß…\nüber"}, // line 2 is UTF-8 by chance
		{"latin1", "café\nüber", "café\nüber"},
		{"latin1", "café\n\xfcber", "café\nüber"},
		{"latin1", "café über\x85", "café über…"},
		{"windows-1251", "\xec\xe8\xf0", "мир"},
		{"shift_jis", "\x93\x8c\x8b\x9e", "東京"},
	} {
		var page CodePage
		if err := page.Set(c.label); err != nil {
			t.Fatal(err)
		}
		if file, err := Read("-", strings.NewReader(c.saved), page); err != nil || string(bytes.Join(file.Lines, []byte("\n"))) != c.want {
			t.Errorf("%q: got %q, error %v", c.saved, file.Lines, err)
		}
	}
	if _, err := Read("-", strings.NewReader("a\n\x81"), Windows1252); !errors.Is(err, ErrEncoding) || !strings.HasPrefix(err.Error(), "standard input: line 2: ") {
		t.Errorf("a byte with no character: %v", err)
	}
	for _, label := range []string{"", "ebcdic", "utf-16", "iso-2022-kr"} {
		if new(CodePage).Set(label) == nil {
			t.Errorf("%q is taken for a code page", label)
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"a\r\nb\rc\n", "\xef\xbb\xbfa", "\xff\xfe=\xd8\x00\xde\n\x00", "\x00\x00\xfe\xff\x00\x00\x00a", "a\x00\n\x00", "\x1b[2J\xe9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if shown := Escape(data); !utf8.ValidString(shown) || strings.ContainsFunc(shown, unicode.IsControl) {
			t.Fatalf("Escape gave %q", shown)
		}
		lines, err := readAll(bytes.NewReader(data))
		if err != nil {
			if !errors.Is(err, ErrEncoding) {
				t.Fatal(err)
			}
			return
		}
		got := strings.Join(lines, "\n")
		for _, m := range marks[1:] {
			if bytes.HasPrefix(data, []byte(m.mark)) {
				if !utf8.ValidString(got) {
					t.Fatalf("decoded to %q", got)
				}
				return
			}
		}
		want := strings.TrimPrefix(string(data), "\ufeff")
		if !strings.Contains(want, "\n") {
			want = strings.ReplaceAll(want, "\r", "\n")
		}
		if got != regexp.MustCompile(`(?m)\r+$`).ReplaceAllString(strings.TrimSuffix(want, "\n"), "") {
			t.Fatalf("got %q from %q", lines, data)
		}
	})
}

func ExampleReader() {
	r := NewReader(strings.NewReader("\ufeffsnow\r\nbell\a \x1b[31m caf\xe9 ☃\u202e"))
	for line, err := r.Next(); err == nil; line, err = r.Next() {
		fmt.Println(r.Line(), Escape(line))
	}
	// Output:
	// 1 snow
	// 2 bell\a \x1b[31m caf\xe9 ☃\u202e
}
