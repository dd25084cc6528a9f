package main

import (
	"math"
	"slices"

	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// modulus is both the clues' modulus and BFV's plaintext modulus, so that a
// clue decrypts by plain slot arithmetic. It is 3·2^18 + 1.
const modulus = 786433

// Parameters are what all parties agree on beforehand.
type parameters struct {
	clue clueParameters
	// logN, logQ and logP are BFV's ring degree and the sizes of its primes.
	// The lowest primes are the ones left for compression, which is fastest
	// below 50 bits.
	logN       int
	logQ, logP []int
	// babySteps divides the clues' dimension.
	babySteps int
	insecure  bool
}

// secureParameters returns the default set. docs/omr.md gives its security.
func secureParameters() parameters {
	return parameters{
		clue:      clueParameters{dimension: 1024, weight: 192, checks: 3, radius: 63},
		logN:      16,
		logQ:      slices.Concat([]int{49, 49, 49}, slices.Repeat([]int{60}, 18)),
		logP:      slices.Repeat([]int{60}, 7),
		babySteps: 32,
	}
}

// insecureParameters returns a set for tests that protects nothing.
func insecureParameters() parameters {
	return parameters{
		clue:      clueParameters{dimension: 64, weight: 8, checks: 3, radius: 15},
		logN:      10,
		logQ:      slices.Concat([]int{49, 49, 49}, slices.Repeat([]int{60}, 14)),
		logP:      slices.Repeat([]int{60}, 6),
		babySteps: 8,
		insecure:  true,
	}
}

// A system is a set of parameters, ready for use. It holds nothing secret.
type system struct {
	parameters
	clues  *clueScheme
	bgv    bgv.Parameters
	scheme *bfv.Scheme
}

func newSystem(p parameters) (*system, error) {
	s := &system{parameters: p}
	var err error
	if s.clues, err = newClueScheme(p.clue); err != nil {
		return nil, err
	}
	s.bgv, err = bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: p.logN, LogQ: p.logQ, LogP: p.logP, PlaintextModulus: modulus})
	if err != nil {
		return nil, err
	}
	if s.scheme, err = bfv.NewScheme(s.bgv, bfv.Options{AllowInsecure: p.insecure}); err != nil {
		return nil, err
	}
	return s, nil
}

// retrieval describes the retrieval of up to capacity messages from a board.
func retrieval(messages, capacity int) compress.Params {
	return compress.Params{
		Length:       messages,
		MaxNonZero:   capacity,
		Selector:     true,
		PayloadBytes: payloadBytes,
	}
}

func (s *system) plan(messages, capacity int) (*compress.Plan, error) {
	return compress.NewPlan(s.scheme, retrieval(messages, capacity))
}

// levelFor returns the lowest level from which a ciphertext can take that many
// products in a row, and still be as good as one switched down to level last.
func (s *system) levelFor(products, last int) int {
	// A product multiplies the noise by about p·N. Half a bit covers the worst
	// slot, and the slack covers the spread from run to run.
	const slackBits = 10
	need := float64(products)*(math.Log2(modulus)+float64(s.logN)+0.5) + slackBits
	level := last
	for ; need > 0 && level < s.bgv.MaxLevel(); level++ {
		need -= float64(s.logQ[level+1])
	}
	return level
}
