package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/winnow/winnow/internal/cli/textfile"
)

// sums has the SHA-256 of each input by its name, which ties a file to its
// recipient and its position. Its encoding is what sha256sum prints.
type sums map[string]string

var errDamaged = errors.New("it is damaged, or belongs under another name")

func sumOf(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:])
}

func (s sums) check(name string, data []byte) error {
	switch want, listed := s[name]; {
	case !listed:
		return fmt.Errorf("%s does not list it", sumsFile)
	case want != sumOf(data):
		return fmt.Errorf("%w: its SHA-256 is not the one in %s", errDamaged, sumsFile)
	}
	return nil
}

func (s sums) MarshalBinary() (text []byte, _ error) {
	for _, name := range slices.Sorted(maps.Keys(s)) {
		text = fmt.Appendf(text, "%s  %s\n", s[name], name)
	}
	return text, nil
}

var sumLine = regexp.MustCompile(`^([[:xdigit:]]{64}) [ *](?:\./)?(.+)$`)

func (s sums) UnmarshalBinary(text []byte) error {
	var malformed error
	err := textfile.Scan(bytes.NewReader(text), textfile.CodePage{}, textfile.Census{}, func(number int, line []byte) bool {
		if m := sumLine.FindSubmatch(line); m != nil {
			s[string(m[2])] = strings.ToLower(string(m[1]))
		} else if len(bytes.TrimSpace(line)) > 0 {
			malformed = fmt.Errorf("line %d is not as sha256sum prints it", number)
		}
		return malformed == nil
	})
	return errors.Join(err, malformed)
}

// hasSums lists the file, as file systems have no common error for a missing one.
func (s *store) hasSums(ctx context.Context) (bool, error) {
	found, err := s.fs.List(ctx, s.path(sumsFile))
	return len(found) > 0, err
}
