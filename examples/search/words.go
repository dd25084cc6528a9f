package main

import (
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// words returns the distinct words of text, folded, in the order they appear.
func words(text string) []string {
	var distinct []string
	seen := map[string]bool{}
	for spelling := range split(text) {
		if word := fold(spelling); !seen[word] {
			seen[word] = true
			distinct = append(distinct, word)
		}
	}
	return distinct
}

// hasWord reports whether text has a folded word.
func hasWord(text, word string) bool {
	for spelling := range split(text) {
		if fold(spelling) == word {
			return true
		}
	}
	return false
}

// split yields the runs of letters and digits in text, with their accents.
func split(text string) iter.Seq[string] {
	parts := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsMark(r) }
	return func(yield func(string) bool) {
		for run := range strings.FieldsFuncSeq(visible(text), parts) {
			// A leading mark belongs to the symbol before it, as in an emoji.
			if run = strings.TrimLeftFunc(run, unicode.IsMark); run != "" && !yield(run) {
				return
			}
		}
	}
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// visible drops what neither ends a word nor belongs to it: soft hyphens,
// joiners and the like, and the colour codes of a saved terminal log.
func visible(text string) string {
	const zeroWidthSpace = '\u200b'
	if strings.Contains(text, "\x1b") {
		text = colourCode.ReplaceAllString(text, "")
	}
	return strings.Map(func(r rune) rune {
		if r >= utf8.RuneSelf && r != zeroWidthSpace && unicode.Is(unicode.Cf, r) {
			return -1
		}
		return r
	}, text)
}

// fold gives one spelling to all letter cases and Unicode forms of a word.
func fold(word string) string {
	if utf8.RuneCountInString(word) == len(word) { // ASCII
		return strings.ToLower(word)
	}
	// Folding alone would keep the Turkish ı and İ apart from I and i.
	folded := cases.Fold().String(strings.ToUpper(norm.NFKD.String(word)))
	return norm.NFKC.String(strings.ReplaceAll(folded, "i\u0307", "i"))
}

// oneWord returns query folded, or says why it cannot be searched for.
func oneWord(query string) (string, error) {
	if !utf8.ValidString(query) {
		return "", fmt.Errorf("%q is not UTF-8", query)
	}
	const rule = "is not one word, which is a run of letters and digits"
	switch runs := slices.Collect(split(query)); {
	case len(runs) == 0:
		return "", fmt.Errorf("%q %s", query, rule)
	case runs[0] != strings.TrimSpace(visible(query)):
		return "", fmt.Errorf("%q %s: try %q", query, rule, runs[0])
	default:
		return fold(runs[0]), nil
	}
}
