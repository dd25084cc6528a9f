package vectortext_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/cli/vectortext"
	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func Example() {
	vector, err := vectortext.ReadVector(strings.NewReader("Index;Value\r\n9;7,0\r\n2;40\r\n"), 10, 100)
	fmt.Println(vector.Entries, err)
	// Output: [{2 40} {9 7}] <nil>
}

func utf16LE(text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

// savedForms all hold 7 at index 3 and 100000 at index 1200.
var savedForms = map[string]string{
	"clean":               "3,7\n1200,100000\n",
	"unordered, zeros":    "1200,100000\n5,0\n3,7",
	"mark and CRLF":       "\ufeffindex,value\r\n3,7\r\n1200,100000\r\n\x1a",
	"UTF-16":              utf16LE("index\tvalue\r\n3\t7\r\n1200\t100000\r\n"),
	"empty rows":          "\n,,\n3,7,,\n \n\"\",\"\"\n1200,100000\n\n",
	"title":               "Matches of 3 May 2026\n\n3,7\n1200,100000\n",
	"numeric title":       "2026 export\nRows,2\nindex,value\n3,7\n1200,100000\n",
	"unknown header":      "Zeile;Wert\n3;7\n1200;100000\n",
	"separator hint":      "sep=;\nindex;value\n3;7,00\n1.200,0;100.000,00\n",
	"quotes":              "\"index\",\"value\"\n\"3\",\"7\"\n'1200', \"100,000.0\"\n",
	"one cell":            "\"index,value\"\n\"3,7\"\n\"1200,100000\"\n",
	"spaces":              "  3    7\n1200 \t100000 \n",
	"aligned":             "3,\t7\n1200 , 100000\u00a0\n",
	"floats":              "3.0,+7.00\n1.200000000000000000e+03,1e+05\n",
	"grouped":             "003|7\n1'200|100\u202f000\n",
	"pasted":              "```csv\n３,7\n1200,100000\n```\n",
	"swapped columns":     "Value,Index\n7,3\n100000,1200\n",
	"row numbers":         ",index,value\n0,3,7\n1,1200,100000\n",
	"more columns":        "index,value,note\n3,7,\"a, b\"\n1200,100000\n",
	"empty first":         ",3,7\n,1200,100000\n",
	"comments":            "# index,value\n3,7\n# 4,8\n1200,100000\n",
	"cell of two lines":   "index,value,note\n3,7,\"see\n4,5,below\"\n1200,100000\n",
	"typed cell of lines": "index, value, note\n3, 7, \"see\n\n# 4,5\" \n1200, 100000\n",
	"title of two lines":  "\"Report\n4,5\",,\n3,7\n1200,100000\n",
	"old Mac, cell":       "index,value,note\r3,7,\"see\n4,5,below\"\r1200,100000,x\r",
	"inch marks":          "index,value,note\n3,7,5\" nail\n1200,100000,6\"\n",
	"unclosed quote":      "index,value,note\n3,7,\"oops\n1200,100000,\"x\"\n",
	"CR in a note":        "index,value,note\n3,7,50%\rdone\n1200,100000\n",
	"mixed endings":       "index,value\n3,7\r1200,100000\r\n",
	"semicolon in note":   "index,value,note\n3,7,paid; late\n1200,100000,x\n",
	"note first":          "note,index,value\na;1;2;,3,7\nb,1200,100000\n",
	"bar in header":       "index,value,yes|no\n3,7,a|b\n1200,100000\n",
	"header of its own":   "index value\n3, 7\n1200,100000\n",
	"year in title":       "2024 results\n3,7\n1200,100000\n",
	"dated titles":        "2024-05-03 10:00\n3 May, final\n2024年\nSales of May 3, 2024\n3;7\n1200;100000\n",
	"title over spaces":   "2024 in review\n3 7\n1200 100000\n",
	"total as title":      "Total;100 007\n3;7\n1200;100000\n",
	"spaced thousands":    "1 200;100 000\n3;7\n",
	"spaced, by commas":   "1 200,100000\n3,7\n",
	"Windows-1252":        "R\xe9sum\xe9 \x81\n\x933\x94;7\n1\x92200;100\xa0000\n",
	"quote in a title":    "My \"title\nindex,value,note\n3,7,5\"\n1200,100000\n",
	"aligned under tabs":  "index\tvalue\n3,\t7\n\"1200\",\t\"100000\"\n",
	"inches, mixed ends":  "index,value,note\n3,7,5\"\r1200,100000,6\"\n",
	"two files, joined":   "index,value\n3,7\n\ufeffindex,value\n1200,100000\n",
}

func TestSavedForms(t *testing.T) {
	want := []vectortext.Entry{{Index: 3, Value: 7}, {Index: 1200, Value: 100000}}
	for name, text := range savedForms {
		if got, err := vectortext.ReadVector(strings.NewReader(text), 2000, 786432); err != nil || !slices.Equal(got.Entries, want) {
			t.Errorf("%s: got %v, %v", name, got.Entries, err)
		}
	}
	for _, text := range []string{"", "\n", "index,value\n", "Title\nindex,value\n4,0\n"} {
		if got, err := vectortext.ReadVector(strings.NewReader(text), 2000, 1); err != nil || len(got.Entries) > 0 {
			t.Errorf("%q: got %v, %v", text, got.Entries, err)
		}
	}
}

var refusals = map[string]string{
	"1 100,0\n1 200,00":                   "line 1: \"1 100,0\" is ambiguous",
	"1;12 34":                             "is not a number",
	"1 1 234":                             "line 1: there are 3 fields",
	"3 null\n4 5":                         "if the line is a title",
	"3 7 units\n4,5":                      "line 1: there are 3 fields",
	"3,7 units\n4,5":                      "line 1: the value",
	"3m7\n4,5":                            "line 1: ",
	"2024\n4,5":                           "line 1: ",
	"1 000;x\n4;5":                        "line 1: the value",
	"index,value,note\n3,x,a;b":           `line 2: the value "x"`,
	"index,value,note\n3,7,\"a\nb\"\n4,x": "line 4: the value",
	"1,2\n\n1,2":                          "line 3: the index 1 is repeated",
	"1,0\n1,2":                            "line 2: the index 1 is repeated",
	"2000,1":                              "line 1: the index 2000 is outside 0 to 1999",
	"1,786433":                            "line 1: the value 786433 is outside 0 to 786432",
	"-1,5\n2,2":                           `line 1: the index "-1" is negative`,
	"1,-5":                                `line 1: the value "-5" is negative`,
	"O,5\n2,2":                            `line 1: the index "O" is not a number`,
	"1,x\n2,2":                            `line 1: the value "x" is not a number`,
	",5\n2,2":                             `line 1: the index "" is empty`,
	"1,\n2,2":                             `line 1: "1" is not an index and a value`,
	"1,7.5":                               `line 1: the value "7.5" is not a whole number`,
	"1,7e-1":                              "is not a whole number",
	"1,7.000":                             "is ambiguous",
	"1;1,234":                             "is ambiguous",
	"1,1,234":                             "line 1: there are 3 fields",
	"1,1.23E+05":                          "may have been rounded",
	"1,99999999999999999999":              "is too large",
	"1;2\n3,0":                            `line 2: "3,0" is not an index and a value`,
	"1,2\n#N/A,3":                         `line 2: the index "#N/A" is not a number`,
	"1,2\nTotal,2":                        `line 2: the index "Total" is not a number`,
	"index,value\nx,y\n1,2":               `line 2: the index "x" is not a number`,
	"1,2\n3,\x1b[2J":                      `the value "\x1b[2J"`,
	"\nDear reader\nhello":                "line 2: this is text",
	"7\n0\n9":                             `line 1: "7" is not an index and a value`,
	strings.Repeat("a\n", 100):            "line 33: there is no index,value line",
}

func TestRefusals(t *testing.T) {
	for text, want := range refusals {
		if got, err := vectortext.ReadVector(strings.NewReader(text), 2000, 786432); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v, want %q", text, got.Entries, err, want)
		}
	}
}

