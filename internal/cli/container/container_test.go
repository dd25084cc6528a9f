package container_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/cli/container"
	"github.com/winnow/winnow/internal/secret"
	"github.com/winnow/winnow/internal/testseed"
	"github.com/winnow/winnow/internal/wire"
)

func TestMain(m *testing.M) { testseed.Main(m) }

func Example() {
	var file bytes.Buffer
	w, err := container.NewVectorWriter(&file, container.Header{Scheme: container.Scheme{Name: "clear"}, Length: 3, Slots: 1, CiphertextBytes: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, ciphertext := range []string{"one", "two", "six"} {
		if err := w.Append([]byte(ciphertext)); err != nil {
			log.Fatal(err)
		}
	}
	r, err := container.NewVectorReader(&file)
	if err != nil {
		log.Fatal(err)
	}
	ciphertext, err := r.Ciphertext(1)
	fmt.Println(string(ciphertext), err, r.Finish())
	// Output: two <nil> <nil>
}

var scheme = container.Scheme{Name: "test", Encoding: []byte{1, 2}}

// writeVector returns a file whose ciphertext i repeats the byte i.
func writeVector(count, size int) []byte {
	var file bytes.Buffer
	w, err := container.NewVectorWriter(&file, container.Header{Scheme: scheme, Length: 4*count - 1, Slots: 4, CiphertextBytes: size})
	for i := 0; i < count && err == nil; i++ {
		err = w.Append(bytes.Repeat([]byte{byte(i)}, size))
	}
	if err != nil {
		panic(err)
	}
	return file.Bytes()
}

func open(data []byte, seekable bool) io.Reader {
	if seekable {
		return bytes.NewReader(data)
	}
	return bytes.NewBuffer(data)
}

// readVector checks the ciphertexts from first up to end against writeVector's.
func readVector(file io.Reader, first, end int) error {
	r, err := container.NewVectorReader(file)
	if err != nil {
		return err
	}
	for i := first; i < end; i++ {
		ciphertext, err := r.Ciphertext(i)
		if err != nil {
			return err
		}
		if bytes.Count(ciphertext, []byte{byte(i)}) != r.CiphertextBytes {
			return fmt.Errorf("ciphertext %d was misread", i)
		}
	}
	return r.Finish()
}

func TestVectorRangesAndDamage(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count, seekable := rapid.IntRange(1, 12).Draw(t, "count"), rapid.Bool().Draw(t, "seekable")
		data := writeVector(count, rapid.SampledFrom([]int{1, 64, 16384, 20000, 70000}).Draw(t, "size"))
		first := rapid.IntRange(0, count).Draw(t, "first")
		end := rapid.IntRange(first, count).Draw(t, "end")
		if err := readVector(open(data, seekable), first, end); err != nil {
			t.Fatal(err)
		}
		at := rapid.IntRange(0, len(data)-1).Draw(t, "at")
		for name, bad := range map[string][]byte{"truncated": data[:at], "extended": append(slices.Clip(data), 0)} {
			if err := readVector(open(bad, seekable), first, end); !errors.Is(err, he.ErrCorrupt) {
				t.Fatalf("%s: got %v", name, err)
			}
		}
		data[at] ^= 1
		if err := readVector(open(data, seekable), 0, count); !errors.Is(err, he.ErrCorrupt) {
			t.Fatalf("altered: got %v", err)
		}
	})
}

