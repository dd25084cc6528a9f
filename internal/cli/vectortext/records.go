package vectortext

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/winnow/winnow/internal/cli/textfile"
)

// A record is the text of one row, and the number of the line that it starts on.
type record struct {
	text     string
	line     int
	endsInCR bool
}

// What a vector's notes say of a line.
const (
	noteCodePage = "is not UTF-8, and was read as Windows-1252"
	noteCR       = "has a CR inside it, which was read as the end of a row"
	noteQuote    = "has a quote that CSV would not pair, and was read as a row of its own"
)

// note remarks on the first line of each kind.
func (p *parser) note(line int, what string) {
	if !slices.ContainsFunc(p.Notes, func(note string) bool { return strings.HasSuffix(note, what) }) {
		p.Notes = append(p.Notes, fmt.Sprintf("line %d %s", line, what))
	}
}

// nextRecord returns a line, or several if a quoted cell spans them, or io.EOF.
func (p *parser) nextRecord() (record, error) {
	next, err := p.peek(0)
	if err != nil {
		return record{}, err
	}
	taken := 1
	if hasOddQuotes(next.text) && !isComment(next.text) {
		if next.text, taken, err = p.joinQuoted(); err != nil {
			return record{}, err
		}
	}
	if last := p.ahead[taken-1]; last.endsInCR {
		p.note(last.line, noteCR)
	}
	p.ahead = p.ahead[taken:]
	return next, nil
}

func hasOddQuotes(text string) bool { return strings.Count(text, `"`)%2 == 1 }

// joinQuoted joins the next line to those that close its quote, if they make one
// record of CSV. If not, the quote is a stray one, such as an inch mark.
func (p *parser) joinQuoted() (text string, taken int, err error) {
	first := p.ahead[0]
	joined := []byte(first.text)
	for taken = 1; len(joined) <= maxVectorLine; taken++ {
		more, err := p.peek(taken)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return "", 0, err
		}
		if joined = append(append(joined, '\n'), more.text...); hasOddQuotes(more.text) {
			if text = string(joined); p.isOneRecord(text) {
				return text, taken + 1, nil
			}
			break
		}
	}
	p.note(first.line, noteQuote)
	return first.text, 1, nil
}

func (p *parser) isOneRecord(text string) bool {
	return strings.ContainsFunc(separators, func(separator rune) bool {
		// A space counts only where the file shows it, or `My "title` would open a cell.
		shown := separator == p.separator || p.separator == 0 && p.columns != nil && separator == p.columns.separator
		if !shown && (p.separator != 0 || separator == ' ') {
			return false
		}
		r := csv.NewReader(strings.NewReader(strings.TrimSpace(text)))
		r.Comma, r.TrimLeadingSpace = separator, true
		records, err := r.ReadAll()
		return err == nil && len(records) == 1
	})
}

// peek returns a line that has not been taken yet.
func (p *parser) peek(i int) (record, error) {
	for len(p.ahead) <= i {
		line, err := p.lines.Next()
		if err != nil {
			return record{}, err
		}
		number := p.lines.Line()
		if !utf8.Valid(line) {
			// A byte with no character is harmless in a note, and refused in a number.
			line, _ = textfile.Windows1252.Decode(line, textfile.Census{})
			p.note(number, noteCodePage)
		}
		// A CR stays in a line that is an entry as it stands. Any other line with one
		// is inside a quoted cell, or from a file that mixes its line endings.
		rows := strings.Split(string(line), "\r")
		if len(rows) > 1 && i == 0 && p.isEntry(string(line)) {
			rows = []string{string(line)}
		}
		for at, row := range rows {
			p.ahead = append(p.ahead, record{row, number, at < len(rows)-1})
		}
	}
	return p.ahead[i], nil
}

// isEntry reports whether line is all of one entry under the header. With
// quotes, that is for joinQuoted to say.
func (p *parser) isEntry(line string) bool {
	if p.columns == nil || strings.Contains(line, `"`) {
		return false
	}
	_, _, err := p.parse(split(line, p.separatorOf(line)))
	return err == nil
}
