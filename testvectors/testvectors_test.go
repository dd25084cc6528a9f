package testvectors

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/build"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/winnow/winnow/testvectors/internal/ops"
)

type implementation func(op string, input json.RawMessage) (json.RawMessage, error)

func (f implementation) Run(op string, input json.RawMessage) (json.RawMessage, error) {
	return f(op, input)
}

func winnow(op string, input json.RawMessage) (json.RawMessage, error) {
	output, err := ops.Run(op, input)
	if name := ops.ErrorName(err); name != "" {
		err = fmt.Errorf("%w (%w)", Refusal(name), err)
	}
	return output, err
}

var loadCases = sync.OnceValues(func() ([]Case, error) {
	first, errFirst := Cases()
	later, errLater := CasesOf(3)
	return append(first, later...), errors.Join(errFirst, errLater)
})

func allCases(t *testing.T) []Case {
	t.Helper()
	cases, err := loadCases()
	if err != nil {
		t.Fatal(err)
	}
	return cases
}

func TestWinnowPassesEveryCase(t *testing.T) {
	for _, c := range allCases(t) {
		t.Run(path.Base(c.File)+"/"+c.Name, func(t *testing.T) {
			if testing.Short() && (strings.HasPrefix(c.Name, "p521") || strings.HasPrefix(c.Name, "p384")) {
				t.Skip("a slow curve")
			}
			if err := c.Check(implementation(winnow)); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestCheckTellsRightFromWrong(t *testing.T) {
	valid := Case{Output: json.RawMessage(`{"a":[18446744073709551615],"b":"00"}`)}
	invalid := Case{Error: "corrupt"}
	for _, test := range []struct {
		name   string
		c      Case
		output string
		err    error
		passes bool
	}{
		{"other order and spacing", valid, `{"b": "00", "a": [18446744073709551615]}`, nil, true},
		{"a number that is the same as a float", valid, `{"a":[18446744073709551614],"b":"00"}`, nil, false},
		{"a missing key", valid, `{"b":"00"}`, nil, false},
		{"more after the object", valid, string(valid.Output) + "}", nil, false},
		{"no output", valid, "", nil, false},
		{"an error beside the output", valid, string(valid.Output), Refusal("corrupt"), false},
		{"the error, wrapped", invalid, "", fmt.Errorf("digest: %w", Refusal("corrupt")), true},
		{"another error", invalid, "", Refusal("version"), false},
		{"an error with no name", invalid, "", errors.New("corrupt"), false},
		{"success", invalid, "{}", nil, false},
	} {
		err := test.c.Check(implementation(func(string, json.RawMessage) (json.RawMessage, error) {
			return json.RawMessage(test.output), test.err
		}))
		if (err == nil) != test.passes {
			t.Errorf("%s: got %v", test.name, err)
		}
	}
	if valid.Check(nil) == nil {
		t.Error("no implementation passed")
	}
}

func TestCheckCountsSkipsAndReportsFailures(t *testing.T) {
	total, wrong := slices.IndexFunc(allCases(t), func(c Case) bool { return !strings.HasPrefix(c.File, "v1/") }), 0
	passed, skipped, err := Check(implementation(func(op string, _ json.RawMessage) (json.RawMessage, error) {
		if op != "prf.derive" {
			return nil, errors.ErrUnsupported
		}
		wrong++
		return json.RawMessage("{}"), nil
	}))
	if passed != 0 || skipped != total-wrong || err == nil || strings.Count(err.Error(), "v1/prf.json") != wrong {
		t.Errorf("of %d cases and %d wrong answers, %d passed and %d were skipped: %v", total, wrong, passed, skipped, err)
	}
}

func TestCasesAreWellFormedAndDocumented(t *testing.T) {
	readme, err := os.ReadFile("README.md")
	if err != nil {
		t.Fatal(err)
	}
	names, used := map[string]bool{}, map[string]bool{}
	for _, c := range allCases(t) {
		id := c.File + ": " + c.Name
		if names[id] || (c.Output == nil) == (c.Error == "") {
			t.Errorf("%s stands twice, or has not exactly one of output and error", id)
		}
		names[id], used[c.Op] = true, true
	}
	for _, op := range ops.Names() {
		if !used[op] || !bytes.Contains(readme, []byte("| `"+op+"` |")) {
			t.Errorf("the operation %s has no case, or is not in README.md", op)
		}
	}
}

func TestEveryBlobIsUsed(t *testing.T) {
	var all []byte
	paths, _ := fs.Glob(files, "v*/*.json")
	for _, name := range paths {
		data, _ := files.ReadFile(name)
		all = append(all, data...)
	}
	blobs, err := fs.Glob(files, "v*/blobs/*")
	if err != nil {
		t.Fatal(err)
	}
	for _, blob := range blobs {
		if !bytes.Contains(all, []byte(`"@`+path.Base(blob)+`"`)) {
			t.Errorf("no case uses %s", blob)
		}
	}
}

func TestImportsOnlyTheStandardLibrary(t *testing.T) {
	pkg, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, imported := range pkg.Imports {
		if host, _, _ := strings.Cut(imported, "/"); strings.Contains(host, ".") {
			t.Errorf("the package imports %s", imported)
		}
	}
}
