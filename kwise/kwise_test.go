package kwise

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/winnow/winnow/internal/secret"
)

// vectors lists all of F_p^length.
func vectors(p uint64, length int) [][]uint64 {
	all := [][]uint64{nil}
	for range length {
		var longer [][]uint64
		for _, v := range all {
			for digit := range p {
				longer = append(longer, append(slices.Clone(v), digit))
			}
		}
		all = longer
	}
	return all
}

func eachSubset(n, size int, chosen []int, visit func([]int)) {
	if len(chosen) == size {
		visit(chosen)
		return
	}
	for last := range n {
		eachSubset(last, size, append(chosen, last), visit)
	}
}

// The production code runs over small fields here, with every choice of
// coefficients and every set of k keys.
func TestIndependenceExhaustively(t *testing.T) {
	for _, c := range []struct {
		p, root, size    uint64
		degree, k, parts int
	}{
		{p: 7, root: 3, size: 7, degree: 1, k: 4, parts: 1},
		{p: 7, root: 3, size: 3, degree: 1, k: 3, parts: 1},
		{p: 3, root: 2, size: 3, degree: 2, k: 4, parts: 1},
		{p: 3, root: 2, size: 2, degree: 2, k: 3, parts: 1},
		{p: 7, root: 3, size: 5, degree: 2, k: 2, parts: 1},
		{p: 3, root: 2, size: 7, degree: 2, k: 2, parts: 2},
	} {
		f, err := newExtension(c.p, c.root, c.degree)
		if err != nil || f.degree != c.degree {
			t.Fatalf("%+v: degree %d, error %v", c, f.degree, err)
		}
		h := Hash{params: Params{Range: c.size, Functions: 1}, field: f, parts: c.parts}
		keys := vectors(c.p, c.degree)
		var hashes [][]uint64 // by function, then key
		for _, coefficients := range vectors(c.p, c.parts*(1+(c.k-1)*c.degree)) {
			h.coefficients = secret.Hide(coefficients)
			row := make([]uint64, len(keys))
			for i, key := range keys {
				h.fill(row[i:i+1], key)
			}
			hashes = append(hashes, row)
		}
		// The stated bias: a value is as likely as its share of the unreduced ones.
		unreduced := uint64(math.Pow(float64(c.p), float64(c.parts)))
		outcomes := vectors(c.size, c.k)
		eachSubset(len(keys), c.k, nil, func(subset []int) {
			counts := make([]uint64, len(outcomes))
			for _, row := range hashes {
				outcome := uint64(0)
				for _, key := range subset {
					outcome = outcome*c.size + row[key]
				}
				counts[outcome]++
			}
			for i, outcome := range outcomes {
				got, want := counts[i], uint64(len(hashes))
				for _, value := range outcome {
					got, want = got*unreduced, want*((unreduced-value+c.size-1)/c.size)
				}
				if got != want {
					t.Fatalf("%+v: keys %v hash to %v under %d of %d functions", c, subset, outcome, counts[i], len(hashes))
				}
			}
		})
	}
}

// A ring in which every non-zero element has x^(q−1) = 1 is a field.
func TestExtensionsAreFields(t *testing.T) {
	for degree := 1; degree <= 4; degree++ {
		f := extension{root: 3, degree: degree}
		least, err := newExtension(7, 3, degree)
		if err != nil {
			t.Fatal(err)
		}
		f.base = least.base
		elements, isField := vectors(7, degree), true
		one := elements[len(elements)/7]
		for _, x := range elements[1:] {
			multiplier, power := make([]uint64, 2*degree), slices.Clone(one)
			f.prepare(multiplier, x)
			for range len(elements) - 1 {
				f.multiply(power, slices.Clone(power), multiplier)
			}
			if isField = slices.Equal(power, one); !isField {
				break
			}
		}
		if isField != irreducible(7, degree) {
			t.Errorf("degree %d: a field: %v", degree, isField)
		}
	}
}

func TestRootIsPrimitive(t *testing.T) {
	order := int64(prime - 1)
	for factor := int64(2); order > 1; factor++ {
		for ; order%factor == 0; order /= factor {
			if new(big.Int).Exp(big.NewInt(primitiveRoot), big.NewInt((prime-1)/factor), big.NewInt(prime)).Int64() == 1 {
				t.Errorf("%d is a power %d", primitiveRoot, factor)
			}
		}
	}
}

