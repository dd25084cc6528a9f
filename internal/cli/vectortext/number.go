package vectortext

import (
	"errors"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// These complete a sentence such as `the value "x"`.
var (
	errEmpty     = errors.New("is empty")
	errNotNumber = errors.New("is not a number")
	errFraction  = errors.New("is not a whole number")
	errNegative  = errors.New("is negative, and the least is 0")
	errTooLarge  = errors.New("is too large")
	errAmbiguous = errors.New("is ambiguous, as its mark may part thousands or decimals: write plain digits")
	errRounded   = errors.New("may have been rounded by a spreadsheet: write all of its digits")
)

var (
	numberStart = regexp.MustCompile(`^[-+−]?\.?\d`)
	decimal     = regexp.MustCompile(`^(\d+)(?:[.,](\d*))?(?:[eE]([-+]?\d{1,3}))?$`)
	ambiguous   = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	// grouped matches thousands, by commas, by points, or by marks that part nothing else.
	grouped = regexp.MustCompile(`^([1-9]\d{0,2})(?:((?:,\d{3})+)(\.\d*)?|((?:\.\d{3})+)(,\d*)?|((?:[ '’_\x{a0}\x{202f}\x{2009}]\d{3})+)([.,]\d*)?)$`)
)

func startsLikeNumber(text string) bool {
	return text != "" && isDigit(rune(text[0])) || numberStart.MatchString(text)
}

func isDigit(char rune) bool { return '0' <= char && char <= '9' }

func isNumber(text string) bool {
	_, err := parseNumber(text)
	return !errors.Is(err, errNotNumber) && !errors.Is(err, errEmpty)
}

// parseNumber reads a whole number exactly, also as a spreadsheet spells it.
func parseNumber(text string) (uint64, error) {
	if number, err := strconv.ParseUint(text, 10, 64); err == nil {
		return number, nil
	}
	if text == "" {
		return 0, errEmpty
	}
	text = width.Fold.String(text) // East Asian keyboards type wide digits
	for _, minus := range []string{"-", "−"} {
		if magnitude, negative := strings.CutPrefix(text, minus); negative {
			number, err := parseUnsigned(magnitude)
			if number != 0 {
				err = errNegative
			}
			return 0, err
		}
	}
	return parseUnsigned(strings.TrimPrefix(text, "+"))
}

func parseUnsigned(text string) (uint64, error) {
	if ambiguous.MatchString(text) {
		return 0, errAmbiguous
	}
	if m := grouped.FindStringSubmatch(text); m != nil {
		groups := strings.FieldsFunc(m[2]+m[4]+m[6], func(char rune) bool { return !isDigit(char) })
		text = m[1] + strings.Join(groups, "") + m[3] + m[5] + m[7]
	}
	m := decimal.FindStringSubmatch(text)
	if m == nil {
		return 0, errNotNumber
	}
	whole, fraction := m[1], m[2]
	exponent, _ := strconv.Atoi(m[3]) // 0 where there is none
	if fraction != "" && exponent > len(fraction) {
		return 0, errRounded
	}
	digits := whole + fraction + strings.Repeat("0", max(0, exponent-len(fraction)))
	point := max(0, len(whole)+exponent)
	if strings.Trim(digits[point:], "0") != "" {
		return 0, errFraction
	}
	number, err := strconv.ParseUint("0"+digits[:point], 10, 64)
	if err != nil {
		return 0, errTooLarge
	}
	return number, nil
}
