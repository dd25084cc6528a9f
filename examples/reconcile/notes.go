package main

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Lines are compared exactly. These notes explain differences that come from
// how a file was saved, and that a reader would not see.

func noteEncoding(stderr io.Writer, file string, lines [][]byte) {
	if at := slices.IndexFunc(lines, func(line []byte) bool { return !utf8.Valid(line) }); at >= 0 {
		fmt.Fprintf(stderr, "note: %s: line %d is not UTF-8, and is compared as bytes; save both files in one encoding\n", file, at+1)
	}
}

func noteLookalikes(stderr io.Writer, result outcome) {
	look := func(line []byte) string { return string(bytes.Join(bytes.Fields(norm.NFC.Bytes(line)), []byte(" "))) }
	ours := make(map[string]bool, len(result.onlyOurs))
	for _, line := range result.onlyOurs {
		ours[look(line)] = true
	}
	alike := 0
	for _, line := range result.onlyTheirs {
		if ours[look(line)] {
			alike++
		}
	}
	if alike > 0 {
		fmt.Fprintf(stderr, "note: in %d of these lines the files differ only in spaces or in how accents are stored\n", alike)
	}
}
