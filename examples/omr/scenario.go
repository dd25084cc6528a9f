package main

import (
	"bytes"
	"context"
	cryptorand "crypto/rand"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/winnow/winnow/compress"
)

const (
	partyRecipient = "recipient"
	partySenders   = "senders"
	partyDetector  = "detector"
)

// otherRecipients share the messages that are not pertinent.
const otherRecipients = 100

// A scenario is one retrieval. It plays the network: all that it passes from
// one party to another is bytes.
type scenario struct {
	*system
	messages, pertinent, capacity int
}

func (s scenario) describe(out io.Writer) {
	if s.insecure {
		fmt.Fprintln(out, "INSECURE parameters, for tests only.")
	}
	fmt.Fprintf(out, "Board   %d messages of %d bytes, %d of them pertinent; the digest holds up to %d\n", s.messages, payloadBytes, s.pertinent, s.capacity)
	fmt.Fprintf(out, "BFV     N = %d, p = %d, log2 QP = %.0f\n", s.bgv.N(), modulus, s.bgv.LogQP())
	fmt.Fprintf(out, "Clues   n = %d, h = %d, %d checks of radius %d; primal attack 2^%.0f (core-SVP)\n",
		s.clue.dimension, s.clue.weight, s.clue.checks, s.clue.radius, s.clue.coreSVPBits())
	positive, negative := s.clue.falsePositiveRate(), s.clue.falseNegativeRate()
	fmt.Fprintf(out, "Errors  false positive 2^%.1f, false negative 2^%.1f for a message; any on this board 2^%.1f\n\n",
		math.Log2(positive), math.Log2(negative), math.Log2(float64(s.messages-s.pertinent)*positive+float64(s.pertinent)*negative))
}

func (s scenario) run(ctx context.Context, out io.Writer, clock *clock) error {
	defer clock.end(0)
	// A capacity that cannot be planned should not cost a scan.
	if _, err := s.plan(s.messages, s.capacity); err != nil {
		return err
	}
	s.describe(out)

	clock.party = partyRecipient
	clock.begin("make the secrets and the clue key", 1)
	recipient, clueKey, err := newRecipient(s.system)
	if err != nil {
		return err
	}
	clock.end(len(clueKey))
	clock.begin("make the detection key", 1)
	detectionKey, err := recipient.newDetectionKey()
	if err != nil {
		return err
	}
	clock.end(len(detectionKey))

	clock.party = partySenders
	clock.begin("post messages with clues", s.messages)
	board, sent, err := s.fillBoard(clueKey, clock.tick)
	if err != nil {
		return err
	}
	clock.end(len(board))

	clock.party = partyDetector
	digest, err := detect(ctx, s.system, detectionKey, board, s.capacity, clock)
	if err != nil {
		return err
	}
	clock.end(len(digest))

	clock.party = partyRecipient
	clock.begin("decompress", 1)
	received, retrieveErr := recipient.retrieve(digest, s.messages, s.capacity)
	clock.end(0)

	if err := clock.report(out); err != nil {
		return err
	}
	if errors.Is(retrieveErr, compress.ErrTooMany) {
		return fmt.Errorf("more than %d messages are pertinent, so none was retrieved; ask again with a larger -capacity: %w", s.capacity, retrieveErr)
	}
	if retrieveErr != nil {
		return retrieveErr
	}
	if err := compare(sent, received); err != nil {
		return err
	}
	fmt.Fprintf(out, "The recipient got exactly its %d messages.\n", len(received))
	return nil
}

// fillBoard posts random messages, the pertinent ones at random places. It also
// returns those, by place, to check the outcome against.
func (s scenario) fillBoard(clueKey []byte, tick func()) (board []byte, pertinent map[int][]byte, err error) {
	random := newRandom()
	others := make([][]byte, otherRecipients)
	for i := range others {
		_, others[i] = s.clues.generateKey(random)
	}
	payloads := make([]byte, s.messages*payloadBytes)
	cryptorand.Read(payloads)
	payload := slices.Collect(slices.Chunk(payloads, payloadBytes))
	pertinent = make(map[int][]byte)
	for _, place := range random.Perm(s.messages)[:s.pertinent] {
		pertinent[place] = bytes.Clone(payload[place])
	}

	board = make([]byte, s.messages*s.clues.postBytes())
	err = share(s.messages, func() func(int) error {
		random := newRandom()
		return func(place int) error {
			key := clueKey
			if pertinent[place] == nil {
				key = others[random.IntN(len(others))]
			}
			post, err := s.clues.send(random, key, payload[place])
			copy(board[place*len(post):], post)
			tick()
			return err
		}
	})
	return board, pertinent, err
}

// compare reports how the messages received differ from those sent.
func compare(sent map[int][]byte, received []compress.Entry) error {
	for _, message := range received {
		switch payload, ok := sent[message.Index]; {
		case !ok:
			return fmt.Errorf("message %d was retrieved, but is another recipient's", message.Index)
		case !bytes.Equal(payload, message.Payload):
			return fmt.Errorf("message %d was retrieved with the wrong payload", message.Index)
		}
	}
	if len(received) != len(sent) {
		return fmt.Errorf("only %d of %d messages were retrieved", len(received), len(sent))
	}
	return nil
}
