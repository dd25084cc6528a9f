package compress

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
)

// A preparation is what payloads were prepared for.
type preparation struct {
	spec   spec
	scheme he.Scheme
	info   he.Info
	sketch *he.Sketch
}

func newPreparation(scheme he.Scheme, s spec) (*preparation, error) {
	info := scheme.Info()
	_, sketch, err := bind(&s, info, [32]byte{}, weights{})
	return &preparation{s, scheme, info, sketch}, err
}

// PreparePayloads copies a table, and does the work that depends on neither key,
// seed nor ciphertext. Under BFV that takes about eight times the memory of a table
// of full-length payloads. The result serves plans for the same scheme and
// PayloadBytes quickly, and others as NewPayloads would.
func PreparePayloads(ctx context.Context, scheme he.Scheme, plan *Plan, table [][]byte) (*Payloads, error) {
	if err := plan.usableWith(scheme); err != nil {
		return nil, err
	}
	if err := NewPayloads(table).fits(&plan.spec); err != nil {
		return nil, err
	}
	prepared, err := newPreparation(scheme, plan.spec)
	if err != nil {
		return nil, err
	}
	return (&Payloads{perBlock: plan.spec.slots, prepared: prepared}).Append(ctx, table...)
}

// Append returns prepared payloads with more at their end, for a plan of that
// greater Length. It prepares only the ciphertexts that gain a payload, and shares
// the rest with p, which does not change.
func (p *Payloads) Append(ctx context.Context, more ...[]byte) (*Payloads, error) {
	if err := p.isPrepared(); err != nil {
		return nil, err
	}
	if len(more) > MaxLength-p.length {
		return nil, fmt.Errorf("%w: more than %d payloads", ErrParams, MaxLength)
	}
	changed, position := map[int][][]byte{}, p.length/p.perBlock
	if position < len(p.blocks) && len(more) > 0 {
		more = slices.Concat(p.blocks[position].payloads, more)
	}
	for payloads := range slices.Chunk(more, p.perBlock) {
		changed[position+len(changed)] = payloads
	}
	return p.withBlocks(ctx, changed)
}

// With returns prepared payloads in which those at some indices are replaced. It
// prepares only the ciphertexts of those indices, and shares the rest with p, which
// does not change.
func (p *Payloads) With(ctx context.Context, replacements map[int][]byte) (*Payloads, error) {
	if err := p.isPrepared(); err != nil {
		return nil, err
	}
	changed := map[int][][]byte{}
	for index, payload := range replacements {
		if index < 0 || index >= p.length {
			return nil, fmt.Errorf("%w: index %d is outside 0 to %d", ErrParams, index, p.length-1)
		}
		position := index / p.perBlock
		if changed[position] == nil {
			changed[position] = slices.Clone(p.blocks[position].payloads)
		}
		changed[position][index%p.perBlock] = payload
	}
	return p.withBlocks(ctx, changed)
}

func (p *Payloads) isPrepared() error {
	if p == nil || p.prepared == nil {
		return fmt.Errorf("%w: the payloads are not prepared: make them with PreparePayloads", ErrParams)
	}
	return nil
}

// withBlocks returns p with some blocks replaced, or added at its end.
func (p *Payloads) withBlocks(ctx context.Context, changed map[int][][]byte) (*Payloads, error) {
	if ctx == nil {
		return nil, errNoContext
	}
	next := *p
	next.blocks = slices.Clone(p.blocks)
	for _, position := range slices.Sorted(maps.Keys(changed)) {
		block, err := p.prepared.newBlock(ctx, position, changed[position])
		if err != nil {
			return nil, err
		}
		next.blocks = slices.Replace(next.blocks, position, min(position+1, len(next.blocks)), block)
		next.length = max(next.length, position*p.perBlock+len(block.payloads))
	}
	return next.preparedWhole(ctx)
}

func (p *preparation) newBlock(ctx context.Context, position int, payloads [][]byte) (block payloadBlock, err error) {
	if err := p.spec.checkPayloads(payloads, position*p.spec.slots); err != nil {
		return block, err
	}
	block.payloads = clonePayloads(payloads)
	if p.info.Encoder == nil || p.spec.PayloadBytes == 0 {
		return block, nil
	}
	encoding := p.spec.payloadEncoding(p.info)
	block.encoded, err = p.info.Encoder.Encode(ctx, p.sketch, encoding.Table(NewPayloads(payloads).source), encoding.UsedWords(payloads), len(payloads), onAllCores())
	return block, err
}

// preparedWhole completes p under a scheme that can prepare only a whole table.
func (p *Payloads) preparedWhole(ctx context.Context) (*Payloads, error) {
	s, info := p.prepared.spec, p.prepared.info
	preparer, ok := p.prepared.scheme.(he.Preparer)
	if !ok || info.Encoder != nil || s.PayloadBytes == 0 {
		return p, nil
	}
	s.Length = p.length
	_, sketch, err := bind(&s, info, [32]byte{}, s.weightsOf(info, p.source))
	if err != nil {
		return nil, err
	}
	if p.whole, err = preparer.Prepare(ctx, sketch, len(sketch.Parts)-1, onAllCores()); err != nil {
		return nil, err
	}
	return p, nil
}

func onAllCores() he.Run { return he.Run{Threads: parallel.Workers(0), Progress: func(float64) {}} }
