package stacked

import (
	"bytes"
	"crypto/rand"
	"crypto/sha3"
	"encoding/binary"
	"fmt"
	"io"
	"math/big"
	"math/bits"

	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/kwise"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/stacked/internal/cellsum"
)

// maxPowerEntry keeps the search for q, which is longer than an entry, quick.
const maxPowerEntry = 128

// paperBits is lg(1/δ). Theorem 6 fails with probability 2δ.
func (c *Params) paperBits() int { return c.FailureBits + 1 }

// modulusBits returns a b for which 2^b meets Theorem 6's demand,
//
//	q ≥ 2·C·n³·lg(1/δ)·lg lg(1/δ)·p/δ.
//
// There C·n·lg(1/δ)·lg lg(1/δ) stands for the number of cells, so the true
// number takes its place where that is larger. Some prime p below twice the
// largest entry holds all the entries.
func (c *Params) modulusBits() int {
	const ceilC = 44
	n, kappa := uint64(c.Capacity), uint64(c.paperBits())
	cells := max(uint64(c.Layout.Cells()), ceilC*n*kappa*uint64(bits.Len64(kappa)))
	pBits := 8*(c.KeySize+c.ValueSize) + 1
	return 1 + bits.Len64(cells) + bits.Len64(n*n) + pBits + c.paperBits()
}

// powerShape gives each 32-bit digit of the check a lane. Checks then add as
// integers, with no reduction, and sums that are equal are equal modulo q too.
func powerShape(c *Params) shape {
	checkAt := 8 * cellsum.Lanes(1+c.KeySize+c.ValueSize)
	return shape{keySize: c.KeySize, valueSize: c.ValueSize, checkAt: checkAt, size: checkAt + 8*(c.modulusBits()/32+1)}
}

// A powerHasher has a polynomial hash for each row, and the check a^x mod q,
// where x is the key and value as one big-endian number.
type powerHasher struct {
	keySize int
	stages  []stage
	hashes  []*kwise.Hash // one for each stage, with a function for each row
	q       *big.Int
	squares secret.Box[[]*big.Int] // a^(2^i)

	columns                  []uint64
	digits                   []byte
	power, product, quotient big.Int
}

// DrawCoefficients returns a value for [Params.Coefficients]: all the randomness of
// a LowRandomness table with these parameters, read from random. A nil random
// means crypto/rand. Any Seed or Coefficients in c play no part.
func (c Params) DrawCoefficients(random io.Reader) ([]byte, error) {
	if c.Hashing != LowRandomness {
		return nil, fmt.Errorf("%w: only LowRandomness has coefficients, and the hashing is %v", ErrParams, c.Hashing)
	}
	c.Coefficients = nil
	if err := c.resolve(); err != nil {
		return nil, err
	}
	if random == nil {
		random = rand.Reader
	}
	var drawn bytes.Buffer
	if _, err := drawPowerHasher(&c, io.TeeReader(random, &drawn)); err != nil {
		return nil, fmt.Errorf("stacked: drawing coefficients: %w", err)
	}
	return drawn.Bytes(), nil
}

func newPowerHasher(c *Params) (hasher, error) {
	if len(c.Coefficients) == 0 {
		random := sha3.NewSHAKE256()
		key := prf.New(c.Seed).Derive("stacked/v1/low-randomness")
		_, _ = random.Write(key[:]) // it never fails
		return drawPowerHasher(c, random)
	}
	given := bytes.NewReader(c.Coefficients)
	h, err := drawPowerHasher(c, given)
	if err != nil || given.Len() > 0 {
		return nil, fmt.Errorf("%w: the %d bytes of Coefficients were not drawn for these parameters", ErrParams, len(c.Coefficients))
	}
	return h, nil
}

func drawPowerHasher(c *Params, random io.Reader) (hasher, error) {
	h := &powerHasher{keySize: c.KeySize, stages: paperStages(c.Capacity, c.paperBits()), q: primeAbove(c.modulusBits())}
	for _, s := range h.stages {
		params := kwise.Params{Independence: s.independence, Range: uint64(s.width), KeySize: c.KeySize, Functions: s.rows}
		hash, err := kwise.New(params, random)
		if err != nil {
			return nil, err
		}
		h.hashes = append(h.hashes, hash)
	}
	a, candidate := new(big.Int), make([]byte, (h.q.BitLen()+7)/8)
	for tries := 0; a.Sign() == 0 || a.Cmp(h.q) >= 0; tries++ {
		const mostTries = 256 // each succeeds more often than not
		if tries == mostTries {
			return nil, fmt.Errorf("%w: the source is not random", ErrParams)
		}
		if _, err := io.ReadFull(random, candidate); err != nil {
			return nil, err
		}
		candidate[0] &= 0xff >> (8*len(candidate) - h.q.BitLen())
		a.SetBytes(candidate)
	}
	var squares []*big.Int
	for range 8 * (c.KeySize + c.ValueSize) {
		squares = append(squares, a)
		a = new(big.Int).Exp(a, big.NewInt(2), h.q)
	}
	h.squares = secret.Hide(squares)
	return h.clone(), nil
}

// primeAbove returns the least prime above 2^exponent.
func primeAbove(exponent int) *big.Int {
	one := big.NewInt(1)
	q := new(big.Int).Lsh(one, uint(exponent))
	for !q.Add(q, one).ProbablyPrime(2) {
		continue
	}
	return q
}

func (h *powerHasher) clone() hasher {
	return &powerHasher{
		keySize: h.keySize, stages: h.stages, hashes: h.hashes, q: h.q, squares: h.squares,
		columns: make([]uint64, h.stages[len(h.stages)-1].rows), // the last stage has the most
		digits:  make([]byte, (h.q.BitLen()+31)/32*4),
	}
}

func (h *powerHasher) hash(data, check []byte, at []uint32) ([]uint32, bool) {
	start := 0
	for i, s := range h.stages {
		columns := h.columns[:s.rows]
		if h.hashes[i].Fill(columns, data[:h.keySize]) != nil {
			return at, false
		}
		for _, column := range columns {
			at = append(at, uint32(start)+uint32(column))
			start += s.width
		}
	}
	h.power.SetInt64(1)
	for i, square := range h.squares.Get() {
		if data[len(data)-1-i/8]>>(i%8)&1 == 1 {
			h.quotient.QuoRem(h.product.Mul(&h.power, square), h.q, &h.power)
		}
	}
	h.power.FillBytes(h.digits)
	for i := range len(h.digits) / 4 {
		binary.LittleEndian.PutUint64(check[8*i:], uint64(binary.BigEndian.Uint32(h.digits[4*i:])))
	}
	return at, true
}
