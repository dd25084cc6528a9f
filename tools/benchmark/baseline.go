package main

import (
	"errors"
	"math"
	"math/bits"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
)

// A baseline is the published method on stock lattigo: power sums times payload
// words as one matrix, applied by diagonals with baby and giant steps, as in
// SophOMR (Lee and Yeo). It is spared its tables and keys, which are made before
// the clock starts, and has no check sums and no wire format.
type baseline struct {
	*workload
	powers, words [][]uint64 // each by entry
	// height is how many rows of the matrix an output ciphertext holds.
	height, babySteps int
	evaluator         *bgv.Evaluator
	encoder           *bgv.Encoder
}

// measureBaseline runs the baseline once on one core, and checks its sums. The
// vector's length must be a multiple of the ring degree.
func (w *workload) measureBaseline(params compress.Params) (time.Duration, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	b := w.newBaseline(params)
	runtime.GC()
	start := time.Now()
	outputs, err := b.evaluate()
	if err != nil {
		return 0, err
	}
	return time.Since(start), b.verify(outputs)
}

func (w *workload) newBaseline(params compress.Params) *baseline {
	b := &baseline{workload: w, encoder: bgv.NewEncoder(w.params)}
	line := func(at func(entry int) uint64) []uint64 {
		values := make([]uint64, params.Length)
		for entry := range values {
			values[entry] = at(entry)
		}
		return values
	}
	b.words = append(b.words, line(func(int) uint64 { return 1 }))
	for range int(math.Ceil(8 * float64(params.PayloadBytes) / math.Log2(plaintextModulus))) {
		b.words = append(b.words, line(func(int) uint64 { return rand.Uint64N(plaintextModulus) }))
	}
	sums := 2 * params.MaxNonZero
	if params.Selector {
		sums = params.MaxNonZero
	}
	for previous := b.words[0]; len(b.powers) < sums; previous = b.powers[len(b.powers)-1] {
		b.powers = append(b.powers, line(func(entry int) uint64 { return previous[entry] * uint64(entry+1) % plaintextModulus }))
	}

	columns := w.params.N() / 2
	b.height = min(columns, 1<<bits.Len(uint(b.rows()-1)))
	outputs := (b.rows() + b.height - 1) / b.height
	rotations := func(babySteps int) int { return babySteps*len(w.ciphertexts) + outputs*b.height/babySteps }
	for b.babySteps = 1; b.babySteps < b.height && rotations(2*b.babySteps) < rotations(b.babySteps); {
		b.babySteps *= 2
	}
	elements := []uint64{w.params.GaloisElementForRowRotation()}
	for step := 1; step < columns; step *= 2 {
		elements = append(elements, w.params.GaloisElementForColRotation(step))
	}
	keys := rlwe.NewKeyGenerator(w.params).GenGaloisKeysNew(elements, w.secret)
	b.evaluator = bgv.NewEvaluator(w.params, rlwe.NewMemEvaluationKeySet(nil, keys...))
	return b
}

func (b *baseline) rows() int { return len(b.powers) * len(b.words) }

// row returns the two factors of a row of the matrix.
func (b *baseline) row(row int) (powers, words []uint64) {
	return b.powers[row%len(b.powers)], b.words[row/len(b.powers)]
}

func (b *baseline) evaluate() (outputs []*rlwe.Ciphertext, err error) {
	var steps []*rlwe.Ciphertext // by block, then baby step
	for _, step := range b.ciphertexts {
		steps = append(steps, step)
		for range b.babySteps - 1 {
			if step, err = b.evaluator.RotateColumnsNew(step, 1); err != nil {
				return nil, err
			}
			steps = append(steps, step)
		}
	}
	for firstRow := 0; firstRow < b.rows(); firstRow += b.height {
		output, err := b.multiply(steps, firstRow)
		if err != nil {
			return nil, err
		}
		outputs = append(outputs, output)
	}
	return outputs, nil
}

// multiply leaves the sum of row firstRow + r in slot r.
func (b *baseline) multiply(steps []*rlwe.Ciphertext, firstRow int) (*rlwe.Ciphertext, error) {
	level, eval := b.params.MaxLevel(), b.evaluator
	sum, turned := bgv.NewCiphertext(b.params, 1, level), bgv.NewCiphertext(b.params, 1, level)
	slots, plaintext := make([]uint64, b.params.N()), bgv.NewPlaintext(b.params, level)
	var err error
	for giant := b.height - b.babySteps; giant >= 0 && err == nil; giant -= b.babySteps {
		for i, step := range steps {
			b.diagonal(slots, firstRow, i/b.babySteps, i%b.babySteps, giant)
			err = errors.Join(err, b.encoder.Encode(slots, plaintext), eval.MulThenAdd(step, plaintext, sum))
		}
		if giant > 0 {
			err = errors.Join(err, eval.RotateColumns(sum, b.babySteps, sum))
		}
	}
	for width := b.height; width < len(slots)/2; width *= 2 {
		err = errors.Join(err, eval.RotateColumns(sum, width, turned), eval.Add(sum, turned, sum))
	}
	return sum, errors.Join(err, eval.RotateRows(sum, turned), eval.Add(sum, turned, sum))
}

// diagonal fills slots row by row, which reads the tables in order.
func (b *baseline) diagonal(slots []uint64, firstRow, block, baby, giant int) {
	clear(slots)
	n, half := len(slots), len(slots)/2
	for r := range min(b.height, b.rows()-firstRow) {
		powers, words := b.row(firstRow + r)
		for slot := (r + giant) & (b.height - 1); slot < n; slot += b.height {
			entry := block*n + (slot&half | (slot+baby)&(half-1))
			slots[slot] = powers[entry] * words[entry] % plaintextModulus
		}
	}
}

func (b *baseline) verify(outputs []*rlwe.Ciphertext) error {
	decryptor, slots := rlwe.NewDecryptor(b.params, b.secret), make([]uint64, b.params.N())
	for row := range b.rows() {
		if row%b.height == 0 {
			if err := b.encoder.Decode(decryptor.DecryptNew(outputs[row/b.height]), slots); err != nil {
				return err
			}
		}
		var want uint64
		powers, words := b.row(row)
		for entry, value := range b.x {
			want = (want + powers[entry]*words[entry]%plaintextModulus*value) % plaintextModulus
		}
		if slots[row%b.height] != want {
			return errors.New("the baseline's sums are wrong")
		}
	}
	return nil
}
