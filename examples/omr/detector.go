package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// The detector's steps.
const (
	stepRead     = "read the key and the board"
	stepPlan     = "plan the compression"
	stepRotate   = "rotate the encrypted secret"
	stepDecrypt  = "decrypt the clues"
	stepRange    = "range polynomial"
	stepFermat   = "raise to the power p - 1"
	stepCompress = "compress"
)

// A detector scans boards for one recipient. It holds no secret.
type detector struct {
	*system
	key    *detectionKey
	server *bfv.Server
	// evaluators has one for each check of a clue, as they run side by side.
	evaluators []*bgv.Evaluator
	// rotated[k] is the encrypted secret rotated by k, in Montgomery form.
	rotated []*rlwe.Ciphertext
	clock   *clock
}

// detect is all that a detector does: from a detection key and a board, it
// makes the digest of up to capacity pertinent messages.
func detect(ctx context.Context, s *system, key, board []byte, capacity int, clock *clock) ([]byte, error) {
	clock.begin(stepRead, 1)
	clues, payloads, err := s.clues.parseBoard(board)
	if err != nil {
		return nil, err
	}
	d, err := newDetector(s, key, clock)
	if err != nil {
		return nil, err
	}

	clock.begin(stepPlan, 1)
	plan, err := s.plan(len(clues), capacity)
	if err != nil {
		return nil, err
	}
	needs, err := s.scheme.Needs(plan)
	if err != nil {
		return nil, err
	}

	pertinent, err := d.pertinent(clues, needs.Level)
	if err != nil {
		return nil, err
	}

	clock.begin(stepCompress, 1)
	digest, err := compress.CompressWith(ctx, d.server, plan, pertinent, compress.Options{Payloads: compress.NewPayloads(payloads)})
	if err != nil {
		return nil, err
	}
	return digest.MarshalBinary()
}

func newDetector(s *system, keyBytes []byte, clock *clock) (*detector, error) {
	d := &detector{system: s, clock: clock}
	var err error
	if d.key, err = s.parseDetectionKey(keyBytes); err != nil {
		return nil, fmt.Errorf("detection key: %w", err)
	}
	if d.server, err = bfv.NewServer(s.scheme, d.key.compression); err != nil {
		return nil, fmt.Errorf("detection key: %w", err)
	}
	d.evaluators = []*bgv.Evaluator{bgv.NewEvaluator(s.bgv, d.key.circuit)}
	for len(d.evaluators) < max(s.clue.checks, chains) {
		d.evaluators = append(d.evaluators, d.evaluators[0].ShallowCopy())
	}
	return d, nil
}

// pertinent returns ciphertexts at the given level with a slot for each clue:
// 1 if it is the recipient's, and otherwise 0.
func (d *detector) pertinent(clues []packed, level int) ([]*rlwe.Ciphertext, error) {
	if err := d.rotateSecret(); err != nil {
		return nil, err
	}
	var vector []*rlwe.Ciphertext
	for block := range slices.Chunk(clues, d.bgv.MaxSlots()) {
		noises, err := d.decryptClues(block)
		if err != nil {
			return nil, err
		}
		inRange, err := d.allInRange(noises, level)
		if err != nil {
			return nil, err
		}
		vector = append(vector, inRange)
	}
	return vector, nil
}
