package main

import (
	"slices"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/bfv"
)

// A client has the secret key, and never sees the server's table.
type client struct {
	secret func() *rlwe.SecretKey // a function, so that package fmt cannot print it
	winnow *bfv.Client
}

func newClient(private bool) (*client, error) {
	scheme, err := newScheme(private)
	if err != nil {
		return nil, err
	}
	secret := rlwe.NewKeyGenerator(scheme.Parameters()).GenSecretKeyNew()
	winnow, err := bfv.NewClient(scheme, secret)
	if err != nil {
		return nil, err
	}
	return &client{func() *rlwe.SecretKey { return secret }, winnow}, nil
}

func (c *client) publicKeys(private bool) (k keys, err error) {
	params := c.winnow.Scheme().Parameters()
	generator := rlwe.NewKeyGenerator(params)
	k.matching, err = c.winnow.Scheme().MarshalKeySet(rlwe.NewMemEvaluationKeySet(
		generator.GenRelinearizationKeyNew(c.secret()),
		generator.GenGaloisKeysNew(params.GaloisElements(rotations), c.secret())...))
	if err != nil {
		return keys{}, err
	}
	var plans []bfv.Plan
	if private { // the keys for one private plan serve all
		plan, err := compress.NewPlan(c.winnow, tableSize{1, 1}.retrieval(1, private))
		if err != nil {
			return keys{}, err
		}
		plans = append(plans, plan)
	}
	compression, err := c.winnow.NewEvaluationKeys(plans...)
	if err != nil {
		return keys{}, err
	}
	k.compression, err = compression.MarshalBinary()
	return k, err
}

// ask encrypts the filter of a folded word.
func (c *client) ask(word string, salt [32]byte) (query, error) {
	f := newFilter(salt, word)
	slots := make([]uint64, c.winnow.Scheme().Parameters().MaxSlots())
	for slot := range slots {
		slots[slot] = f.bit(slot)
	}
	ciphertexts, err := c.winnow.Scheme().Encrypt(c.secret(), slots)
	if err != nil {
		return query{}, err
	}
	data, err := c.winnow.Scheme().MarshalCiphertext(ciphertexts[0])
	return query{salt, data}, err
}

// open returns the records in a digest that contain word. It refuses a digest of
// anything but what was asked.
func (c *client) open(data []byte, asked compress.Params, word string) ([]record, error) {
	var digest compress.Digest
	if err := digest.UnmarshalBinary(data); err != nil {
		return nil, err
	}
	entries, err := asked.Decompress(c.winnow, &digest)
	if err != nil {
		return nil, err
	}
	records, err := joinPieces(entries)
	if err != nil {
		return nil, err
	}
	// A filter never misses, but now and then it passes a stranger. Dropping
	// those makes the result exact.
	return slices.DeleteFunc(slices.Compact(records), func(r record) bool { return !hasWord(r.text, word) }), nil
}

// joinPieces puts records together from their pieces, which come in order.
func joinPieces(entries []compress.Entry) ([]record, error) {
	var ids []int
	var texts [][]byte
	for _, entry := range entries {
		p, err := unmarshalPiece(entry.Payload)
		if err != nil {
			return nil, err
		}
		if p.offset == 0 {
			ids, texts = append(ids, p.id), append(texts, nil)
		}
		last := len(ids) - 1
		if last < 0 || p.id != ids[last] || p.offset != len(texts[last]) {
			return nil, errPiece
		}
		texts[last] = append(texts[last], p.text...)
	}
	records := make([]record, len(ids))
	for i, id := range ids {
		records[i] = record{id, string(texts[i])}
	}
	return records, nil
}

// count returns the number of matching entries in the server's tally.
func (c *client) count(tally []byte) (int, error) {
	ciphertext, err := c.winnow.Scheme().UnmarshalCiphertext(tally)
	if err != nil {
		return 0, err
	}
	params := c.winnow.Scheme().Parameters()
	slots := make([]uint64, params.MaxSlots())
	plaintext := rlwe.NewDecryptor(params, c.secret()).DecryptNew(ciphertext)
	if err := bgv.NewEncoder(params).Decode(plaintext, slots); err != nil {
		return 0, err
	}
	var count uint64
	for _, slot := range slots {
		count += slot
	}
	return int(min(count, maxEntries)), nil
}
