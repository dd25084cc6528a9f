// Package hetest checks an implementation of [he.Additive].
package hetest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/he"
)

const (
	samples = 8
	// longSum is enough terms to overflow a scheme that only looks exact.
	longSum = 1 << 12
)

// TestAdditive checks scheme against the contract of [he.Additive] and against
// the field's own arithmetic, and then compresses a small vector with it. It
// returns the first breach that it finds, a panic included. encrypt and decrypt
// must be under the scheme's key.
//
// It takes some ten thousand operations, a few of them concurrent, so run it
// under the race detector too. It says nothing of the scheme's security.
func TestAdditive[C any](scheme he.Additive[C], encrypt func(uint64) (C, error), decrypt func(C) (uint64, error)) error {
	if scheme == nil || encrypt == nil || decrypt == nil {
		return fmt.Errorf("hetest: %w: a scheme, its encryption and its decryption are all needed", he.ErrParams)
	}
	c := &checker[C]{scheme: scheme, encrypt: encrypt, decrypt: decrypt, random: rand.New(rand.NewPCG(1, 2))}
	for _, step := range []struct {
		name string
		run  func() error
	}{
		{"setting up", c.setUp},
		{"encrypting", c.encryptSamples},
		{"computing", c.arithmetic},
		{"summing many terms", c.longSum},
		{"decoding bad input", c.badInput},
		{"computing concurrently", c.concurrent},
		{"compressing", c.compress},
	} {
		if err := catch(step.run); err != nil {
			return fmt.Errorf("hetest: %s: %w", step.name, err)
		}
	}
	return nil
}

func catch(run func() error) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v", r)
		}
	}()
	return run()
}

type checker[C any] struct {
	scheme  he.Additive[C]
	encrypt func(uint64) (C, error)
	decrypt func(C) (uint64, error)
	random  *rand.Rand

	field   *field.Field
	server  he.Server[C]
	size    int
	samples []sample[C]
}

type sample[C any] struct {
	value      uint64
	ciphertext C
	encoded    []byte
}

func (c *checker[C]) setUp() (err error) {
	if c.server, err = he.NewAdditiveServer(c.scheme); err != nil {
		return err
	}
	c.field, c.size = c.scheme.Field(), len(c.scheme.Encode(c.scheme.Zero()))
	if key := bytes.Clone(c.scheme.PublicKey()); !bytes.Equal(key, c.scheme.PublicKey()) {
		return errors.New("PublicKey changes between calls")
	}
	return c.holds("Zero", c.scheme.Zero(), 0)
}

// holds checks that a ciphertext is valid and holds want, and is so again after
// Encode and Decode.
func (c *checker[C]) holds(what string, ciphertext C, want uint64) error {
	encoded := c.scheme.Encode(ciphertext)
	if len(encoded) != c.size {
		return fmt.Errorf("%s encodes in %d bytes, and Zero in %d", what, len(encoded), c.size)
	}
	decoded, err := c.scheme.Decode(bytes.Clone(encoded))
	if err != nil {
		return fmt.Errorf("%s fails Decode: %w", what, err)
	}
	for _, ciphertext := range []C{ciphertext, decoded} {
		if err := c.scheme.Check(ciphertext); err != nil {
			return fmt.Errorf("%s fails Check: %w", what, err)
		}
		if got, err := c.decrypt(ciphertext); err != nil {
			return fmt.Errorf("%s fails to decrypt: %w", what, err)
		} else if got != want {
			return fmt.Errorf("%s decrypts to %d, not to %d as in %s", what, got, want, c.field)
		}
		what += ", encoded and decoded,"
	}
	return nil
}

func (c *checker[C]) encryptSamples() error {
	values := []uint64{0, 1, c.field.Max()}
	for len(values) < samples {
		values = append(values, 1+c.random.Uint64N(c.field.Max()))
	}
	for _, value := range values {
		ciphertext, err := c.encrypt(value)
		if err != nil {
			return err
		}
		if err := c.holds(fmt.Sprintf("the encryption of %d", value), ciphertext, value); err != nil {
			return err
		}
		c.samples = append(c.samples, sample[C]{value, ciphertext, bytes.Clone(c.scheme.Encode(ciphertext))})
	}
	return nil
}

