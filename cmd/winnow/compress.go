package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"strings"
	"time"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/cli/anyscheme"
	"github.com/winnow/winnow/internal/cli/textfile"
	"github.com/winnow/winnow/internal/cli/vectortext"
	"github.com/winnow/winnow/internal/errs"
)

var compressCommand = command{
	name:    "compress",
	summary: "shrink an encrypted vector to a digest",
	usage:   "--key public.key --max-nonzero T --out FILE [FLAGS] ENCRYPTED...",
	about: `Writes a digest from which the key's owner recovers every non-zero entry, if there
are at most T. Its size depends on T, and hardly on the length of the vector.

ENCRYPTED is the one file that encrypt wrote. Under a key for SEAL it is any number
of files, each with one or more saved ciphertexts, in the vector's order.`,
	example: `winnow compress --key keys/public.key --max-nonzero 50 --out digest vector.enc
winnow compress --key keys/public.key --max-nonzero 50 --out digest \
    --payloads messages.txt vector.enc`,
	operand:  "ENCRYPTED",
	repeated: true,
	define: func(f *flagSet) action {
		c := compressFlags(f)
		f.require("key", "max-nonzero", "out")
		return c.run
	},
}

type compressOptions struct {
	key, out, payloads string
	params             compress.Params
	encoding           textfile.CodePage
	threads            int
	seed               *[32]byte
	shard              shard
	// longestLine is the payload that sets the room for all, or 0 if a flag does.
	longestLine int
}

var codeNames = []compress.Code{compress.Auto, compress.Stacked, compress.Syndrome, compress.Guaranteed, compress.Bucketed, compress.Whole}

func compressFlags(f *flagSet) *compressOptions {
	c := &compressOptions{shard: shard{count: 1}}
	f.path(&c.key, "--key FILE", "the public key")
	numberFlag(f, &c.params.Length, "--length N", "the number of entries in the vector (compress: by default all that its files hold)", 1, compress.MaxLength)
	maxNonZeroFlag(f, &c.params.MaxNonZero, "the most entries that may be non-zero")
	choiceFlag(f, &c.params.Code, "--code NAME", "the code, by default the first of", codeNames)
	numberFlag(f, &c.params.FailureBits, "--failure-bits K", "fail with probability at most 2^-K (default 40)", 1, 128)
	f.boolean(&c.params.Selector, "--selector", "every value is 0 or 1, which makes the digest smaller")
	numberFlag(f, &c.params.MaxValue, "--max-value V", "the largest value (default: any under bfv and seal, and otherwise 65536)", 1, math.MaxUint64)
	f.path(&c.payloads, "--payloads FILE", "bfv, seal: text that has the payload of entry i on line i, counted from 0")
	f.value("--encoding NAME", "turn payloads that are not UTF-8 into it from this code page, such as windows-1252 (default: keep their exact bytes)", c.encoding.Set)
	numberFlag(f, &c.params.PayloadBytes, "--payload-bytes B", "the room for each payload (default: the longest in --payloads)", 1, compress.MaxPayloadBytes)
	numberFlag(f, &c.params.NoiseBudget, "--noise-budget BITS", "bfv, seal: what every ciphertext has left, which is SEAL's invariant_noise_budget less 3; "+
		"more allows faster methods (default: under seal, the least that will do)", 1, 1<<12)
	f.boolean(&c.params.Private, "--private", "show the key's owner only its entries and their payloads; bfv and seal need keys from keygen --private")
	f.path(&c.out, "--out FILE", "where to write the digest")
	threadsFlag(f, &c.threads)
	f.value("--seed HEX", "64 hex digits that nobody knew when the vector was fixed (default: random)", func(text string) (err error) {
		c.seed, err = parseSeed(text)
		return err
	})
	f.value("--shard I/K", "compress only part I of K, counted from 0, for merge; needs --seed", c.shard.parse)
	return c
}

// maxNonZeroFlag lets a number above the limit through, as a plan lowers it to the
// vector's length before it applies the limit.
func maxNonZeroFlag(f *flagSet, target *int, help string) {
	f.value("--max-nonzero T", help, func(text string) error {
		number, err := strconv.ParseUint(text, 10, 31)
		if *target = int(number); err != nil || number == 0 {
			return fmt.Errorf("want a whole number from 1 to %d", compress.MaxCapacity)
		}
		return nil
	})
}

