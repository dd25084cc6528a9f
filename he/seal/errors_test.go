package seal_test

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
)

// objects cuts a file into its objects.
func objects(name string) (all [][]byte) {
	for rest := must(io.ReadAll(open(name))); len(rest) > 0; {
		size := must(seal.Size(rest))
		all, rest = append(all, rest[:size:size]), rest[size:]
	}
	return all
}

func patched(object []byte, at int, patch ...byte) []byte {
	object = slices.Clone(object)
	copy(object[at:], patch)
	return object
}

// saved puts a header before a stream in some mode of compression.
func saved(mode byte, stream []byte) []byte {
	return append(binary.LittleEndian.AppendUint64([]byte{0x5e, 0xa1, 16, 4, 1, mode, 0, 0}, uint64(seal.HeaderSize+len(stream))), stream...)
}

func deflated(mode byte, fields []byte) []byte {
	var out bytes.Buffer
	var w io.WriteCloser = zlib.NewWriter(&out)
	if mode == 2 {
		w = must(zstd.NewWriter(&out, zstd.WithWindowSize(2<<20)))
	}
	must(must(w.Write(fields)), w.Close())
	return saved(mode, out.Bytes())
}

func errorOf[T any](_ T, err error) error { return err }

func wantError(t *testing.T, err, want error, words string) {
	t.Helper()
	if !errors.Is(err, want) || !strings.Contains(err.Error(), words) {
		t.Errorf("got the error %v, want %v with %q", err, want, words)
	}
}

