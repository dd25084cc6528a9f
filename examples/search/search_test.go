package main

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func startSearch(t *testing.T, records []record, log io.Writer) *search {
	t.Helper()
	if testing.Short() {
		t.Skip("runs at full, secure parameters")
	}
	table, err := newTable(slices.Values(records))
	must(t, err)
	s, err := newSearch(table, false, newReport(log))
	must(t, err)
	return s
}

// searchInTheClear serves ASCII, and shares no code with the private search.
func searchInTheClear(records []record, word string) (found []record) {
	for _, r := range records {
		if slices.Contains(strings.Fields(strings.ToLower(r.text)), word) {
			found = append(found, r)
		}
	}
	return found
}

func TestAgainstSearchInTheClear(t *testing.T) {
	const slots = 1 << 14
	random := rand.New(rand.NewPCG(1, 2))
	records := make([]record, slots+50)
	for i := range records {
		records[i] = record{i, fmt.Sprintf("w%d needles w%d", random.IntN(999), random.IntN(999))}
	}
	// The edges of both rows and of the ciphertext, where rotations wrap around.
	for _, edge := range []int{0, slots / 2, slots, len(records)} {
		for i := max(edge-digits, 0); i < min(edge+digits, len(records)); i++ {
			records[i].text += " Needle NEEDLE"
		}
	}
	// A record that passes the filter without the word: each of its words has one digit right.
	var salt [32]byte
	var stranger []string
	for i, needle := 0, newFilter(salt, "needle"); len(stranger) < digits; i++ {
		if word, j := fmt.Sprint(i), len(stranger); newFilter(salt, word)[j] == needle[j] {
			stranger = append(stranger, word)
		}
	}
	records[100].text = strings.Join(stranger, " ")

	var log bytes.Buffer
	s := startSearch(t, records, &log)
	must(t, s.match("needle", salt))
	if count, err := s.count(); count != 6*digits+1 || err != nil {
		t.Errorf("%d entries matched, want %d and the stranger: %v", count, 6*digits, err)
	}
	got, _, err := s.retrieve(t.Context(), "needle", 4, true)
	must(t, err)
	if want := searchInTheClear(records, "needle"); len(want) != 6*digits || !slices.Equal(got, want) {
		t.Errorf("got %v\nwant %v", got, want)
	}
	if !strings.Contains(log.String(), "tells the server") {
		t.Errorf("no word of the retry in:\n%s", &log)
	}

	plan, err := s.server.plan(64)
	must(t, err)
	budget, err := s.client.winnow.NoiseBudget(s.server.selector[0])
	must(t, err)
	if budget < plan.NoiseBudget() {
		t.Errorf("matching leaves %d bits of noise budget, and the plan spends %d", budget, plan.NoiseBudget())
	}
}