// A shard is one of count nearly equal ranges of a vector's ciphertexts.
type shard struct{ index, count int }

func (s *shard) parse(text string) error {
	index, count, _ := strings.Cut(text, "/")
	var errIndex, errCount error
	s.index, errIndex = strconv.Atoi(index)
	s.count, errCount = strconv.Atoi(count)
	if errIndex != nil || errCount != nil || s.index < 0 || s.index >= s.count || s.count > compress.MaxLength {
		return errors.New("want I/K with I from 0 to K-1, such as 0/4")
	}
	return nil
}

func (s shard) of(ciphertexts int) compress.Range {
	at := func(index int) int { return int(int64(index) * int64(ciphertexts) / int64(s.count)) }
	return compress.Range{First: at(s.index), End: at(s.index + 1)}
}

func (c *compressOptions) run(ctx context.Context, e *env, operands []string) error {
	switch {
	case c.shard.count > 1 && c.seed == nil:
		return usagef("--shard needs a --seed that all shards share: make one with \"openssl rand -hex 32\"")
	case c.params.PayloadBytes > 0 && c.payloads == "":
		return usagef("--payload-bytes needs --payloads")
	case c.encoding.String() != "" && c.payloads == "":
		return usagef("--encoding needs --payloads")
	}
	inputs := append([]string{c.key, c.payloads}, operands...)
	if err := checkStdin(inputs...); err != nil {
		return err
	}
	out, err := e.create(c.out, inputs...)
	if err != nil {
		return err
	}
	key, err := withInput(e, c.key, anyscheme.ReadPublic)
	if err != nil {
		return err
	}
	summary, err := c.withVector(e, key, operands, func(vector *anyscheme.Vector) (string, error) { return c.compress(ctx, e, key, vector, out) })
	if err == nil {
		e.summarize("%s", summary)
	}
	return err
}

// withVector opens the files of a vector, whichever kind the key takes, for use.
func (c *compressOptions) withVector(e *env, key anyscheme.PublicKey, paths []string, use func(*anyscheme.Vector) (string, error)) (string, error) {
	if anyscheme.NameOf(key.HE()) == anyscheme.SEAL {
		vector, err := e.openSEALVector(key, paths, c.params.Length)
		if err != nil {
			return "", err
		}
		return use(vector)
	}
	if len(paths) > 1 {
		return "", usagef("there must be one ENCRYPTED, but %q follows %q", paths[1], paths[0])
	}
	return withInput(e, paths[0], func(encrypted io.Reader) (string, error) {
		vector, err := key.OpenVector(encrypted)
		if err != nil {
			return "", err
		}
		if length := c.params.Length; length != 0 && length != vector.Length {
			return "", fmt.Errorf("%w: it has %d entries, and --length is %d", compress.ErrMismatch, vector.Length, length)
		}
		return use(vector)
	})
}

func (c *compressOptions) compress(ctx context.Context, e *env, key anyscheme.PublicKey, vector *anyscheme.Vector, out *output) (summary string, err error) {
	job := anyscheme.Compression{Vector: vector, Seed: c.seed, Threads: c.threads}
	c.params.Length, job.Range = job.Vector.Length, c.shard.of(job.Vector.Ciphertexts())
	if job.Payloads, err = c.openPayloads(e, key.HE()); err != nil {
		return "", err
	}
	taken := job.Range.End - job.Range.First
	collectSooner(int64(taken) * (int64(job.Vector.CiphertextBytes) + int64(job.Vector.Slots)*int64(c.params.PayloadBytes)))
	job.Progress = e.bar.start("compressing")
	start := time.Now()
	if job.Plan, err = c.newPlan(key.HE()); err != nil {
		return "", err
	}
	planning := time.Since(start)
	result, err := key.Compress(ctx, job)
	if err != nil {
		return "", c.withRemedy(err)
	}
	if err := out.save(ctx, result.Digest); err != nil {
		return "", err
	}
	summary = fmt.Sprintf("%s code, %s, failure probability at most %s\n", job.Plan.Code(), count(job.Plan.Cells(), "cell", "cells"), formatBound(job.Plan))
	if anyscheme.NameOf(key.HE()) == anyscheme.SEAL {
		summary += fmt.Sprintf("the %s method spends %d bits of noise budget\n", job.Plan.Method(), job.Plan.NoiseBudget())
	}
	if c.longestLine > 0 {
		summary += "payloads of " + payloadRoom(c.params.PayloadBytes, c.longestLine) + "\n"
	}
	if c.longestLine > 0 && c.params.Private {
		summary += "warning: the digest shows that length, unless --payload-bytes sets another\n"
	}
	kind := "digest"
	if c.shard.count > 1 {
		summary += fmt.Sprintf("shard %d/%d: ", c.shard.index, c.shard.count)
	}
	if len(result.Digest.Missing()) > 0 {
		kind = "partial digest"
	}
	return summary + fmt.Sprintf("%s (%s) compressed in %.3f s to a %s of %s", count(taken, "ciphertext", "ciphertexts"),
		formatBytes(int64(taken)*int64(job.Vector.CiphertextBytes)), (planning+result.Elapsed).Seconds(), kind, formatBytes(out.size)), nil
}

