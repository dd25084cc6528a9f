package testvectors_test

import (
	"crypto/sha3"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/winnow/winnow/testvectors"
)

// deriver implements one operation, from docs/format.md.
type deriver struct{}

func (deriver) Run(op string, input json.RawMessage) (json.RawMessage, error) {
	if op != "prf.derive" {
		return nil, errors.ErrUnsupported
	}
	var in struct{ Key, Label string }
	if err := json.Unmarshal(input, &in); err != nil {
		return nil, err
	}
	key, err := hex.DecodeString(in.Key)
	if err != nil {
		return nil, err
	}
	derived := sha3.SumSHAKE256([]byte("winnow/prf/v1/derive"+string(key)+in.Label), 32)
	return json.Marshal(map[string]string{"key": hex.EncodeToString(derived)})
}

func Example() {
	passed, _, err := testvectors.Check(deriver{})
	fmt.Println(passed, "passed, failures:", err)
	// Output: 5 passed, failures: <nil>
}
