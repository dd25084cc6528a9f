package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// payloadBytes is the size of a message in the OMR papers' benchmarks.
const payloadBytes = 612

// A post is a clue, then a payload. A board is posts, one after another.
func (c *clueScheme) postBytes() int { return packedBytes(c.coefficients()) + payloadBytes }

// send is all that a sender does: it returns the post that addresses payload to
// the owner of a clue key.
func (c *clueScheme) send(random *rand.Rand, keyBytes, payload []byte) ([]byte, error) {
	if len(payload) != payloadBytes {
		return nil, fmt.Errorf("%w: a payload of %d bytes, not %d", errMalformed, len(payload), payloadBytes)
	}
	key, err := c.parseKey(keyBytes)
	if err != nil {
		return nil, err
	}
	return append(c.newClue(random, key), payload...), nil
}

// parseBoard returns slices of board: its clues and its payloads.
func (c *clueScheme) parseBoard(board []byte) (clues []packed, payloads [][]byte, err error) {
	if len(board) == 0 || len(board)%c.postBytes() != 0 {
		return nil, nil, fmt.Errorf("board: %w: %d bytes are not one or more posts of %d", errMalformed, len(board), c.postBytes())
	}
	for post := range slices.Chunk(board, c.postBytes()) {
		clue := packed(post[:len(post)-payloadBytes])
		if err := clue.check(c.coefficients()); err != nil {
			return nil, nil, fmt.Errorf("board: the clue of post %d: %w", len(clues), err)
		}
		clues, payloads = append(clues, clue), append(payloads, post[len(clue):])
	}
	return clues, payloads, nil
}