func TestFramesAreBoundToTheirPlace(t *testing.T) {
	const size, frame = 70000, 70000 + wire.ChecksumSize
	data, twin := writeVector(2, size), writeVector(2, size)
	header, last := len(data)-2*frame, len(data)-frame
	for name, bad := range map[string][]byte{
		"swapped": slices.Concat(data[:header], data[last:], data[header:last]),
		"spliced": slices.Concat(data[:last], twin[last:]),
	} {
		if err := readVector(open(bad, true), 0, 2); !errors.Is(err, he.ErrCorrupt) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

type countingFile struct {
	io.ReadSeeker
	read int
}

func (f *countingFile) Read(p []byte) (int, error) {
	n, err := f.ReadSeeker.Read(p)
	f.read += n
	return n, err
}

func TestShardReadsOnlyItsFrames(t *testing.T) {
	file := &countingFile{ReadSeeker: bytes.NewReader(writeVector(20, 70000))}
	if err := readVector(file, 9, 10); err != nil || file.read > 71000 {
		t.Errorf("read %d bytes for one ciphertext of 70000: %v", file.read, err)
	}
}

func TestMisuse(t *testing.T) {
	_, noHeader := container.NewVectorWriter(io.Discard, container.Header{})
	w, _ := container.NewVectorWriter(io.Discard, container.Header{Scheme: scheme, Length: 1, Slots: 1, CiphertextBytes: 1})
	r, _ := container.NewVectorReader(open(writeVector(2, 70000), true))
	errorAt := func(position int) error { _, err := r.Ciphertext(position); return err }
	got := []error{noHeader, w.Append([]byte{1, 2}), w.Append([]byte{1}), w.Append([]byte{1}), errorAt(-1), errorAt(2), errorAt(1), errorAt(0)}
	for i, want := range []error{he.ErrParams, he.ErrMismatch, nil, he.ErrMismatch, he.ErrParams, he.ErrParams, nil, he.ErrParams} {
		if !errors.Is(got[i], want) {
			t.Errorf("call %d: got %v, want %v", i, got[i], want)
		}
	}
}

var (
	secretKey = container.SecretKey{Scheme: scheme, Key: secret.Hide([]byte("secret"))}
	publicKey = container.PublicKey{Scheme: scheme, Encryption: []byte("public"), Evaluation: []byte("evaluation")}
)

func TestKeys(t *testing.T) {
	if got, err := container.ReadSecretKey(bytes.NewReader(secretKey.Bytes())); err != nil || !reflect.DeepEqual(got, secretKey) {
		t.Errorf("got %v, %v", got, err)
	}
	if got, err := container.ReadPublicKey(bytes.NewReader(publicKey.Bytes())); err != nil || !reflect.DeepEqual(got, publicKey) {
		t.Errorf("got %v, %v", got, err)
	}
	if container.KeyKind(bytes.NewReader(secretKey.Bytes())) != "secret key" || container.KeyKind(bytes.NewReader(publicKey.Bytes())) != "public key" {
		t.Error("KeyKind is wrong")
	}
	for want, data := range map[string][]byte{
		"this is a public key": publicKey.Bytes(),
		"it is empty":          nil,
		"truncated":            secretKey.Bytes()[:20],
		"more bytes follow":    append(secretKey.Bytes(), 0),
	} {
		if _, err := container.ReadSecretKey(bytes.NewReader(data)); !errors.Is(err, he.ErrCorrupt) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestClaimedSizeIsNotAllocated(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := container.ReadDigest(strings.NewReader("WNDG\x01\x00\x00\x00\x7f and no more"))
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, he.ErrCorrupt) || used > 4<<20 {
		t.Errorf("got %v, with %d bytes allocated", err, used)
	}
}

func bodyOf(envelope []byte) []byte {
	return envelope[wire.HeaderSize : len(envelope)-wire.ChecksumSize]
}

func FuzzKeys(f *testing.F) {
	f.Add(bodyOf(secretKey.Bytes()))
	f.Add(bodyOf(publicKey.Bytes()))
	f.Fuzz(func(t *testing.T, body []byte) {
		data := wire.Format{Magic: "WNKS", Version: 1}.Seal(body)
		if key, err := container.ReadSecretKey(bytes.NewReader(data)); err == nil && !bytes.Equal(key.Bytes(), data) {
			t.Error("a secret key has two encodings")
		}
		data = wire.Format{Magic: "WNKP", Version: 1}.Seal(body)
		if key, err := container.ReadPublicKey(bytes.NewReader(data)); err == nil && !bytes.Equal(key.Bytes(), data) {
			t.Error("a public key has two encodings")
		}
	})
}

func FuzzVector(f *testing.F) {
	data := writeVector(3, 8)
	header := len(data) - 3*8 - wire.ChecksumSize
	f.Add(bodyOf(data[:header]), data[header:], true)
	f.Add(bodyOf(data[:header]), data[header+1:], false)
	f.Fuzz(func(t *testing.T, header, frames []byte, seekable bool) {
		r, err := container.NewVectorReader(open(append(wire.Format{Magic: "WNEV", Version: 1}.Seal(header), frames...), seekable))
		if err == nil {
			_, err = r.Ciphertext(r.Ciphertexts() / 2)
		}
		if err == nil {
			err = r.Finish()
		}
		if err != nil && !errors.Is(err, he.ErrCorrupt) {
			t.Errorf("got %v, want ErrCorrupt", err)
		}
	})
}
