package elgamal_test

import (
	"context"
	"crypto/ecdh"
	"crypto/rand"
	"fmt"
	"log"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he/elgamal"
)

// check stands for the caller's error handling.
func check[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	scheme := check(elgamal.NewScheme(elgamal.Ed25519))
	secret := check(elgamal.GenerateKey(scheme))
	public := secret.PublicKey()

	vector := make([]uint64, 500)
	vector[7], vector[404] = 65536, 12
	var ciphertexts []*elgamal.Ciphertext
	for _, value := range vector {
		ciphertexts = append(ciphertexts, check(public.Encrypt(value)))
	}

	// The server has only the public key.
	server := check(elgamal.NewServer(public))
	plan := check(compress.NewPlan(scheme, compress.Params{Length: len(vector), MaxNonZero: 5}))
	digest := check(compress.Compress(context.Background(), server, plan, ciphertexts))

	client := check(elgamal.NewClient(secret))
	for _, entry := range check(plan.Decompress(client, digest)) {
		fmt.Println(entry.Index, entry.Value)
	}
	// Output:
	// 7 65536
	// 404 12
}

func ExampleThresholdKey() {
	// A dealer splits a key so that any two of three parties open a digest.
	parts := check(check(elgamal.GenerateKey(check(elgamal.NewScheme(elgamal.Ristretto255)))).Split(2, 3))
	shared := check(elgamal.ThresholdKey(2, parts[0].PublicKey(), parts[1].PublicKey(), parts[2].PublicKey()))
	public := shared.PublicKey()

	params := compress.Params{Length: 3, MaxNonZero: 1}
	ciphertexts := []*elgamal.Ciphertext{check(public.Encrypt(0)), check(public.Encrypt(42)), check(public.Encrypt(0))}
	server := check(elgamal.NewServer(public))
	digest := check(compress.Compress(context.Background(), server, check(compress.NewPlan(server, params)), ciphertexts))

	var shares []*compress.Share
	for _, index := range []int{0, 2} {
		shares = append(shares, check(params.Share(check(elgamal.NewParty(public, index, parts[index])), digest)))
	}
	entries := check(params.Open(check(elgamal.NewReceiver(shared)), digest, shares...))
	fmt.Println(entries[0].Index, entries[0].Value)
	// Output: 1 42
}

func ExampleNewDeviceParty() {
	module := check(ecdh.P256().GenerateKey(rand.Reader)) // offers ECDH, and keeps its key
	public := check(check(elgamal.NewScheme(elgamal.P256)).ParsePublicKey(module.PublicKey().Bytes()))
	party := check(elgamal.NewDeviceParty(public, 0, public, func(point []byte) ([]byte, error) {
		peer, err := ecdh.P256().NewPublicKey(point)
		if err != nil {
			return nil, err
		}
		return module.ECDH(peer)
	}))

	params := compress.Params{Length: 2, MaxNonZero: 1}
	ciphertexts := []*elgamal.Ciphertext{check(public.Encrypt(0)), check(public.Encrypt(42))}
	server := check(elgamal.NewServer(public))
	digest := check(compress.Compress(context.Background(), server, check(compress.NewPlan(server, params)), ciphertexts))

	receiver := check(elgamal.NewReceiver(check(elgamal.SumKeys(public))))
	entries := check(params.Open(receiver, digest, check(params.Share(party, digest))))
	fmt.Println(entries[0].Index, entries[0].Value)
	// Output: 1 42
}

func ExampleAdd() {
	secret := check(elgamal.GenerateKey(check(elgamal.NewScheme(elgamal.P256))))
	public := secret.PublicKey()

	six := check(elgamal.Scale(check(public.Encrypt(2)), 3))
	sum := check(elgamal.Add(six, check(public.Encrypt(36))))
	fmt.Println(secret.Decrypt(check(public.Rerandomize(sum)), 100))
	// Output: 42 <nil>
}

func ExampleSub() {
	secret := check(elgamal.GenerateKey(check(elgamal.NewScheme(elgamal.Ristretto255))))
	public := secret.PublicKey()

	balance := check(elgamal.Sub(check(public.EncryptSigned(-12)), check(public.Encrypt(30))))
	fmt.Println(secret.DecryptSigned(balance, 100))
	// Output: -42 <nil>
}

func ExampleScheme_ParsePublicKey() {
	theirs := check(ecdh.P256().GenerateKey(rand.Reader))

	scheme := check(elgamal.NewScheme(elgamal.P256))
	public := check(scheme.ParsePublicKey(theirs.PublicKey().Bytes()))
	secret := check(scheme.ParseSecretKey(theirs.Bytes()))
	fmt.Println(secret.Decrypt(check(public.Encrypt(42)), 100))
	// Output: 42 <nil>
}
