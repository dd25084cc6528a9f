package main

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/internal/testseed"
)

func TestMain(m *testing.M) { testseed.Main(m) }

// must is for steps that a test does not examine.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// noises decrypts a clue in the clear, by schoolbook multiplication, to the
// centred coefficients of a·s − b.
func noises(p clueParameters, secret []uint64, clue packed) []int64 {
	out := make([]int64, p.checks)
	for j := range out {
		sum := -int64(clue.at(p.dimension + j))
		for i, s := range secret {
			if i <= j {
				sum += int64(s * clue.at(j-i))
			} else {
				sum -= int64(s * clue.at(p.dimension+j-i))
			}
		}
		out[j] = (sum%modulus+modulus+modulus/2)%modulus - modulus/2
	}
	return out
}

func pertinentInClear(p clueParameters, secret []uint64, clue packed) bool {
	return !slices.ContainsFunc(noises(p, secret, clue), func(e int64) bool { return max(e, -e) > int64(p.radius) })
}

func TestPackedRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOf(rapid.Uint64Range(0, modulus-1)).Draw(t, "values")
		p := pack(values)
		if err := p.check(len(values)); err != nil {
			t.Fatal(err)
		}
		for i, want := range values {
			if got := p.at(i); got != want {
				t.Fatalf("coefficient %d is %d, want %d", i, got, want)
			}
		}
	})
}

// The secure clues' noise has the variance that the error rates assume.
func TestSecureClues(t *testing.T) {
	c, random := must(newClueScheme(secureParameters().clue)), seeded()
	const trials = 400
	var squares float64
	stranger, _ := c.generateKey(random)
	for range trials {
		secret, key := c.generateKey(random)
		clue := c.newClue(random, must(c.parseKey(key)))
		if !pertinentInClear(c.clueParameters, secret, clue) || pertinentInClear(c.clueParameters, stranger, clue) {
			t.Fatal("a clue is not pertinent to its recipient alone")
		}
		for _, e := range noises(c.clueParameters, secret, clue) {
			squares += float64(e * e)
		}
	}
	got, want := squares/float64(trials*c.checks), float64(2*c.weight+1)*2*errorProbability
	if math.Abs(got/want-1) > 0.15 {
		t.Errorf("variance %.1f, want %.1f", got, want)
	}
}

// With radii that make errors common, counting them confirms the formulas.
func TestRatesMatchCounts(t *testing.T) {
	skipIfShort(t)
	narrow := clueParameters{dimension: 64, weight: 8, checks: 1, radius: 3}
	wide := clueParameters{dimension: 64, weight: 8, checks: 2, radius: modulus / 6}
	c, cWide, random := must(newClueScheme(narrow)), must(newClueScheme(wide)), seeded()
	const trials = 10000
	var missed, taken float64
	for range trials {
		secret, key := c.generateKey(random)
		stranger, _ := c.generateKey(random)
		parsed := must(c.parseKey(key))
		if !pertinentInClear(narrow, secret, c.newClue(random, parsed)) {
			missed++
		}
		if pertinentInClear(wide, stranger, cWide.newClue(random, parsed)) {
			taken++
		}
	}
	for name, counts := range map[string][2]float64{
		"false negatives": {missed, trials * narrow.falseNegativeRate()},
		"false positives": {taken, trials * wide.falsePositiveRate()},
	} {
		if got, want := counts[0], counts[1]; math.Abs(got-want) > 4*math.Sqrt(want) {
			t.Errorf("%.0f %s, want about %.0f", got, name, want)
		}
	}
}

var kyber512 = lweProblem{dimension: 512, samples: 512, modulus: 3329, secretSigma: math.Sqrt(1.5), errorSigma: math.Sqrt(1.5)}

// The block size is the one in the lattice estimator's documentation.
func TestPrimalBlockSizeOfKyber512(t *testing.T) {
	if got := kyber512.primalBlockSize(); got != 406 {
		t.Errorf("block size %d, want 406", got)
	}
}

