// Package vectortext reads a vector's values and payloads from text as people
// and spreadsheets save it. What could mean two things is an error that names
// its line.
package vectortext

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/winnow/winnow/internal/cli/textfile"
)

const (
	// maxTitleLines is how many lines of text may stand above the entries.
	maxTitleLines = 32
	// maxVectorLine is the longest line of a vector, in bytes.
	maxVectorLine = 1 << 21
)

// An Entry is a non-zero entry of a vector.
type Entry struct {
	Index int
	Value uint64
}

// A Vector is what a file of index,value lines holds.
type Vector struct {
	// Entries ascend by index.
	Entries []Entry
	// Titles are the numbers of the lines that were skipped as a title, or as a
	// header that does not name its columns.
	Titles []int
	// Notes say, for the user, where the text could have been read another way.
	Notes []string
}

// ReadVector reads index,value lines, in any order, for a vector of the given
// length and largest value. It holds the non-zero entries, and a bit for others.
func ReadVector(text io.Reader, length int, maxValue uint64) (Vector, error) {
	p := parser{lines: textfile.NewReader(text), length: length, maxValue: maxValue, seen: map[int]uint64{}}
	for {
		next, err := p.nextRecord()
		if errors.Is(err, io.EOF) {
			return p.finish()
		} else if err != nil {
			return Vector{}, err
		}
		p.line = next.line
		if err := p.take(next.text); err != nil {
			return Vector{}, err
		}
	}
}

type parser struct {
	Vector
	lines *textfile.Reader
	ahead []record // read, and not yet taken

	length   int
	maxValue uint64
	seen     map[int]uint64 // a sparse bit set of indices
	line     int

	columns   *columns // nil without a header that names them
	separator rune     // 0 until the first entry
	// doubt is the error of a line that is a title if a header follows it, and
	// otherwise a mistyped entry.
	doubt error
	// doubtIfSpaced is the same for a line that is an entry only if spaces part fields.
	doubtIfSpaced error
	// unsettled is the error while every entry looks like "3 100,0", where either
	// mark may be the separator.
	unsettled error
}

func (p *parser) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: %w", p.line, fmt.Errorf(format, args...))
}

func (p *parser) take(line string) error {
	if len(line) > maxVectorLine {
		return p.errorf("%w: the limit is %d bytes", textfile.ErrTooLong, maxVectorLine)
	}
	if strings.TrimFunc(line, isFiller) == "" {
		return nil
	}
	if !startsLikeNumber(trim(line)) {
		if header := readHeader(line); header != nil {
			if p.separator == 0 {
				p.doubt, p.doubtIfSpaced = nil, nil
			}
			p.columns = header
			return nil
		}
		if isComment(line) {
			return nil
		}
	}
	separator := p.separatorOf(line)
	fields := split(line, separator)
	index, value, err := p.parse(fields)
	if p.separator == 0 {
		if err != nil {
			return p.takeTitle(line, separator, err)
		}
		if p.separator = separator; separator == ' ' {
			p.doubt = cmp.Or(p.doubt, p.doubtIfSpaced)
		}
		if err = p.doubt; separator == ',' && (p.columns == nil || p.columns.separator != ',') {
			p.unsettled = p.errorf("%s is ambiguous, as the space or the comma may part the fields: write plain digits, or a header", quote(line))
		}
	}
	if err != nil {
		return err
	}
	if p.unsettled != nil && (!strings.Contains(fields[0], " ") || len(split(line, ' ')) != 2) {
		p.unsettled = nil
	}
	return p.add(index, value)
}

// isComment does not take every "#": a spreadsheet writes #N/A for a lost cell.
func isComment(line string) bool {
	text := trim(line)
	return text == "#" || strings.HasPrefix(text, "# ") || strings.HasPrefix(text, "```")
}

// separatorOf returns the file's separator. Until the first entry has settled it,
// that is the header's, unless only the line's own makes the line an entry.
func (p *parser) separatorOf(line string) rune {
	if p.separator != 0 {
		return p.separator
	}
	own := guessSeparator(line)
	if p.columns == nil {
		return own
	}
	serves := func(separator rune) bool {
		fields := split(line, separator)
		_, _, err := p.parse(fields)
		// In "3,<tab>7" the tab only aligns.
		return err == nil && !strings.HasSuffix(fields[p.columns.index], ",")
	}
	// A header of words with spaces between is often typed above entries with commas.
	shown := p.columns.separator
	if serves(own) && (shown == ' ' || !serves(shown)) || len(split(line, shown)) < 2 {
		return own
	}
	return shown
}

func (p *parser) parse(fields []string) (index, value uint64, err error) {
	indexText, valueText, err := p.columns.pick(fields)
	if err != nil {
		return 0, 0, p.errorf("%w", err)
	}
	if index, err = parseNumber(indexText); err != nil {
		return 0, 0, p.errorf("the index %s %w", quote(indexText), err)
	}
	if value, err = parseNumber(valueText); err != nil {
		return 0, 0, p.errorf("the value %s %w", quote(valueText), err)
	}
	return index, value, nil
}

func (p *parser) add(index, value uint64) error {
	if index >= uint64(p.length) {
		return p.errorf("the index %d is outside 0 to %d, for a length of %d", index, p.length-1, p.length)
	}
	if value > p.maxValue {
		return p.errorf("the value %d is outside 0 to %d, the range of this key", value, p.maxValue)
	}
	word, bit := int(index/64), uint64(1)<<(index%64)
	if p.seen[word]&bit != 0 {
		return p.errorf("the index %d is repeated: keep one of its lines", index)
	}
	if p.seen[word] |= bit; value != 0 {
		p.Entries = append(p.Entries, Entry{int(index), value})
	}
	return nil
}

func (p *parser) finish() (Vector, error) {
	if p.separator == 0 && p.columns == nil && len(p.Titles) > 0 {
		// Some other file must not pass for the all-zero vector.
		p.line = p.Titles[0]
		return Vector{}, cmp.Or(p.doubt, p.doubtIfSpaced, p.errorf("this is text, and no index,value line follows it"))
	}
	if p.unsettled != nil {
		return Vector{}, p.unsettled
	}
	slices.SortFunc(p.Entries, func(a, b Entry) int { return cmp.Compare(a.Index, b.Index) })
	return p.Vector, nil
}

// quote shows the start of a field in a message.
func quote(field string) string {
	const shown = 40
	if len(field) > shown {
		field = field[:shown] + "..."
	}
	return `"` + textfile.Escape([]byte(field)) + `"`
}
