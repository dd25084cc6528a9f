package ops

import (
	"slices"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/he"
)

// The operations that BFV and ElGamal share.
var (
	Decrypt    = define("decrypt", decrypt)
	Encrypt    = define("encrypt", encrypt)
	Compress   = define("compress", compressAndDecompress)
	Merge      = define("merge", merge)
	Decompress = define("decompress", decompress)
)

// Their inputs and outputs.
type (
	// Secret is a stored secret key. Scheme is only for BFV.
	Secret struct {
		Scheme    Hex `json:"scheme,omitempty"`
		SecretKey Hex `json:"secret_key"`
	}
	// Decryption is the input of decrypt.
	Decryption struct {
		Secret
		Ciphertexts List[Hex] `json:"ciphertexts"`
	}
	// Plaintext is its output.
	Plaintext struct {
		KeyID   Hex         `json:"key_id"`
		Entries List[Entry] `json:"entries"`
	}
	// Encryption is the input of encrypt.
	Encryption struct {
		Secret
		PublicKey Hex          `json:"public_key"`
		Values    List[uint64] `json:"values"`
	}
	// Compression is the input of compress.
	Compression struct {
		Secret
		ServerKey   Hex       `json:"server_key"`
		Plan        Hex       `json:"plan"`
		Seed        Seed      `json:"seed"`
		Ciphertexts List[Hex] `json:"ciphertexts"`
		Payloads    []Entry   `json:"payloads,omitempty"`
	}
	// Decompression is the input of decompress and file.decompress.
	Decompression struct {
		Secret
		Digest Hex `json:"digest"`
	}
)

// An owner is a secret key of either scheme, working on stored objects.
type owner interface {
	he.Client
	decrypt(ciphertext Hex) ([]uint64, error)
	encrypt(publicKey Hex, values []uint64) (List[Hex], error)
	compress(in Compression, ranges []Range) (*compress.Digest, error)
}

func (s Secret) open() (owner, error) {
	if s.Scheme != nil {
		return openBFVOwner(s)
	}
	return openElGamalOwner(s)
}

func nonZero(values []uint64) (entries List[Entry]) {
	for index, value := range values {
		if value != 0 {
			entries = append(entries, Entry{Index: index, Value: value})
		}
	}
	return entries
}

func decrypt(in Decryption) (Plaintext, error) {
	o, err := in.open()
	if err != nil {
		return Plaintext{}, err
	}
	values, err := each(in.Ciphertexts, o.decrypt)
	id := o.KeyID()
	return Plaintext{id[:], nonZero(slices.Concat(values...))}, err
}

// Ciphertexts encrypts the values.
func (in Encryption) Ciphertexts() (List[Hex], error) {
	o, err := in.open()
	if err != nil {
		return nil, err
	}
	return o.encrypt(in.PublicKey, in.Values)
}

func encrypt(in Encryption) (Entries, error) {
	ciphertexts, err := in.Ciphertexts()
	if err != nil {
		return Entries{}, err
	}
	plaintext, err := decrypt(Decryption{in.Secret, ciphertexts})
	return Entries{plaintext.Entries}, err
}

// Digest returns the stored digest of some ranges of the ciphertexts.
func (in Compression) Digest(ranges ...Range) (Hex, error) {
	o, err := in.open()
	if err != nil {
		return nil, err
	}
	stored, err := store(o.compress(in, ranges))
	return stored.Digest, err
}

func compressStored[C any](in Compression, ranges []Range, server he.Server[C], read func(Hex) (C, error)) (*compress.Digest, error) {
	plan, err := open[compress.Plan](in.Plan)
	if err != nil {
		return nil, err
	}
	return compressRanges(server, plan, in.Seed, ranges, in.Payloads, func(position int) (C, error) { return read(in.Ciphertexts[position]) })
}

func compressAndDecompress(in Compression) (Entries, error) {
	digest, err := in.Digest(Range{0, len(in.Ciphertexts)})
	if err != nil {
		return Entries{}, err
	}
	return decompress(Decompression{in.Secret, digest})
}

func decompress(in Decompression) (Entries, error) {
	o, err := in.open()
	if err != nil {
		return Entries{}, err
	}
	digest, err := openExactly[compress.Digest](in.Digest)
	if err != nil {
		return Entries{}, err
	}
	return entriesOf(o, digest)
}
