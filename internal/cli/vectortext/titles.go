package vectortext

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var (
	date = regexp.MustCompile(`^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}\b`)
	// wording is more letters than a slip of the finger makes.
	wording = regexp.MustCompile(`\pL\pL|\s\pL|[^\P{L}\x00-\x7f]`)
)

// takeTitle takes a line above the first entry, which err says is no entry.
func (p *parser) takeTitle(line string, separator rune, err error) error {
	if p.columns != nil {
		return err
	}
	if len(p.Titles) == maxTitleLines {
		return cmp.Or(p.doubt, p.errorf("there is no index,value line among the first %d", maxTitleLines+1))
	}
	err = fmt.Errorf(`%w; if the line is a title, start it with "# "`, err)
	if mayBeEntry(line, separator) {
		p.doubt = cmp.Or(p.doubt, err)
	} else if words := split(line, ' '); len(words) == 2 && isNumber(words[0]) {
		p.doubtIfSpaced = cmp.Or(p.doubtIfSpaced, err)
	}
	p.Titles = append(p.Titles, p.line)
	return nil
}

// mayBeEntry tells "3,x" and "O,5" from "2024 results" and "Sales of May 3, 2024".
func mayBeEntry(line string, separator rune) bool {
	text, cells := trim(line), withoutEmpty(split(line, separator))
	if separator == ' ' || len(cells) == 0 {
		cells = []string{text}
	}
	if !startsLikeNumber(text) {
		isPlainNumber := func(cell string) bool { return isNumber(cell) && !strings.Contains(cell, " ") }
		return separator != ' ' && len(strings.Fields(cells[0])) < 3 && slices.ContainsFunc(cells, isPlainNumber)
	}
	if slices.ContainsFunc(cells, isNumber) {
		return true
	}
	words := strings.Fields(text)
	return !date.MatchString(text) && (!wording.MatchString(text) || len(words) > 1 && startsLikeNumber(words[1]))
}
