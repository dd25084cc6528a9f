package main

import (
	"strings"
	"testing"

	"github.com/winnow/winnow/he/hetest"
)

// testKeyBits is quick, and insecure.
const testKeyBits = 256

func TestAdapter(t *testing.T) {
	key, err := generateKey(testKeyBits)
	if err != nil {
		t.Fatal(err)
	}
	if err := hetest.TestAdditive(key.publicKey, key.encrypt, key.decrypt); err != nil {
		t.Error(err)
	}
}

func TestRun(t *testing.T) {
	var out strings.Builder
	if err := run(&out, testKeyBits, 200, []int{199, 0, 64}); err != nil {
		t.Fatal(err)
	}
	if want := "digest\nbit 0 is set\nbit 64 is set\nbit 199 is set\n"; !strings.HasSuffix(out.String(), want) {
		t.Errorf("printed %q", out.String())
	}
}
