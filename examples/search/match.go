package main

import (
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"
)

// A matcher tests an encrypted word against clear filters, one filter a slot.
// This is the application's own circuit, on plain lattigo.
//
// The query is the word's own filter, which has one bit set for each digit. Its
// inner product with an entry's filter, over one digit, is therefore 0 or 1
// however many words the entry has, and so is the product over all digits.
type matcher struct {
	params     bgv.Parameters
	evaluators []*bgv.Evaluator // one for each core
	rotated    [base]*rlwe.Ciphertext
}

// rotations are those that the matcher needs keys for.
var rotations = []int{1, 2, 4, digits}

// checkKeys refuses keys that an evaluator would miss or index out of range.
func checkKeys(params bgv.Parameters, keys *rlwe.MemEvaluationKeySet) error {
	full := func(key *rlwe.EvaluationKey) bool {
		return key.LevelQ() == params.MaxLevelQ() && key.LevelP() == params.MaxLevelP()
	}
	if keys.RelinearizationKey == nil || !full(&keys.RelinearizationKey.EvaluationKey) {
		return errors.New("the client sent no relinearisation key for the top level")
	}
	for _, rotation := range rotations {
		if key := keys.GaloisKeys[params.GaloisElement(rotation)]; key == nil || !full(&key.EvaluationKey) {
			return fmt.Errorf("the client sent no key to rotate by %d at the top level", rotation)
		}
	}
	return nil
}

func newMatcher(params bgv.Parameters, keys rlwe.EvaluationKeySet, word *rlwe.Ciphertext) (*matcher, error) {
	m := &matcher{params: params}
	for range min(runtime.GOMAXPROCS(0), digits) {
		m.evaluators = append(m.evaluators, bgv.NewEvaluator(params, keys))
	}
	m.rotated[0] = word
	for v := 1; v < base; v++ {
		var err error
		if m.rotated[v], err = m.evaluators[0].RotateColumnsNew(m.rotated[v-1], digits); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// match returns a ciphertext with 1 in the slots whose filters the word passes,
// and 0 in the others.
func (m *matcher) match(filters []filter) (*rlwe.Ciphertext, error) {
	var factors [digits]*rlwe.Ciphertext
	err := m.parallel(digits, func(eval *bgv.Evaluator, shift int) (err error) {
		factors[shift], err = m.testDigit(eval, filters, shift)
		return err
	})
	for step := 1; step < digits && err == nil; step *= 2 {
		err = m.parallel(digits/step/2, func(eval *bgv.Evaluator, pair int) error {
			left, right := factors[2*pair*step], factors[(2*pair+1)*step]
			if err := eval.RotateColumns(right, step, right); err != nil {
				return err
			}
			if err := eval.MulRelin(left, right, left); err != nil {
				return err
			}
			return eval.Rescale(left, left)
		})
	}
	return factors[0], err
}

// testDigit tests one digit of each filter. A slot only ever sees one digit of
// the query, so filter i is tested in slot i+shift: shifts 0 to 7 cover all its
// digits, and match rotates their results back to slot i.
func (m *matcher) testDigit(eval *bgv.Evaluator, filters []filter, shift int) (*rlwe.Ciphertext, error) {
	level, row := m.rotated[0].Level(), len(filters)/2 // slots rotate in two rows
	sum, mask := bgv.NewCiphertext(m.params, 1, level), bgv.NewPlaintext(m.params, level)
	bits := make([]uint64, len(filters))
	for v, word := range m.rotated {
		for i := range filters {
			slot := i&row | (i+shift)&(row-1)
			bits[slot] = filters[i].bit(slot + v*digits)
		}
		if err := eval.Encode(bits, mask); err != nil {
			return nil, err
		}
		if err := eval.MulThenAdd(word, mask, sum); err != nil {
			return nil, err
		}
	}
	return sum, eval.Rescale(sum, sum)
}

// parallel shares the tasks from 0 to count−1 among the evaluators.
func (m *matcher) parallel(count int, task func(eval *bgv.Evaluator, i int) error) error {
	errs := make([]error, count)
	var wg sync.WaitGroup
	for first, eval := range m.evaluators {
		wg.Go(func() {
			for i := first; i < count; i += len(m.evaluators) {
				errs[i] = task(eval, i)
			}
		})
	}
	wg.Wait()
	return errors.Join(errs...)
}