func TestSecureParameters(t *testing.T) {
	p := secureParameters()
	if p.insecure {
		t.Error("the defaults skip Winnow's check of their security")
	}
	var logQP int
	for _, size := range slices.Concat(p.logQ, p.logP) {
		logQP += size
	}
	if p.logN != 16 || logQP > 1747 {
		t.Errorf("log2 QP = %d at N = 2^%d", logQP, p.logN)
	}
	if positive, negative := p.clue.falsePositiveRate(), p.clue.falseNegativeRate(); positive > 0x1p-37 || negative > 0x1p-31 {
		t.Errorf("false positives %g, false negatives %g", positive, negative)
	}
}

// With -v this prints the comparison in docs/omr.md.
func TestClueHardness(t *testing.T) {
	skipIfShort(t)
	clue := secureParameters().clue
	ours := clue.coreSVPBits()
	t.Logf("%-14s %.1f", "these clues", ours)
	clue.weight = 80
	standard := lweProblem{dimension: 1024, samples: 1024, modulus: 1 << 27, secretSigma: math.Sqrt(2.0 / 3), errorSigma: 3.2}
	for name, bits := range map[string]float64{
		"weight 80":   clue.coreSVPBits(),
		"Kyber512":    sieveBits * float64(kyber512.primalBlockSize()),
		"HE standard": sieveBits * float64(standard.primalBlockSize()),
	} {
		t.Logf("%-14s %.1f", name, bits)
		if ours < bits {
			t.Errorf("the clues are weaker than %s", name)
		}
	}
}

func TestFieldConstants(t *testing.T) {
	if 3<<squarings != modulus-1 {
		t.Error("the squarings and a cube do not make p − 1")
	}
	if big.Jacobi(big.NewInt(nonResidue), big.NewInt(modulus)) != -1 {
		t.Error("nonResidue is a square")
	}
}

func TestGroupPolynomialsVanishOnlyOnTheirGroup(t *testing.T) {
	for first := 0; first <= secureParameters().clue.radius; first += groupSize {
		polynomial := groupPolynomial(first)
		for x := range uint64(modulus/2 + 1) {
			var value uint64
			for _, c := range slices.Backward(polynomial) {
				value = (value*x*x + c) % modulus
			}
			if (value == 0) != (int(x)/groupSize == first/groupSize) {
				t.Fatalf("the group from %d has the value %d at %d", first, value, x)
			}
		}
	}
}

func TestMalformedPosts(t *testing.T) {
	c, random := must(newClueScheme(insecureParameters().clue)), seeded()
	_, key := c.generateKey(random)
	payload := make([]byte, payloadBytes)
	post := must(c.send(random, key, payload))
	tooLarge := func(data []byte) []byte { return slices.Concat([]byte{255, 255, 255}, data[3:]) }
	parse := func(board []byte) error { _, _, err := c.parseBoard(board); return err }
	send := func(key, payload []byte) error { _, err := c.send(random, key, payload); return err }
	for name, err := range map[string]error{
		"empty board":       parse(nil),
		"cut board":         parse(post[1:]),
		"large coefficient": parse(slices.Concat(post, tooLarge(post))),
		"cut key":           send(key[1:], payload),
		"large key":         send(tooLarge(key), payload),
		"short payload":     send(key, payload[1:]),
	} {
		if !errors.Is(err, errMalformed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func FuzzClueKeyAndBoard(f *testing.F) {
	c := must(newClueScheme(insecureParameters().clue))
	_, key := c.generateKey(seeded())
	payload := make([]byte, payloadBytes)
	f.Add(key)
	f.Add(must(c.send(seeded(), key, payload)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if post, err := c.send(seeded(), data, payload); err == nil {
			if _, _, err := c.parseBoard(post); err != nil {
				t.Fatalf("an accepted key gave a bad post: %v", err)
			}
		}
		if clues, _, err := c.parseBoard(data); err == nil && len(clues)*c.postBytes() != len(data) {
			t.Fatalf("%d posts in %d bytes", len(clues), len(data))
		}
	})
}