func TestGuessesAreNoted(t *testing.T) {
	for name, want := range map[string]string{
		"Windows-1252": "line 1 is not UTF-8", "mixed endings": "line 2 has a CR", "unclosed quote": "line 2 has a quote",
		"cell of two lines": "", "CR in a note": "",
	} {
		got, err := vectortext.ReadVector(strings.NewReader(savedForms[name]), 2000, 786432)
		if err != nil || len(got.Notes) != min(1, len(want)) || !strings.HasPrefix(strings.Join(got.Notes, ""), want) {
			t.Errorf("%s: got %q, %v", name, got.Notes, err)
		}
	}
}

// Whatever the notes hold, a table that encoding/csv wrote has only its own entries.
func TestTablesFromACSVWriter(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		w := csv.NewWriter(&text)
		w.Comma, w.UseCRLF = rapid.SampledFrom([]rune(",;\t|")).Draw(t, "separator"), rapid.Bool().Draw(t, "CRLF")
		note := rapid.StringMatching(`(9,9|9;9|[a9,;|"# \t\r\n]){0,8}`)
		rows := [][]string{{"before", "index", "value", "after"}}
		var want []vectortext.Entry
		for index := range rapid.IntRange(1, 4).Draw(t, "entries") {
			rows = append(rows, []string{"x" + note.Draw(t, "before"), fmt.Sprint(index), "7", note.Draw(t, "after")})
			want = append(want, vectortext.Entry{Index: index, Value: 7})
		}
		if err := w.WriteAll(rows); err != nil {
			t.Fatal(err)
		}
		if got, err := vectortext.ReadVector(strings.NewReader(text.String()), 100, 100); err != nil || !slices.Equal(got.Entries, want) {
			t.Fatalf("%q: got %v, %v", &text, got.Entries, err)
		}
	})
}

