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
