package main

import (
	"cmp"
	"context"
	"encoding"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A sample is the size of some made-up input.
type sample struct {
	messages     int
	messageBytes int
	recipients   int
	pertinent    int // the most messages for one recipient
}

func (s sample) validate() error {
	switch {
	case s.messages < 1 || s.messages > 1<<24:
		return errors.New("--messages must be from 1 to 16777216")
	case s.messageBytes < 64 || s.messageBytes > 1<<16:
		return errors.New("--message_bytes must be from 64 to 65536")
	case s.recipients < 1 || s.pertinent < 1:
		return errors.New("--recipients and --pertinent must be at least 1")
	case s.recipients > s.messages/s.pertinent:
		return errors.New("--recipients times --pertinent must be at most --messages")
	}
	return nil
}

func recipientName(i int) string { return fmt.Sprintf("recipient%d", i) }

// write makes a board, and for each recipient a key pair and an encrypted 0/1
// vector. It stands in for the senders and for the detector's first step: the
// vectors are encrypted directly, where OMR derives them from clues.
func (s sample) write(ctx context.Context, dir *store, secrets string) error {
	if _, err := dir.recipients(ctx); err == nil {
		return fmt.Errorf("%s: %w: give a new --dir, or --step pipeline to use what is there", dir.path(keysFile("")), os.ErrExist)
	}
	params, err := bfv.DefaultParameters(bfv.Defaults{})
	if err != nil {
		return err
	}
	scheme, err := bfv.NewScheme(params, bfv.Options{})
	if err != nil {
		return err
	}
	plan, err := compress.NewPlan(scheme, compress.Params{
		Length: s.messages, MaxNonZero: s.pertinent, Selector: true, PayloadBytes: s.messageBytes,
	})
	if err != nil {
		return err
	}
	j := &job{&store{dir: dir.dir, fs: dir.fs, sums: sums{}}, scheme, *plan}

	// Recipient 0 gets as many messages as the plan allows, and the last gets none.
	addressee := map[int]string{}
	unused := rand.Perm(s.messages)
	for i := range s.recipients {
		count := s.pertinent - s.pertinent*i/max(s.recipients-1, 1)
		for _, index := range unused[:count] {
			addressee[index] = recipientName(i)
		}
		if err := s.writeRecipient(ctx, j, secrets, recipientName(i), unused[:count]); err != nil {
			return err
		}
		unused = unused[count:]
	}
	if err := s.writeBoard(ctx, j, addressee); err != nil {
		return err
	}
	if err := errors.Join(j.marshalInput(ctx, schemeFile, scheme), j.marshalInput(ctx, planFile, plan)); err != nil {
		return err
	}
	return j.marshalInput(ctx, sumsFile, j.sums)
}

// writeInput writes a file, and adds it to the sums.
func (j *job) writeInput(ctx context.Context, name string, data []byte) error {
	j.sums[name] = sumOf(data)
	return j.write(ctx, name, data)
}

func (j *job) marshalInput(ctx context.Context, name string, value encoding.BinaryMarshaler) error {
	data, err := value.MarshalBinary()
	if err != nil {
		return err
	}
	return j.writeInput(ctx, name, data)
}

func (s sample) writeRecipient(ctx context.Context, j *job, secrets, name string, pertinent []int) error {
	secret := rlwe.NewKeyGenerator(j.scheme.Parameters()).GenSecretKeyNew()
	client, err := bfv.NewClient(j.scheme, secret)
	if err != nil {
		return err
	}
	data, err := client.Scheme().MarshalSecretKey(secret)
	if err != nil {
		return err
	}
	if err := writeSecret(secrets, name, data); err != nil {
		return err
	}
	keys, err := client.NewEvaluationKeys(&j.plan)
	if err != nil {
		return err
	}
	if err := j.marshalInput(ctx, keysFile(name), keys); err != nil {
		return err
	}

	vector := make([]uint64, s.messages)
	for _, index := range pertinent {
		vector[index] = 1
	}
	for position, slots := range slices.Collect(slices.Chunk(vector, j.scheme.Info().Slots)) {
		ciphertexts, err := client.Scheme().Encrypt(secret, slots)
		if err != nil {
			return err
		}
		if data, err = client.Scheme().MarshalCiphertext(ciphertexts[0]); err != nil {
			return err
		}
		if err := j.writeInput(ctx, vectorFile(name, position), data); err != nil {
			return err
		}
	}
	return nil
}

// writeSecret never overwrites a key.
func writeSecret(dir, name string, key []byte) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(filepath.Join(dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(key)
	return errors.Join(err, file.Close())
}

// writeBoard writes messages that name their addressee, so that a reader can
// check the result by eye. Real ones would be encrypted.
func (s sample) writeBoard(ctx context.Context, j *job, addressee map[int]string) error {
	slots := j.scheme.Info().Slots
	for position := range j.plan.Ciphertexts() {
		var lines []byte
		for index := position * slots; index < min((position+1)*slots, s.messages); index++ {
			end := len(lines) + s.messageBytes
			lines = fmt.Appendf(lines, "message %d for %s ", index, cmp.Or(addressee[index], "someone else"))
			for len(lines) < end {
				lines = append(lines, byte('a'+rand.N(26)))
			}
			lines = append(lines, '\n')
		}
		if err := j.writeInput(ctx, boardFile(position), lines); err != nil {
			return err
		}
	}
	return nil
}
