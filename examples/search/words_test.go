package main

import (
	"slices"
	"strings"
	"testing"
)

func TestWords(t *testing.T) {
	for text, want := range map[string][]string{
		"":                                nil,
		" -- ☃\ufe0f ":                    nil,
		"The cat, the CAT; the_cat's":     {"the", "cat", "s"},
		"\x1b[1;31merror\x1b[0m: x":       {"error", "x"},
		"IDEOGRAPH-2F800":                 {"ideograph", "2f800"},
		"Straße STRASSE STRAẞE":           {"strasse"},
		"ΟΔΟΣ οδος":                       {"οδοσ"},
		"café CAFE\u0301 cafe":            {"café", "cafe"},
		"İzmir IZMIR ızmır":               {"izmir"},
		"ﬁsh ＦＩＳＨ Java™":                  {"fish", "java"},
		"snow\u00adman ☃\ufe0fice\u200bx": {"snowman", "ice", "x"},
		"हिन्दी 東京":                       {"हिन्दी", "東京"},
	} {
		if got := words(text); !slices.Equal(got, want) {
			t.Errorf("words(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestOneWord(t *testing.T) {
	if word, err := oneWord(" SnowMan "); word != "snowman" || err != nil {
		t.Errorf("got %q, %v", word, err)
	}
	for query, want := range map[string]string{
		"": "not one word", "☃": "not one word", "snow man": `try "snow"`, "c++": `try "c"`, "caf\xe9": "not UTF-8",
	} {
		if _, err := oneWord(query); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("oneWord(%q) gave %v, want %q", query, err, want)
		}
	}
}