// newPlan names the flags to lower where the library says only how large the plan
// would be.
func (c *compressOptions) newPlan(scheme he.Scheme) (*compress.Plan, error) {
	plan, err := compress.NewPlan(scheme, c.params)
	if err == nil {
		return plan, nil
	}
	if !errors.Is(err, errs.ErrTooLarge) {
		return nil, badFlags(c.withRemedy(err))
	}
	advice := "lower --max-nonzero"
	if c.params.Code == compress.Whole {
		advice = "choose another --code, or lower --length"
	}
	if c.longestLine > 0 {
		advice += ", or shorten the payloads, which have " + payloadRoom(c.params.PayloadBytes, c.longestLine)
	} else if c.params.PayloadBytes > 1 {
		advice += " or --payload-bytes"
	}
	return nil, badFlags(fmt.Errorf("%w; %s", err, advice))
}

func (c *compressOptions) withRemedy(err error) error {
	if c.params.Private && (errors.Is(err, compress.ErrNoise) || errors.Is(err, compress.ErrMissingKey)) {
		return fmt.Errorf("%w (--private needs keys from keygen --private)", err)
	}
	return err
}

// collectSooner keeps the peak memory of a long stream near that of a short one.
// At Go's default, spent batches pile up until they have doubled the heap.
func collectSooner(streamBytes int64) {
	const longStream, percent = 64 << 20, 30
	if streamBytes > longStream && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

// openPayloads checks the whole payload file, as every shard must plan for the
// same longest payload, and returns a second pass over it.
func (c *compressOptions) openPayloads(e *env, scheme he.Scheme) (read func(first, end int) ([][]byte, error), err error) {
	if c.payloads == "" {
		return nil, nil
	}
	if info := scheme.Info(); info.Field == nil {
		return nil, usagef("--payloads is not supported under ElGamal (%s): use a bfv key", info.Name)
	}
	file, err := e.openSeekable(c.payloads)
	if err != nil {
		return nil, err
	}
	surveyAs := func(page textfile.CodePage, census textfile.Census) (vectortext.Survey, error) {
		survey, err := vectortext.NewPayloadReader(file, c.params.Length, cmp.Or(c.params.PayloadBytes, compress.MaxPayloadBytes)).Decoding(page, census).Survey()
		if err == nil {
			_, err = file.Seek(0, io.SeekStart)
		}
		return survey, inInput(c.payloads, err)
	}
	survey, err := surveyAs(textfile.CodePage{}, textfile.Census{})
	saved := survey.Census
	if saved.NotUTF8 > 0 && c.encoding.String() != "" { // decoding changes the lengths
		survey, err = surveyAs(c.encoding, saved)
	}
	if err != nil {
		return nil, err
	}
	if survey.NotUTF8 > 0 {
		e.summarize("warning: line %d of the payloads is not UTF-8, and its bytes are kept as they are; if it is text, name its code page, as in --encoding %s",
			survey.NotUTF8, textfile.Windows1252)
	}
	if c.params.PayloadBytes == 0 && survey.Longest > 0 {
		c.longestLine = survey.LongestLine
	}
	c.params.PayloadBytes = max(c.params.PayloadBytes, survey.Longest, 1)
	reader := vectortext.NewPayloadReader(file, c.params.Length, c.params.PayloadBytes).Decoding(c.encoding, saved)
	return func(first, end int) ([][]byte, error) {
		payloads, err := reader.Read(first, end)
		return payloads, inInput(c.payloads, err)
	}, nil
}