// A number is read as its exact value, by math/big, or refused.
func TestNumbersAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`[-+]?[0-9]{1,20}(\.[0-9]?0{0,4})?(e[-+]?[0-9])?`).Draw(t, "number")
		want, _ := new(big.Rat).SetString(text)
		got, err := vectortext.ReadVector(strings.NewReader("0,"+text), 1, math.MaxUint64)
		value := append(got.Entries, vectortext.Entry{})[0].Value
		switch fits := want.IsInt() && want.Num().IsUint64(); {
		case err == nil && (!fits || value != want.Num().Uint64()):
			t.Fatalf("got %d", value)
		case err != nil && fits && !strings.Contains(err.Error(), ": write "):
			t.Fatal(err)
		}
	})
}

func TestPayloads(t *testing.T) {
	const clean = "a\n\n \"é\", c \nlast"
	for _, text := range []string{clean, clean + "\n\n \n", "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"), utf16LE(clean)} {
		r := vectortext.NewPayloadReader(strings.NewReader(text), 4, 9)
		if got, err := r.Read(1, 3); err != nil || fmt.Sprintf("%q", got) != `["" " \"é\", c "]` {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
		if got, err := vectortext.NewPayloadReader(strings.NewReader(text), 4, 9).Survey(); err != nil || got.Longest != 9 || got.LongestLine != 3 || got.NotUTF8 != 0 {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"a\rb\rc\rd\n":          "a lone CR ends no line",
		"a\nb\nc\n":             "line 4 is missing",
		"payload\n" + clean:     "line 5: there are more payloads",
		"a\n0123456789\nc\nd\n": "line 2: the payload has 10 bytes",
	} {
		if _, err := vectortext.NewPayloadReader(strings.NewReader(text), 4, 9).Survey(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzReadVector(f *testing.F) {
	for _, text := range savedForms {
		f.Add(text)
	}
	for text := range refusals {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		vector, err := vectortext.ReadVector(strings.NewReader(text), 2000, 786432)
		if err != nil && !strings.HasPrefix(err.Error(), "line ") {
			t.Errorf("no line in %q", err)
		}
		last := -1
		for _, entry := range vector.Entries {
			if entry.Index <= last || entry.Index >= 2000 || entry.Value == 0 || entry.Value > 786432 {
				t.Errorf("got %v after index %d", entry, last)
			}
			last = entry.Index
		}
	})
}

func FuzzPayloads(f *testing.F) {
	f.Add("a\r\n\nc\n\n")
	f.Add(utf16LE("a\nb\nc"))
	f.Fuzz(func(t *testing.T, text string) {
		survey, err := vectortext.NewPayloadReader(strings.NewReader(text), 3, 100).Survey()
		if err != nil {
			return
		}
		if got, err := vectortext.NewPayloadReader(strings.NewReader(text), 3, survey.Longest).Read(0, 3); err != nil || len(got) != 3 {
			t.Errorf("the second pass gave %q, %v", got, err)
		}
	})
}