func TestBadCiphertextsAreRefusedByName(t *testing.T) {
	scheme, sound := schemeOf(open("bfv/parameters")), objects("bfv/vector")
	plain, ones := sound[2], bytes.Repeat([]byte{255}, 8)
	bomb := append(slices.Clone(plain[seal.HeaderSize:]), make([]byte, 16<<20)...)
	for _, c := range []struct {
		object []byte
		want   error
		words  string
	}{
		{objects("refused/ckks")[0], he.ErrCiphertext, "CKKS"},
		{objects("refused/three-polynomials")[0], he.ErrCiphertext, "3 polynomials: relinearize"},
		{objects("refused/seeded")[0], he.ErrCiphertext, "seeded"},
		{objects("refused/public-key")[0], he.ErrCiphertext, "it is a key"},
		{objects("bfv/secret")[0], he.ErrCiphertext, "it is a key"},
		{objects("bfv/parameters")[0], he.ErrMismatch, "no ciphertext"},
		{objects("bgv/vector")[0], he.ErrMismatch, "parms_id is of other parameters"},
		{objects("secure/vector")[0], he.ErrMismatch, "parms_id is of other parameters"},
		{[]byte("XqEQBAECAAA="), he.ErrCorrupt, "base64"},
		{patched(plain, 3, 3, 7), he.ErrVersion, "SEAL 3.7"},
		{patched(plain, 5, 3), he.ErrCorrupt, "mode of compression"},
		{patched(plain, 8, ones...), he.ErrCorrupt, "claims a size"},
		{patched(plain, 8, ones[:7]...), he.ErrCorrupt, "truncated"},
		{patched(plain, 49, 0), he.ErrCiphertext, "0 polynomials"},
		{patched(plain, 57, ones...), he.ErrCorrupt, "do not fit its parms_id"},
		{patched(plain, 65, ones...), he.ErrMismatch, "parms_id"},
		{patched(plain, 81, 2), he.ErrCorrupt, "correction factor is 2"},
		{patched(plain, 105, ones...), he.ErrCorrupt, "an array of"},
		{patched(plain, len(plain)-8, binary.LittleEndian.AppendUint64(nil, scheme.Parameters().Primes[0])...), he.ErrCorrupt, "not below the prime"},
		{patched(sound[1], len(sound[1])-4, 0, 0, 0, 0), he.ErrCorrupt, "stream is damaged"},
		{saved(0, bomb), he.ErrCorrupt, "longer than its parameters allow"},
		{deflated(1, bomb), he.ErrCorrupt, "inflates past"},
		{deflated(2, bomb), he.ErrCorrupt, "inflates past"},
		{saved(2, []byte{0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 1, 0, 0}), he.ErrCorrupt, "inflates past the window"},
		{saved(1, append(sound[1][seal.HeaderSize:], 0)), he.ErrCorrupt, "follow its compressed stream"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		wantError(t, errorOf(seal.ReadCiphertext(scheme, bytes.NewReader(c.object))), c.want, c.words)
		if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 8<<20 {
			t.Errorf("%s: %d bytes were allocated", c.words, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestTruncationAndFailedReads(t *testing.T) {
	scheme, broken := schemeOf(open("bfv/parameters")), errors.New("the disk broke")
	for _, object := range objects("bfv/vector") {
		for _, size := range []int{1, 15, 16, 17, 60, 113, len(object) / 2, len(object) - 4, len(object) - 1} {
			wantError(t, errorOf(seal.ReadCiphertext(scheme, bytes.NewReader(object[:size]))), he.ErrCorrupt, "truncated")
			wantError(t, errorOf(seal.ReadCiphertext(scheme, io.MultiReader(bytes.NewReader(object[:size]), iotest.ErrReader(broken)))), broken, "")
			if size >= seal.HeaderSize { // with a header that agrees
				wantError(t, errorOf(seal.ReadCiphertext(scheme, bytes.NewReader(saved(object[5], object[seal.HeaderSize:size])))), he.ErrCorrupt, "truncated")
			}
		}
	}
}

func TestBadParametersAndKeys(t *testing.T) {
	scheme := schemeOf(open("bfv/parameters"))
	wantError(t, errorOf(seal.ReadParameters(open("refused/ckks-parameters"))), he.ErrParams, "CKKS")
	wantError(t, errorOf(seal.ReadParameters(open("bfv/secret"))), he.ErrCorrupt, "no EncryptionParameters")
	wantError(t, errorOf(seal.ReadParameters(strings.NewReader(""))), he.ErrCorrupt, "empty")
	wantError(t, errorOf(rns.NewScheme(scheme.Parameters(), rns.Options{})), rns.ErrInsecure, "ring degree")
	wantError(t, errorOf(seal.NewClient(scheme, open("bgv/secret"))), he.ErrMismatch, "other parameters")
	wantError(t, errorOf(seal.NewClient(scheme, open("refused/public-key"))), he.ErrCorrupt, "the public one")
	other := scheme.Parameters()
	other.Conventions = rns.OpenFHEBFV()
	wantError(t, errorOf(seal.NewClient(must(rns.NewScheme(other, rns.Options{AllowInsecure: true})), open("bfv/secret"))), he.ErrParams, "not one of SEAL's")
}

// The fuzzer patches and cuts SEAL's objects, which keeps its inputs small.
func FuzzReaders(f *testing.F) {
	scheme := schemeOf(open("bfv/parameters"))
	client := must(seal.NewClient(scheme, open("bfv/secret")))
	secret := must(must(zstd.NewReader(nil)).DecodeAll(objects("bfv/secret")[0][seal.HeaderSize:], nil))
	all := slices.Concat(objects("bfv/vector"), objects("bfv/parameters"), objects("secure/parameters"), objects("refused/seeded"), [][]byte{saved(0, secret)})
	for which := range all {
		for at := uint16(0); at < 120; at += 8 {
			f.Add(uint8(which), at, []byte{byte(at)}, uint16(0))
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint16, patch []byte, cut uint16) {
		object := all[int(which)%len(all)]
		object = patched(object, int(at)%len(object), patch...)[:len(object)-int(cut)%len(object)]
		params, errParams := seal.ReadParameters(bytes.NewReader(object))
		if errParams == nil {
			_, errParams = rns.NewScheme(params, rns.Options{AllowInsecure: true})
		}
		ct, errCiphertext := seal.ReadCiphertext(scheme, bytes.NewReader(object))
		if errCiphertext == nil {
			if _, err := client.NoiseBudget(ct); err != nil {
				t.Fatalf("the reader let through: %v", err)
			}
		}
		for _, err := range []error{errParams, errCiphertext, errorOf(seal.NewClient(scheme, bytes.NewReader(object)))} {
			is := func(cause error) bool { return errors.Is(err, cause) }
			if !slices.ContainsFunc([]error{nil, he.ErrCorrupt, he.ErrVersion, he.ErrMismatch, he.ErrCiphertext, he.ErrParams}, is) {
				t.Fatalf("an error with no cause: %v", err)
			}
		}
	})
}
