package errs_test

import (
	"encoding"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/tuneinsight/lattigo/v5/core/rlwe"
	"github.com/tuneinsight/lattigo/v5/schemes/bgv"

	"github.com/winnow/winnow/compress"
	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/guaranteed"
	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/he/bfv"
	"github.com/winnow/winnow/he/elgamal"
	"github.com/winnow/winnow/he/hetest"
	"github.com/winnow/winnow/he/rns"
	"github.com/winnow/winnow/he/seal"
	"github.com/winnow/winnow/kwise"
	"github.com/winnow/winnow/prf"
	"github.com/winnow/winnow/prvector"
	"github.com/winnow/winnow/stacked"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// samples returns a working value of each public type that has methods, and of
// those that they take from lattigo.
func samples(t *testing.T) []any {
	scheme := must(bfv.NewScheme(must(bfv.DefaultParameters(bfv.Defaults{})), bfv.Options{}))
	secret := rlwe.NewKeyGenerator(scheme.Parameters()).GenSecretKeyNew()
	client := must(bfv.NewClient(scheme, secret))
	keys := must(client.NewEvaluationKeys())
	server := must(bfv.NewServer(scheme, keys))
	plan := must(compress.NewPlan(scheme, compress.Params{Length: 9, MaxNonZero: 2}))
	ciphertexts := must(scheme.Encrypt(secret, []uint64{1}))
	key := must(elgamal.GenerateKey(must(elgamal.NewScheme(elgamal.Ed25519))))
	stream := must(stacked.NewStream(stacked.StreamParams{KeySize: 1}))
	streamParams, f, function := stream.Params(), must(field.New(7, 2)), prf.New([32]byte{})
	plain := must(rns.UnmarshalScheme(scheme.Info().Encoding, rns.Options{}))
	plainKeys := (*rns.EvaluationKeys)(keys)
	return []any{
		plain, must(rns.NewClient(plain, secret.Value.Q.Coeffs, rns.MontgomeryNTT)), plainKeys, must(rns.NewServer(plain, plainKeys)),
		&rns.Ciphertext{C0: ciphertexts[0].Value[0].Coeffs, C1: ciphertexts[0].Value[1].Coeffs, NTT: true, Scale: 1},
		secret, ciphertexts[0], scheme, client, keys, server, plan, must(plan.Sketch(scheme)), &he.Part{}, new(plan.Params()),
		must(compress.Compress(t.Context(), server, plan, ciphertexts)), must(compress.NewStream(server, plan, compress.Options{})),
		key, key.PublicKey(), key.PublicKey().Scheme(), must(key.PublicKey().Encrypt(1)),
		stream, &streamParams, must(stacked.NewDecoder(stream, streamParams)), must(stacked.NewTable(stacked.Params{Capacity: 1, KeySize: 1})),
		&stacked.Layout{2}, must(guaranteed.NewMatrix(guaranteed.Params{Universe: 9, List: 2})),
		must(guaranteed.NewTable(guaranteed.TableParams{Universe: 9, List: 2})),
		f, function, must(function.Codomain(9)), new(prf.BigFunc), must(prvector.Sample(f, 9, 9)),
		must(kwise.New(kwise.Params{Independence: 2, Range: 9}, nil)),
	}
}

var functions = []any{
	compress.NewPlan, compress.Compress[*rlwe.Ciphertext], compress.NewStream[*rlwe.Ciphertext], compress.Merge,
	compress.Decompress, compress.NewPayloads, compress.PreparePayloads,
	he.NewAdditiveServer[int], he.NewAdditiveClient[int], hetest.TestAdditive[int],
	bfv.NewScheme[bgv.Parameters], bfv.UnmarshalScheme, bfv.NewClient, bfv.NewServer,
	rns.NewScheme, rns.UnmarshalScheme, rns.NewClient, rns.NewServer, seal.ReadParameters, seal.NewClient, seal.ReadCiphertext, seal.Size,
	elgamal.GenerateKey, elgamal.NewClient, elgamal.NewServer, elgamal.Add, elgamal.Scale,
	stacked.NewTable, stacked.NewStream, stacked.NewDecoder, stacked.NewLayout, stacked.PaperLayout, stacked.UniformLayout,
	guaranteed.NewTable, guaranteed.NewMatrix, guaranteed.LowerBound, guaranteed.SmallestStoppingSet,
	field.New, field.NewWithModulus, kwise.New, prvector.New, prvector.Sample, prvector.Words,
}

func TestNilAndZeroValuesDoNotPanic(t *testing.T) {
	// Each sample stands beside a nil pointer, and a pointer to a zero value.
	values := []reflect.Value{reflect.ValueOf(t.Context())}
	var receivers [][]reflect.Value
	for _, sample := range samples(t) {
		v := reflect.ValueOf(sample)
		forms := []reflect.Value{reflect.Zero(v.Type()), reflect.New(v.Type().Elem()), v}
		if values = append(values, forms...); strings.Contains(v.Type().Elem().PkgPath(), "lattigo") {
			continue
		}
		receivers = append(receivers, forms)
		if m, ok := sample.(encoding.BinaryMarshaler); ok {
			if u, ok := forms[0].Interface().(encoding.BinaryUnmarshaler); ok && u.UnmarshalBinary(must(m.MarshalBinary())) == nil {
				t.Errorf("a nil %T took an encoding", sample)
			}
		}
	}
	for _, f := range functions {
		v := reflect.ValueOf(f)
		callWithAll(t, runtime.FuncForPC(v.Pointer()).Name(), v, values, nil)
	}
	for _, forms := range receivers {
		for method := range forms[0].Type().Methods() {
			for _, receiver := range forms {
				if !receiver.IsNil() || !dereferences(receiver.Type(), method.Name) {
					callWithAll(t, receiver.Type().String()+"."+method.Name, method.Func, values, []reflect.Value{receiver})
				}
			}
		}
	}
}

// dereferences reports whether Go itself follows the pointer to reach a method:
// one with a value receiver.
func dereferences(pointer reflect.Type, method string) bool {
	_, found := pointer.Elem().MethodByName(method)
	return found
}

// callWithAll completes args in every way, from zero values and those that fit.
// It reports whether no call panicked.
func callWithAll(t *testing.T, name string, f reflect.Value, values, args []reflect.Value) (ok bool) {
	if len(args) == f.Type().NumIn() {
		defer func() {
			if r := recover(); r != nil {
				t.Errorf("%s: %v\n%s", name, r, debug.Stack())
			}
		}()
		f.Call(args)
		return true
	}
	next := f.Type().In(len(args))
	if f.Type().IsVariadic() && len(args) == f.Type().NumIn()-1 {
		next = next.Elem()
	}
	for _, v := range append([]reflect.Value{reflect.Zero(next)}, values...) {
		if v.Type().AssignableTo(next) && !callWithAll(t, name, f, values, append(args, v)) {
			return false
		}
	}
	return true
}
