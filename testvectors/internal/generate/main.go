// Command generate writes a set of test vectors to a new directory.
//
//	go run ./testvectors/internal/generate VERSION DIRECTORY
package main

import (
	"log"
	"maps"
	"os"
	"path/filepath"
)

type set struct {
	name, description string
	fill              func(*file)
}

var version1Sets = []set{
	{"wire", "The envelope, numbers and packed values.", wireCases},
	{"field", "Default moduli and arithmetic.", fieldCases},
	{"prf", "The PRF with variable codomain.", prfCases},
	{"prvector", "The PRP, binToField and Index.", vectorCases},
	{"kwise", "k-wise independent hashing.", kwiseCases},
	{"matrix", "Recipes of guaranteed matrices, and their columns.", matrixCases},
	{"guaranteed", "Guaranteed tables.", guaranteedCases},
	{"stacked", "Stacked tables.", stackedCases},
	{"stream", "Rateless streams.", streamCases},
	{"plan", "Plans, and the headers of digests.", planCases},
	{"sketch", "Rows, keys, tags, locators and check sums.", sketchCases},
	{"payload", "Payload packing.", payloadCases},
	{"clear", "Whole digests under schemes that encrypt nothing.", clearCases},
	{"elgamal", "Stored keys, ciphertexts and digests of ElGamal.", elGamalCases},
	{"bfv", "Stored parameters, keys, ciphertexts and digests of BFV.", bfvCases},
	{"files", "The command line's files.", fileCases},
}

func main() {
	log.SetFlags(0)
	versions := map[string][]set{"1": version1Sets, "3": version3Sets}
	if len(os.Args) != 3 || versions[os.Args[1]] == nil {
		log.Fatal("usage: generate 1|3 DIRECTORY")
	}
	sets, directory := versions[os.Args[1]], os.Args[2]
	if _, err := os.Lstat(directory); err == nil {
		log.Fatalf("%s exists, and vectors are never overwritten", directory)
	}
	// Nothing is written until every case has been made.
	contents := map[string][]byte{}
	for _, set := range sets {
		f := &file{name: set.name + ".json", blobs: map[string][]byte{}}
		set.fill(f)
		contents[f.name] = f.bytes(set.description)
		maps.Copy(contents, f.blobs)
	}
	check(os.Mkdir(directory, 0o755))
	check(os.Mkdir(filepath.Join(directory, blobFolder), 0o755))
	for name, data := range contents {
		check(os.WriteFile(filepath.Join(directory, name), data, 0o644))
	}
}

func check(err error) {
	if err != nil {
		log.Panic(err) // the trace says which case
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