// result is holds for an operation, which must also leave its arguments alone.
func (c *checker[C]) result(what string, ciphertext C, want uint64, arguments ...sample[C]) error {
	for _, argument := range arguments {
		if !bytes.Equal(c.scheme.Encode(argument.ciphertext), argument.encoded) {
			return fmt.Errorf("%s modifies an argument", what)
		}
	}
	return c.holds(what, ciphertext, want)
}

func (c *checker[C]) arithmetic() error { return c.combine(c.samples) }

func (c *checker[C]) combine(samples []sample[C]) error {
	zero := sample[C]{ciphertext: c.scheme.Zero()}
	zero.encoded = bytes.Clone(c.scheme.Encode(zero.ciphertext))
	for _, a := range append([]sample[C]{zero}, samples...) {
		for _, b := range samples {
			sum := c.scheme.Add(a.ciphertext, b.ciphertext)
			if err := c.result(fmt.Sprintf("Add(%d, %d)", a.value, b.value), sum, c.field.Add(a.value, b.value), a, b); err != nil {
				return err
			}
			if b.value < 2 {
				continue
			}
			product := c.scheme.Scale(a.ciphertext, b.value)
			if err := c.result(fmt.Sprintf("Scale(%d, %d)", a.value, b.value), product, c.field.Mul(a.value, b.value), a); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *checker[C]) longSum() error {
	total, want := c.scheme.Zero(), uint64(0)
	for range longSum {
		term := c.samples[c.random.IntN(len(c.samples))]
		total, want = c.scheme.Add(total, term.ciphertext), c.field.Add(want, term.value)
	}
	return c.holds(fmt.Sprintf("a sum of %d terms", longSum), total, want)
}

// badInput may be taken or refused, but what is taken must be safe to use.
func (c *checker[C]) badInput() error {
	inputs := [][]byte{make([]byte, c.size), bytes.Repeat([]byte{0xff}, c.size)}
	for _, s := range c.samples {
		damaged := bytes.Clone(s.encoded)
		damaged[c.random.IntN(c.size)] ^= 1 << c.random.IntN(8)
		inputs = append(inputs, damaged)
	}
	suspects := make([]C, 1) // the zero C
	for _, input := range inputs {
		if ciphertext, err := c.scheme.Decode(input); err == nil {
			suspects = append(suspects, ciphertext)
		}
	}
	for _, suspect := range suspects {
		if c.scheme.Check(suspect) != nil {
			continue
		}
		if size := len(c.scheme.Encode(c.scheme.Add(suspect, c.samples[1].ciphertext))); size != c.size {
			return fmt.Errorf("a sum with what passed Check encodes in %d bytes, and Zero in %d", size, c.size)
		}
		_, _ = c.decrypt(suspect) // it only must not panic
	}
	return nil
}

func (c *checker[C]) concurrent() error {
	errs := make([]error, 2)
	var running sync.WaitGroup
	for i := range errs {
		running.Go(func() { errs[i] = catch(func() error { return c.combine(c.samples[:3]) }) })
	}
	running.Wait()
	return errors.Join(errs...)
}

func (c *checker[C]) compress() error {
	vector := slices.Repeat([]C{c.samples[0].ciphertext}, 24)
	vector[3], vector[23] = c.samples[1].ciphertext, c.samples[2].ciphertext
	want := []compress.Entry{{Index: 3, Value: 1}, {Index: 23, Value: c.field.Max()}}

	plan, err := compress.NewPlan(c.server, compress.Params{Length: len(vector), MaxNonZero: len(want)})
	if err != nil {
		return err
	}
	// On one thread, a panic stays on this goroutine.
	digest, err := compress.CompressWith(context.Background(), c.server, plan, vector, compress.Options{Threads: 1})
	if err != nil {
		return err
	}
	client, err := he.NewAdditiveClient(c.scheme, c.decrypt)
	if err != nil {
		return err
	}
	got, err := compress.Decompress(client, digest)
	if err == nil && !reflect.DeepEqual(got, want) {
		err = fmt.Errorf("the entries are %v, not %v", got, want)
	}
	return err
}
