package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"log"
	"regexp"
	"strings"

	"github.com/winnow/winnow/testvectors/internal/ops"
)

const (
	blobFolder = "blobs"
	// Longer byte strings go to files of their own.
	mostInlineBytes = 2048
)

// A file collects the cases of one JSON file, and their blobs.
type file struct {
	name  string
	cases []string
	blobs map[string][]byte
}

var hexString = regexp.MustCompile(`"[0-9a-f]+"`)

// moveBlobs replaces long byte strings by references, which name their contents.
func (f *file) moveBlobs(text []byte) []byte {
	return hexString.ReplaceAllFunc(text, func(quoted []byte) []byte {
		if len(quoted) <= 2*mostInlineBytes+2 {
			return quoted
		}
		data := must(hex.AppendDecode(nil, quoted[1:len(quoted)-1]))
		kind, hash := "data", sha256.Sum256(data)
		if bytes.HasPrefix(data, []byte("WN")) {
			kind = strings.ToLower(string(data[:4]))
		}
		name := fmt.Sprintf("%s-%x.bin", kind, hash[:5])
		f.blobs[blobFolder+"/"+name] = data
		return []byte(`"@` + name + `"`)
	})
}

func (f *file) add(name, op string, input []byte, resultKey string, result []byte) {
	f.cases = append(f.cases, fmt.Sprintf("    {\n      \"name\": %q,\n      \"op\": %q,\n      \"input\": %s,\n      %q: %s\n    }",
		name, op, f.moveBlobs(input), resultKey, f.moveBlobs(result)))
}

func (f *file) bytes(description string) []byte {
	return fmt.Appendf(nil, "{\n  \"description\": %q,\n  \"cases\": [\n%s\n  ]\n}\n", description, strings.Join(f.cases, ",\n"))
}

// record adds a case whose output is whatever the library gives, and returns it.
func record[In, Out any](f *file, name string, op ops.Op[In, Out], in In) Out {
	out, err := op.Do(in)
	if err != nil {
		log.Fatalf("%s: %s: %v", f.name, name, err)
	}
	f.add(name, op.Name, must(json.Marshal(in)), "output", must(json.Marshal(out)))
	return out
}

// expect adds a case whose output is known beforehand.
func expect[In, Out any](f *file, name string, op ops.Op[In, Out], in In, want Out) {
	if got, want := must(json.Marshal(record(f, name, op, in))), must(json.Marshal(want)); !bytes.Equal(got, want) {
		log.Fatalf("%s: %s: got %.500s, want %.500s", f.name, name, got, want)
	}
}

// refuse adds an invalid case.
func refuse[In, Out any](f *file, name string, op ops.Op[In, Out], in In, want string) {
	if _, err := op.Do(in); ops.ErrorName(err) != want {
		log.Fatalf("%s: %s: got the error %v, want %s", f.name, name, err, want)
	}
	f.add(name, op.Name, must(json.Marshal(in)), "error", must(json.Marshal(want)))
}

// refuseDamage adds the faults that every envelope can have. with puts the
// envelope into an input.
func refuseDamage[In, Out any](f *file, what string, op ops.Op[In, Out], sound []byte, with func(ops.Hex) In) {
	magic, body := string(sound[:4]), bodyOf(sound)
	refuse(f, what+" cut short", op, with(sound[:len(sound)-1]), "corrupt")
	refuse(f, what+" with a flipped bit", op, with(flipped(sound, len(sound)/2)), "corrupt")
	refuse(f, what+" of version 2", op, with(sealVersion(magic, 2, body)), "version")
	refuse(f, what+" with an empty body", op, with(seal(magic)), "corrupt")
	refuse(f, what+" with a byte more in its body", op, with(seal(magic, body, []byte{0})), "corrupt")
}
