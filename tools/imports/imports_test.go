// Package imports_test checks which packages may link which.
package imports_test

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/winnow/winnow/"

// A pkg is what "go list" says of a package. Our own paths lack the module's.
type pkg struct {
	ImportPath, Name          string
	Standard                  bool
	CgoFiles, Imports, Deps   []string
	TestImports, XTestImports []string

	ours bool
}

// A set says which packages belong to it.
type set func(*pkg) bool

// paths returns the packages whose whole path matches a regular expression.
func paths(pattern string) set {
	expression := regexp.MustCompile("^(" + pattern + ")$")
	return func(p *pkg) bool { return !p.Standard && expression.MatchString(p.ImportPath) }
}

var (
	cli     = paths(`internal/cli(/.*)?`)
	lattigo = paths(`github.com/tuneinsight/.*`)
	curves  = paths(`filippo.io/.*|github.com/cloudflare/circl.*|github.com/bwesterb/.*`)
)

func shared(p *pkg) bool { return p.ours && strings.HasPrefix(p.ImportPath, "internal/") && !cli(p) }

func importable(p *pkg) bool {
	return p.ours && p.Name != "main" && !slices.Contains(strings.Split(p.ImportPath, "/"), "internal")
}

// The standard library has a twin in Go for each use of cgo.
func needsCgo(p *pkg) bool { return !p.Standard && len(p.CgoFiles) > 0 }

func encryption(p *pkg) bool { return lattigo(p) || curves(p) }

// No package of from may link one of to, by any chain of imports.
var rules = []struct {
	name     string
	from, to set
}{
	{"shared packages lie below their users", shared, paths(`(compress|he|stacked|guaranteed)(/.*)?`)},
	{"importable packages do without the command's files", importable, cli},
	{"codes, contracts and tables need no encryption library", paths(`compress(/.*)?|he|he/hetest|stacked|guaranteed`), encryption},
	{"the BFV engine serves any library", paths(`he/internal/(lattice|kernel|residues|adapter)|he/rns|he/seal|cmd/libwinnow`), encryption},
	{"BFV needs no curves", paths(`he/bfv|he/lattigo6`), curves},
	{"lattigo v5 needs no v6", paths(`he/bfv`), paths(`github.com/tuneinsight/lattigo/v6/.*`)},
	{"lattigo v6 needs no v5", paths(`he/lattigo6`), paths(`github.com/tuneinsight/lattigo/v5/.*`)},
	{"ElGamal needs no lattices", paths(`he/elgamal`), lattigo},
	{"importable packages need no cgo", importable, needsCgo},
}

// load returns our packages and all that they link, by path.
func load(t *testing.T) map[string]*pkg {
	t.Chdir("../..")
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "-json=ImportPath,Name,Standard,CgoFiles,Imports,Deps,TestImports,XTestImports", "./...")
	list.Env, list.Stderr = append(os.Environ(), "CGO_ENABLED=1"), os.Stderr // or files that need cgo go unlisted
	out, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	all := map[string]*pkg{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		p := new(pkg)
		if err := decoder.Decode(p); err != nil {
			t.Fatal(err)
		}
		all[p.ImportPath] = p
		if p.ImportPath, p.ours = strings.CutPrefix(p.ImportPath, module); p.ours {
			// Go runs a cached test again once a folder that it read has changed.
			if _, err := os.ReadDir(p.ImportPath); err != nil {
				t.Fatal(err)
			}
		}
	}
	return all
}

func TestImportRules(t *testing.T) {
	all := load(t)
	for _, rule := range rules {
		covered := 0
		for path, p := range all {
			if !rule.from(p) {
				continue
			}
			covered++
			linked := append(slices.Clip(p.Deps), path)
			if at := slices.IndexFunc(linked, func(dep string) bool { return all[dep] != nil && rule.to(all[dep]) }); at >= 0 {
				t.Errorf("%s, but %s links %s", rule.name, p.ImportPath, linked[at])
			}
		}
		if covered == 0 {
			t.Errorf("%q covers no package", rule.name)
		}
	}
}

// What one top-level folder uses belongs under that folder.
func TestSharedPackagesAreFewAndShared(t *testing.T) {
	const mostShared = 9
	all := load(t)
	var names []string
	for path, p := range all {
		if !shared(p) {
			continue
		}
		names = append(names, p.ImportPath)
		users := map[string]bool{}
		for _, user := range all {
			if user != p && user.ours && slices.Contains(slices.Concat(user.Imports, user.TestImports, user.XTestImports), path) {
				folder, _, _ := strings.Cut(user.ImportPath, "/")
				users[folder] = true
			}
		}
		if len(users) < 2 {
			t.Errorf("%s is used only under %v", p.ImportPath, users)
		}
	}
	if len(names) > mostShared {
		t.Errorf("internal/ has more than %d shared packages: %v", mostShared, names)
	}
}
