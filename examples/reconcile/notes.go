package main

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/winnow/winnow/internal/cli/textfile"
)

// Lines are compared exactly. These notes explain differences that come from
// how a file was saved, and that a reader would not see.

func noteEncoding(stderr io.Writer, file textfile.File, page textfile.CodePage) {
	if file.NotUTF8 > 0 && page.String() == "" {
		fmt.Fprintf(stderr, "note: %s: line %d is not UTF-8, and is compared as bytes; to compare it as text, name its code page, as in -encoding %s\n",
			file.Name, file.NotUTF8, textfile.Windows1252)
	}
	if at := slices.IndexFunc(file.Lines, func(line []byte) bool { return bytes.ContainsRune(line, '\r') }); at >= 0 {
		fmt.Fprintf(stderr, "note: %s: line %d has a CR inside it, which ends no line in a file that has LFs\n", file.Name, at+1)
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