// reference evaluates one part of one function with big integers.
func reference(h *Hash, part int, key []byte) *big.Int {
	m, all, p := h.field.degree, h.params.Functions*h.parts, big.NewInt(prime)
	x, power := make([]big.Int, m), make([]big.Int, m)
	for i, digit := range slices.Collect(slices.Chunk(slices.Clone(key), digitSize)) {
		slices.Reverse(digit)
		x[i].SetBytes(digit)
	}
	power[0].SetInt64(1)
	sum := new(big.Int).SetUint64(h.coefficients.Get()[part])
	for j := range h.params.Independence - 1 {
		product := make([]big.Int, m)
		for a := range m {
			for b := range m {
				term := new(big.Int).Mul(&power[a], &x[b])
				if a+b >= m {
					term.Mul(term, big.NewInt(primitiveRoot))
				}
				product[(a+b)%m].Add(&product[(a+b)%m], term.Mod(term, p))
			}
		}
		power = product
		for a := range m {
			c := new(big.Int).SetUint64(h.coefficients.Get()[all+(j*all+part)*m+a])
			sum.Add(sum, c.Mul(c, &power[a]))
		}
	}
	return sum.Mod(sum, p)
}

func TestAgainstBigIntegers(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	for _, keySize := range []int{1, 7, 8, 22, 128, 500} {
		for _, size := range []uint64{1, 1000, 1 << 32, 1<<32 + 1, math.MaxUint64} {
			h, err := New(Params{Independence: 1 + keySize%5, Range: size, KeySize: keySize, Functions: 3}, random)
			if err != nil {
				t.Fatal(err)
			}
			key, got := make([]byte, keySize), make([]uint64, 2)
			_, _ = random.Read(key)
			if err := h.Fill(got, key); err != nil {
				t.Fatal(err)
			}
			for i := range got {
				want := reference(h, i*h.parts, key)
				if h.parts == 2 {
					want.Mul(want, big.NewInt(prime)).Add(want, reference(h, 2*i+1, key))
				}
				if want.Mod(want, new(big.Int).SetUint64(size)); got[i] != want.Uint64() {
					t.Errorf("%d bytes into %d: got %d, want %d", keySize, size, got[i], want)
				}
			}
			if keySize == integerSize {
				if hash, err := h.Uint64(binary.LittleEndian.Uint64(key)); err != nil || hash != got[0] {
					t.Errorf("Uint64 gave %d, %v, and Fill %d", hash, err, got[0])
				}
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	good := Params{Independence: 20, Range: 10}
	for _, params := range []Params{
		{}, {Independence: 2}, {Independence: math.MaxInt, Range: 2},
		{Independence: 2, Range: 2, KeySize: -1}, {Independence: 2, Range: 2, KeySize: MaxKeySize + 1},
		{Independence: 2, Range: 2, Functions: -1}, {Independence: 2, Range: 2, Functions: math.MaxInt},
	} {
		if _, err := New(params, nil); !errors.Is(err, ErrParams) {
			t.Errorf("%+v: %v", params, err)
		}
	}
	if _, err := New(good, bytes.NewReader(make([]byte, 9))); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("short source: %v", err)
	}
	if _, err := New(good, bytes.NewReader(bytes.Repeat([]byte{0xff}, 1<<16))); !errors.Is(err, ErrParams) {
		t.Errorf("stuck source: %v", err)
	}
	h, err := New(good, nil)
	if err != nil {
		t.Fatal(err)
	}
	key := make([]byte, integerSize)
	for name, err := range map[string]error{
		"short key": h.Fill(nil, key[1:]),
		"long dst":  h.Fill(make([]uint64, 2), key),
		"zero Hash": new(Hash).Fill(nil, nil),
		"nil Hash":  (*Hash)(nil).Fill(nil, key),
	} {
		if !errors.Is(err, ErrParams) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func Example() {
	// A nil source means crypto/rand. A fixed one keeps this output the same.
	hash, err := New(Params{Independence: 4, Range: 1000, KeySize: 5}, rand.NewChaCha8([32]byte{}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(hash.Bytes([]byte("wheat")))
	fmt.Println(hash.Bytes([]byte("rye")))
	// Output:
	// 982 <nil>
	// 0 invalid parameters: the key has 3 bytes, not 5
}