func TestTooManyMatches(t *testing.T) {
	const count = maxCapacity + 1
	s := startSearch(t, slices.Repeat([]record{{1, "same"}}, count), io.Discard)
	var err error
	s.server.selector, err = s.client.winnow.Scheme().Encrypt(s.client.secret(), slices.Repeat([]uint64{1}, count))
	must(t, err)
	for retry, want := range map[bool]string{false: "raise --capacity", true: fmt.Sprintf("they fill %d entries", count)} {
		if _, _, err := s.retrieve(t.Context(), "same", 1, retry); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestServerRefusesMissingKeys(t *testing.T) {
	scheme, err := newScheme(false)
	must(t, err)
	none, err := scheme.MarshalKeySet(rlwe.NewMemEvaluationKeySet(nil))
	must(t, err)
	if _, err := newServer(nil, keys{matching: none}, false); err == nil || !strings.Contains(err.Error(), "no relinearisation key") {
		t.Errorf("got %v", err)
	}
}

func TestEachWordOfALongRecordSelectsAllOfIt(t *testing.T) {
	long := record{id: 300}
	for i := range 300 {
		long.text += fmt.Sprintf("é%d again ", i)
	}
	table, err := newTable(slices.Values([]record{{1, ""}, long, {301, "short"}}))
	must(t, err)
	for _, word := range words(long.text) {
		var entries []compress.Entry
		for i, group := range table.words {
			if slices.Contains(group, word) {
				entries = append(entries, compress.Entry{Payload: table.payloads[i]})
			}
		}
		if got, err := joinPieces(entries); err != nil || !slices.Equal(got, []record{long}) {
			t.Fatalf("%q selects %d records: %v", word, len(got), err)
		}
		if _, err := joinPieces(entries[1:]); err == nil {
			t.Fatal("a record without its first piece was accepted")
		}
	}
}

func TestEntriesAreLinearInALinesLength(t *testing.T) {
	var text strings.Builder
	for i := range 70_000 {
		fmt.Fprint(&text, strconv.FormatInt(int64(i), 36), " ")
	}
	for size := pieceBytes; size < text.Len(); size *= 2 {
		table, err := newTable(slices.Values([]record{{1, text.String()[:size]}}))
		must(t, err)
		// A word and its space take two bytes at least.
		if most := size / 2 / wordsPerEntry * maxPieces; len(table.payloads) > most || (len(table.long) == 1) != (size > 4096) {
			t.Errorf("%d bytes take %d entries, and %d records go whole", size, len(table.payloads), len(table.long))
		}
	}
}

func TestTooManyEntriesAreRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("counts four million entries")
	}
	var text strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&text, "%03d ", i)
	}
	const each = 1000 / wordsPerEntry * 4
	given := 0
	_, err := newTable(func(yield func(record) bool) {
		for id := 1; yield(record{id, text.String()}); id++ {
			given++
		}
	})
	if want := fmt.Sprintf("line %d takes", maxEntries/each+1); err == nil || !strings.Contains(err.Error(), want) || given != maxEntries/each {
		t.Errorf("got %v after %d records, want %q", err, given, want)
	}
}

func FuzzPiece(f *testing.F) {
	f.Add(piece{record{0x2603, "SNOWMAN"}, 1024}.marshal())
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0x7f, 0})
	f.Add([]byte{1})
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := unmarshalPiece(data)
		if err != nil {
			return
		}
		if again, err := unmarshalPiece(p.marshal()); err != nil || again != p || p.id < 0 || p.offset < 0 {
			t.Errorf("%v came back as %v, %v", p, again, err)
		}
	})
}

func TestAPrivateSearchHasItsBudgetAndGivesNoTally(t *testing.T) {
	if testing.Short() {
		t.Skip("runs at full, secure parameters")
	}
	records := []record{{0, "a needle"}, {1, "hay"}, {2, "needle b"}, {3, "needle"}}
	table, err := newTable(slices.Values(records))
	must(t, err)
	s, err := newSearch(table, true, newReport(io.Discard))
	must(t, err)
	must(t, s.match("needle", [32]byte{1}))
	plan, err := s.server.plan(maxCapacity)
	must(t, err)
	if left, err := s.client.winnow.NoiseBudget(s.server.selector[0]); err != nil || left < plan.NoiseBudget()+10 || plan.DistanceLog2() > -40 {
		t.Errorf("the selector has %d bits of budget (%v), and the plan needs %d", left, err, plan.NoiseBudget())
	}
	got, _, err := s.retrieve(t.Context(), "needle", 1, true)
	if _, noTally := s.server.tally(); err != nil || !slices.Equal(got, searchInTheClear(records, "needle")) || noTally == nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestAPrivateServerRefusesLinesThatItWouldSendWhole(t *testing.T) {
	table, err := newTable(slices.Values([]record{{1, "hay"}, {2, strings.Repeat("secret ", pieceBytes)}}))
	must(t, err)
	if _, err := newServer(table, keys{}, true); err == nil || !strings.Contains(err.Error(), "line 2 has more than 4096 bytes") {
		t.Errorf("got %v", err)
	}
}
