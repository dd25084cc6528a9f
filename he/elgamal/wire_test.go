package elgamal_test

import (
	"bytes"
	"encoding"
	"errors"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/wire"
)

type stored interface {
	encoding.BinaryMarshaler
	encoding.BinaryUnmarshaler
}

func emptyObjects() []stored {
	return []stored{new(elgamal.SecretKey), new(elgamal.PublicKey), new(elgamal.Ciphertext)}
}

// marshalled is in the order of emptyObjects.
func (p party) marshalled() [][]byte {
	return [][]byte{check(p.secret.MarshalBinary()), check(p.public.MarshalBinary()), check(check(p.public.Encrypt(5)).MarshalBinary())}
}

func TestStoredObjects(t *testing.T) {
	forGroups(t, func(t *testing.T, p party) {
		objects, all := emptyObjects(), p.marshalled()
		for i, data := range all {
			if err := objects[i].UnmarshalBinary(data); err != nil {
				t.Fatal(err)
			}
			wantError(t, objects[i].UnmarshalBinary(all[(i+1)%len(all)]), he.ErrCorrupt, "")
			for at := range data {
				damaged := bytes.Clone(data)
				damaged[at] ^= 4
				if objects[i].UnmarshalBinary(damaged) == nil || objects[i].UnmarshalBinary(data[:at]) == nil {
					t.Errorf("object %d opens though damaged or cut at %d", i, at)
				}
			}
			if !bytes.Equal(check(objects[i].MarshalBinary()), data) {
				t.Errorf("object %d changed", i)
			}
		}
		if got := check(objects[0].(*elgamal.SecretKey).Decrypt(objects[2].(*elgamal.Ciphertext), 9)); got != 5 {
			t.Errorf("decrypted %d", got)
		}
		if public := objects[1].(*elgamal.PublicKey); check(elgamal.NewServer(public)).KeyID() != p.client.KeyID() {
			t.Error("the stored public key has another KeyID")
		}
	})
}

func FuzzStoredObjects(f *testing.F) {
	for _, group := range groups {
		for _, data := range newParty(group).marshalled() {
			f.Add(data[wire.HeaderSize : len(data)-wire.ChecksumSize])
		}
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		for i, magic := range []string{"WNES", "WNEP", "WNEC"} {
			object, data := emptyObjects()[i], wire.Format{Magic: magic, Version: 1}.Seal(body)
			if err := object.UnmarshalBinary(data); err != nil {
				wantError(t, err, he.ErrCorrupt, "")
			} else if !bytes.Equal(check(object.MarshalBinary()), data) {
				t.Errorf("%s has two encodings", magic)
			}
		}
	})
}

func FuzzSums(f *testing.F) {
	var parties []party
	for i, group := range groups {
		p := newParty(group)
		parties = append(parties, p)
		f.Add(byte(i), bytes.Repeat(check(p.public.Encrypt(5)).Bytes(), 2))
		f.Add(byte(i), bytes.Repeat([]byte{0xff}, 2*p.scheme.CiphertextSize()))
	}
	sketch := &he.Sketch{Length: 1, Parts: []he.Part{{Rows: []int{2}, Words: 1}}}
	f.Fuzz(func(t *testing.T, group byte, sums []byte) {
		p := parties[int(group)%len(parties)]
		merged, err := p.scheme.Merge(sketch, [][]byte{sums})
		if _, other := p.client.Decrypt(sketch, sums); (err == nil) != (other == nil) {
			t.Errorf("Merge says %v, and Decrypt %v", err, other)
		}
		if err == nil && !bytes.Equal(merged, sums) || err != nil && !errors.Is(err, he.ErrCorrupt) {
			t.Errorf("Merge of one gives %x, %v", merged, err)
		}
	})
}

func TestSumsAreMeasuredFirst(t *testing.T) {
	p := newParty(elgamal.Ed25519)
	claim := &he.Sketch{Length: 1, Parts: []he.Part{{Rows: []int{1 << 23}, Words: 3}}}
	wantError(t, errorOf(p.client.Decrypt(claim, make([]byte, 64))), he.ErrCorrupt, "64 bytes")
	wantError(t, errorOf(p.scheme.Merge(claim, [][]byte{nil})), he.ErrCorrupt, "0 bytes")
	wantError(t, errorOf(p.scheme.Finish(claim, nil)), he.ErrCorrupt, "0 bytes")
	claim.Parts[0].Words = 1 << 20
	wantError(t, errorOf(p.client.Decrypt(claim, nil)), he.ErrParams, "limit")
}

func TestDigestSize(t *testing.T) {
	plan := newParty(elgamal.Ed25519).plan(compress.Params{Length: 1 << 16, MaxNonZero: 50})
	if plan.DigestBytes() > 40_000 || plan.FailureLog2() > -40 {
		t.Errorf("%d bytes, failing with probability 2^%.1f", plan.DigestBytes(), plan.FailureLog2())
	}
}
