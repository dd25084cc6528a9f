package main

import (
	"strings"
	"testing"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/internal/cli/container"
)

func TestTheLibrarysSignedDigestKeepsItsSigns(t *testing.T) {
	s := newShell(t)
	s.ok("keygen --scheme ed25519 --out k")
	file, err := container.ReadPublicKey(strings.NewReader(s.read("k/public.key")))
	s.check(err)
	scheme, err := elgamal.NewScheme(elgamal.Ed25519)
	s.check(err)
	public, err := scheme.ParsePublicKey(file.Encryption)
	s.check(err)
	server, err := elgamal.NewServer(public)
	s.check(err)
	plan, err := compress.NewPlan(server, compress.Params{Length: 2, MaxNonZero: 2, Signed: true})
	s.check(err)
	vector := make([]*elgamal.Ciphertext, 2)
	for i, value := range []int64{-7, 8} {
		vector[i], err = public.EncryptSigned(value)
		s.check(err)
	}
	digest, err := compress.Compress(t.Context(), server, plan, vector)
	s.check(err)
	data, err := digest.MarshalBinary()
	s.check(err)
	s.write("digest", string(data))
	s.expect("0,-7\n1,8\n", "--length 2 digest")
	s.expect(`{"index":0,"value":-7}`+"\n"+`{"index":1,"value":8}`+"\n", "--length 2 --json digest")
}
