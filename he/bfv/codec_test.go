package bfv_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/internal/wire"
)

// codecFixture is a small, insecure scheme with a key pair and a ciphertext.
type codecFixture struct {
	*bfv.Scheme
	params     bgv.Parameters
	keygen     *rlwe.KeyGenerator
	secret     *rlwe.SecretKey
	public     *rlwe.PublicKey
	values     []uint64
	ciphertext *rlwe.Ciphertext
}

func codecMust[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newCodecFixture(modulus uint64, logQ, logP []int) *codecFixture {
	f := new(codecFixture)
	f.params = codecMust(bgv.NewParametersFromLiteral(bgv.ParametersLiteral{LogN: 10, LogQ: logQ, LogP: logP, PlaintextModulus: modulus}))
	f.Scheme = codecMust(bfv.NewScheme(f.params, bfv.Options{AllowInsecure: true}))
	f.keygen = rlwe.NewKeyGenerator(f.params)
	f.secret, f.public = f.keygen.GenKeyPairNew()
	for i := range uint64(f.params.MaxSlots()) {
		f.values = append(f.values, i%200)
	}
	f.ciphertext = codecMust(f.Encrypt(f.public, f.values))[0]
	return f
}

func (f *codecFixture) decrypt(t *testing.T, key *rlwe.SecretKey, ciphertext *rlwe.Ciphertext) []uint64 {
	t.Helper()
	values := make([]uint64, len(f.values))
	if err := bgv.NewEncoder(f.params).Decode(rlwe.NewDecryptor(f.params, key).DecryptNew(ciphertext), values); err != nil {
		t.Fatal(err)
	}
	return values
}

func (f *codecFixture) keySet(levels ...rlwe.EvaluationKeyParameters) *rlwe.MemEvaluationKeySet {
	return rlwe.NewMemEvaluationKeySet(f.keygen.GenRelinearizationKeyNew(f.secret, levels...),
		f.keygen.GenGaloisKeysNew(f.params.GaloisElements([]int{1, 3}), f.secret, levels...)...)
}

// A codecKind is one format: a sample, and a round trip from its bytes.
type codecKind struct {
	sample []byte
	recode func([]byte) ([]byte, error)
}

func newCodecKind[T any](sample T, marshal func(T) ([]byte, error), unmarshal func([]byte) (T, error)) codecKind {
	return codecKind{codecMust(marshal(sample)), func(data []byte) ([]byte, error) {
		object, err := unmarshal(data)
		if err != nil {
			return nil, err
		}
		return codecMust(marshal(object)), nil
	}}
}

func (f *codecFixture) kinds() map[string]codecKind {
	return map[string]codecKind{
		"ciphertext": newCodecKind(f.ciphertext, f.MarshalCiphertext, f.UnmarshalCiphertext),
		"secret key": newCodecKind(f.secret, f.MarshalSecretKey, f.UnmarshalSecretKey),
		"public key": newCodecKind(f.public, f.MarshalPublicKey, f.UnmarshalPublicKey),
		"key set":    newCodecKind(f.keySet(), f.MarshalKeySet, f.UnmarshalKeySet),
	}
}

func (k codecKind) body() []byte {
	return bytes.Clone(k.sample[wire.HeaderSize : len(k.sample)-wire.ChecksumSize])
}

func (k codecKind) seal(body []byte) []byte {
	return wire.Format{Magic: string(k.sample[:wire.MagicSize]), Version: 1}.Seal(body)
}

func TestCodecKeepsLevelScaleAndFlags(t *testing.T) {
	f := newCodecFixture(65537, []int{60, 45, 33}, []int{61})
	evaluator := bgv.NewEvaluator(f.params, nil)
	square := codecMust(evaluator.MulNew(f.ciphertext, f.ciphertext))
	rescaled := square.CopyNew()
	if err := evaluator.Rescale(square, rescaled); err != nil {
		t.Fatal(err)
	}
	flagged := f.ciphertext.CopyNew()
	flagged.IsNTT, flagged.IsMontgomery, flagged.IsBatched = false, true, false
	for i, ciphertext := range []*rlwe.Ciphertext{f.ciphertext, square, rescaled, flagged} {
		data := codecMust(f.MarshalCiphertext(ciphertext))
		if !codecMust(f.UnmarshalCiphertext(data)).Equal(ciphertext) {
			t.Errorf("ciphertext %d changed", i)
		}
		if limit := len(ciphertext.Value)*f.params.N()*(61+46+34)/8 + 64; len(data) > limit {
			t.Errorf("ciphertext %d takes %d bytes, above %d", i, len(data), limit)
		}
	}
	lazy := f.ciphertext.CopyNew()
	lazy.Value[1].Coeffs[2][5] += f.params.Q()[2]
	if !codecMust(f.UnmarshalCiphertext(codecMust(f.MarshalCiphertext(lazy)))).Equal(f.ciphertext) {
		t.Error("an unreduced residue changed its value")
	}
}

func TestCodecKeysWorkAfterRoundTrip(t *testing.T) {
	zero, one, digitBits := 0, 1, 13
	for name, c := range map[string]struct {
		logP   []int
		levels rlwe.EvaluationKeyParameters
	}{
		"two primes of P": {logP: []int{55, 55}},
		"lower levels":    {[]int{55, 55}, rlwe.EvaluationKeyParameters{LevelQ: &one, LevelP: &zero}},
		"digits":          {[]int{55}, rlwe.EvaluationKeyParameters{BaseTwoDecomposition: &digitBits}},
		"no P":            {nil, rlwe.EvaluationKeyParameters{BaseTwoDecomposition: &digitBits}},
	} {
		t.Run(name, func(t *testing.T) {
			f := newCodecFixture(65537, []int{55, 50, 50}, c.logP)
			secret := codecMust(f.UnmarshalSecretKey(codecMust(f.MarshalSecretKey(f.secret))))
			public := codecMust(f.UnmarshalPublicKey(codecMust(f.MarshalPublicKey(f.public))))
			evaluator := bgv.NewEvaluator(f.params, codecMust(f.UnmarshalKeySet(codecMust(f.MarshalKeySet(f.keySet(c.levels))))))
			ciphertext := codecMust(f.Encrypt(public, f.values))[0]
			evaluator.DropLevel(ciphertext, 1)
			square := codecMust(evaluator.MulRelinNew(ciphertext, ciphertext))
			got := f.decrypt(t, secret, codecMust(evaluator.RotateColumnsNew(square, 3)))
			var want []uint64
			for row := range slices.Chunk(f.values, len(f.values)/2) {
				for _, v := range slices.Concat(row[3:], row[:3]) {
					want = append(want, v*v)
				}
			}
			if !slices.Equal(got, want) {
				t.Errorf("the rotated squares start %v, want %v", got[:4], want[:4])
			}
		})
	}
}

func TestCodecRefusesBadBytes(t *testing.T) {
	kinds := newCodecFixture(65537, []int{50, 50}, []int{50}).kinds()
	foreign := newCodecFixture(786433, []int{50, 50}, []int{50}).kinds()
	for name, kind := range kinds {
		body := kind.body()
		flipped := bytes.Clone(kind.sample)
		flipped[len(flipped)/2] ^= 1
		for what, c := range map[string]struct {
			data []byte
			want error
		}{
			"nothing":          {nil, he.ErrCorrupt},
			"cut short":        {kind.sample[:len(kind.sample)-1], he.ErrCorrupt},
			"a flipped bit":    {flipped, he.ErrCorrupt},
			"a short body":     {kind.seal(body[:len(body)-1]), he.ErrCorrupt},
			"a long body":      {kind.seal(append(kind.body(), 0)), he.ErrCorrupt},
			"a large residue":  {kind.seal(append(kind.body()[:len(body)-8], bytes.Repeat([]byte{0xff}, 8)...)), he.ErrCorrupt},
			"a later version":  {wire.Format{Magic: string(kind.sample[:wire.MagicSize]), Version: 2}.Seal(body), he.ErrVersion},
			"other parameters": {foreign[name].sample, he.ErrMismatch},
		} {
			if _, err := kind.recode(c.data); !errors.Is(err, c.want) {
				t.Errorf("%s, %s: got %v, want %v", name, what, err, c.want)
			}
		}
		for otherName, other := range kinds {
			if _, err := kind.recode(other.sample); (err == nil) != (name == otherName) {
				t.Errorf("a %s read as a %s: got %v", otherName, name, err)
			}
		}
	}
}

func TestCodecRefusesBadObjects(t *testing.T) {
	f, deeper := newCodecFixture(65537, []int{50, 50}, []int{50}), newCodecFixture(65537, []int{50, 50, 50}, []int{50})
	errorOf := func(_ []byte, err error) error { return err }
	changed := func(change func(*rlwe.Ciphertext)) error {
		ciphertext := f.ciphertext.CopyNew()
		change(ciphertext)
		return errorOf(f.MarshalCiphertext(ciphertext))
	}
	for name, c := range map[string]struct{ got, want error }{
		"nil scheme":        {errorOf((*bfv.Scheme)(nil).MarshalCiphertext(f.ciphertext)), he.ErrParams},
		"zero scheme":       {errorOf(new(bfv.Scheme).MarshalCiphertext(f.ciphertext)), he.ErrParams},
		"nil ciphertext":    {errorOf(f.MarshalCiphertext(nil)), he.ErrParams},
		"zero ciphertext":   {errorOf(f.MarshalCiphertext(new(rlwe.Ciphertext))), he.ErrCiphertext},
		"zero scale":        {changed(func(c *rlwe.Ciphertext) { c.Scale = rlwe.Scale{} }), he.ErrCiphertext},
		"fractional scale":  {changed(func(c *rlwe.Ciphertext) { c.Scale = rlwe.NewScale(1.5) }), he.ErrCiphertext},
		"foreign scale":     {changed(func(c *rlwe.Ciphertext) { c.Scale = rlwe.NewScaleModT(1, 17) }), he.ErrMismatch},
		"ragged levels":     {changed(func(c *rlwe.Ciphertext) { c.Value[1].Resize(0) }), he.ErrMismatch},
		"short row":         {changed(func(c *rlwe.Ciphertext) { c.Value[1].Coeffs[1] = nil }), he.ErrMismatch},
		"deeper ciphertext": {errorOf(f.MarshalCiphertext(deeper.ciphertext)), he.ErrMismatch},
		"zero secret key":   {errorOf(f.MarshalSecretKey(new(rlwe.SecretKey))), he.ErrMismatch},
		"zero public key":   {errorOf(f.MarshalPublicKey(new(rlwe.PublicKey))), he.ErrMismatch},
		"deeper key set":    {errorOf(f.MarshalKeySet(deeper.keySet())), he.ErrMismatch},
		"empty key":         {errorOf(f.MarshalKeySet(rlwe.NewMemEvaluationKeySet(new(rlwe.RelinearizationKey)))), he.ErrParams},
		"empty Galois key":  {errorOf(f.MarshalKeySet(rlwe.NewMemEvaluationKeySet(nil, new(rlwe.GaloisKey)))), he.ErrMismatch},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

// fuzzCodec lays the input over the start of a valid body and cuts its end,
// which keeps inputs small. Whatever opens must encode to the same bytes.
func fuzzCodec(f *testing.F, name string) {
	kind := newCodecFixture(65537, []int{40, 40}, []int{40}).kinds()[name]
	f.Add([]byte{}, uint32(0))
	f.Add([]byte{0, 0}, uint32(1))
	f.Add([]byte{1, 1, 1, 9, 0xff, 0xff, 0xff}, uint32(0))
	f.Add([]byte{0, 0xff, 0x07, 1, 2, 1, 1}, uint32(10240))
	f.Fuzz(func(t *testing.T, start []byte, cut uint32) {
		const bindingSize = 16
		body := kind.body()
		copy(body[bindingSize:], start)
		data := kind.seal(body[:len(body)-int(cut%uint32(len(body)+1))])
		if again, err := kind.recode(data); err != nil && !errors.Is(err, he.ErrCorrupt) {
			t.Errorf("got %v, want ErrCorrupt", err)
		} else if err == nil && !bytes.Equal(again, data) {
			t.Error("two encodings have one meaning")
		}
	})
}

func FuzzUnmarshalCiphertext(f *testing.F) { fuzzCodec(f, "ciphertext") }
func FuzzUnmarshalSecretKey(f *testing.F)  { fuzzCodec(f, "secret key") }
func FuzzUnmarshalPublicKey(f *testing.F)  { fuzzCodec(f, "public key") }
func FuzzUnmarshalKeySet(f *testing.F)     { fuzzCodec(f, "key set") }
