package main

import (
	"bufio"
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/cli/textfile"
)

var decompressCommand = command{
	name:    "decompress",
	summary: "print the non-zero entries behind a digest",
	usage:   "--key secret.key [FLAGS] DIGEST",
	about: `Prints an index,value line for each non-zero entry, ascending, or else nothing and
an error. A payload is a third CSV field, with control characters escaped on a
terminal. Do not let the server learn whether this command succeeded.

A digest answers what its server was asked. Give --length, and any of the flags
after it that compress should have had, to refuse a digest made with others.`,
	example: "winnow decompress --key keys/secret.key --length 65536 digest",
	operand: "DIGEST",
	define: func(f *flagSet) action {
		var c decompressOptions
		f.path(&c.key, "--key FILE", "the secret key")
		f.boolean(&c.json, "--json", `print one {"index":...,"value":...,"payload":"..."} a line; a payload that is not UTF-8 also has "payload_base64"`)
		f.boolean(&c.spreadsheet, "--spreadsheet", "put ' before a payload that a spreadsheet would take for a formula (default: exact bytes)")
		f.boolean(&c.showPlan, "--show-plan", "say on standard error what the digest was planned for")
		lengthFlag(f, &c.expected.Length)
		maxNonZeroFlag(f, &c.expected.MaxNonZero, "the room for non-zero entries")
		choiceFlag(f, &c.expected.Code, "--code NAME", "the code, where the first stands for any", codeNames)
		numberFlag(f, &c.expected.FailureBits, "--failure-bits K", "the failure probability, 2^-K", 1, 128)
		f.boolean(&c.expected.Selector, "--selector", "every value is 0 or 1")
		numberFlag(f, &c.expected.MaxValue, "--max-value V", "the largest value", 1, math.MaxUint64)
		numberFlag(f, &c.expected.PayloadBytes, "--payload-bytes B", "the room for each payload", 1, compress.MaxPayloadBytes)
		f.boolean(&c.expected.Private, "--private", "the digest is private")
		f.require("key")
		return c.run
	},
}

type decompressOptions struct {
	key         string
	json        bool
	spreadsheet bool
	showPlan    bool
	expected    compress.Params // zero where no flag was given
}

// params returns what the flags expect, and where they are silent what a digest
// claims.
func (c *decompressOptions) params(claimed compress.Params) compress.Params {
	p := c.expected
	p.Length, p.MaxNonZero = cmp.Or(p.Length, claimed.Length), cmp.Or(p.MaxNonZero, claimed.MaxNonZero)
	p.FailureBits, p.PayloadBytes = cmp.Or(p.FailureBits, claimed.FailureBits), cmp.Or(p.PayloadBytes, claimed.PayloadBytes)
	p.PrivacyBits = claimed.PrivacyBits
	p.Signed = claimed.Signed && !p.Selector // only the library encrypts negative values
	if !p.Selector && p.MaxValue <= 1 {
		p.Selector, p.MaxValue = claimed.Selector, cmp.Or(p.MaxValue, claimed.MaxValue)
	}
	return p
}

// asFlags spells params as the flags that expect them.
func asFlags(p compress.Params) string {
	text := fmt.Sprintf("--length %d --max-nonzero %d --code %s --failure-bits %d", p.Length, p.MaxNonZero, p.Code, p.FailureBits)
	if p.Selector {
		text += " --selector"
	} else if p.MaxValue > 0 {
		text += fmt.Sprint(" --max-value ", p.MaxValue)
	}
	if p.PayloadBytes > 0 {
		text += fmt.Sprint(" --payload-bytes ", p.PayloadBytes)
	}
	if p.Private {
		text += " --private"
	}
	return text
}

func (c *decompressOptions) run(ctx context.Context, e *env, operands []string) error {
	if c.json && c.spreadsheet {
		return usagef("--spreadsheet is for CSV, so leave it or --json out")
	}
	if err := checkStdin(c.key, operands[0]); err != nil {
		return err
	}
	client, err := withInput(e, c.key, anyscheme.ReadSecret)
	if err != nil {
		return err
	}
	if client.Info().Record > 0 {
		return inInput(c.key, fmt.Errorf("%w: the key is for records, which only the library handles", compress.ErrMismatch))
	}
	digest, err := withInput(e, operands[0], container.ReadDigest)
	if err != nil {
		return err
	}
	if c.showPlan {
		e.summarize("planned for %s", asFlags(digest.Params()))
	}
	entries, err := c.params(digest.Params()).Decompress(client, digest)
	if err != nil {
		err = rewordedError{err, flagNames}
		if errors.Is(err, compress.ErrTooMany) && digest.Params().Selector {
			err = selectorError{err}
		}
		return inInput(operands[0], err)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	_, onTerminal := terminal(e.stdout)
	out := bufio.NewWriter(e.results())
	for _, entry := range entries {
		if c.json {
			printJSON(out, entry)
			continue
		}
		if c.spreadsheet && needsTextMark.Match(entry.Payload) {
			entry.Payload = append([]byte("'"), entry.Payload...)
		}
		printCSV(out, entry, onTerminal)
	}
	if err := out.Flush(); err != nil {
		return err
	}
	if len(entries) == 0 {
		e.summarize("every entry is zero")
	}
	return nil
}

// needsTextMark matches what starts a formula, also after spaces or in wide letters,
// and the mark itself, so that taking one off always gives the payload back.
var needsTextMark = regexp.MustCompile(`^(?:['\t\r\n]|[\s\pZ\pC]*[-=+@－＝＋＠])`)

func valueOf(entry compress.Entry) string {
	if entry.Negative {
		return fmt.Sprint("-", entry.Value)
	}
	return fmt.Sprint(entry.Value)
}

func printCSV(w io.Writer, entry compress.Entry, onTerminal bool) {
	fmt.Fprintf(w, "%d,%s", entry.Index, valueOf(entry))
	if entry.Payload != nil {
		field := string(entry.Payload)
		if onTerminal {
			field = textfile.Escape(entry.Payload)
		}
		if strings.ContainsAny(field, ",\"\r\n") || field != strings.TrimSpace(field) {
			field = `"` + strings.ReplaceAll(field, `"`, `""`) + `"`
		}
		fmt.Fprint(w, ",", field)
	}
	fmt.Fprintln(w)
}

func printJSON(w io.Writer, entry compress.Entry) {
	fmt.Fprintf(w, `{"index":%d,"value":%s`, entry.Index, valueOf(entry))
	if entry.Payload != nil {
		fmt.Fprintf(w, `,"payload":"%s"`, escapeJSON(entry.Payload))
	}
	if !utf8.Valid(entry.Payload) {
		fmt.Fprintf(w, `,"payload_base64":"%s"`, base64.StdEncoding.EncodeToString(entry.Payload))
	}
	fmt.Fprintln(w, "}")
}

// escapeJSON escapes all that a terminal would act on, where encoding/json lets
// C1 controls and changes of direction through. A stray byte becomes U+FFFD.
func escapeJSON(payload []byte) string {
	var out strings.Builder
	for _, char := range string(payload) {
		switch {
		case char == '"' || char == '\\':
			out.WriteString(`\` + string(char))
		case unicode.In(char, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			fmt.Fprintf(&out, `\u%04x`, char)
		default:
			out.WriteRune(char)
		}
	}
	return out.String()
}
