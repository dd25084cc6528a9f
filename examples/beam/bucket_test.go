package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
)

// A fakeBucket is a file system in memory that acts as Beam's gs:// does: names are
// flat, an object appears when it is closed, and a rename is a copy and a removal.
type fakeBucket struct {
	mutex   sync.Mutex
	objects map[string][]byte
	clients int
	// faults are accesses, such as "read board/000003.txt", that fail once each.
	faults []string
}

const bucketDir = "fake://bucket/job"

var (
	bucket   = new(fakeBucket)
	errFault = errors.New("the bucket is unavailable")
)

func init() {
	filesystem.Register("fake", func(context.Context) filesystem.Interface {
		bucket.locked(func() { bucket.clients++ })
		return bucket
	})
}

func (b *fakeBucket) locked(do func()) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	do()
}

// access runs do, unless a fault is waiting for it.
func (b *fakeBucket) access(kind, name string, do func()) (err error) {
	what := kind + " " + strings.TrimPrefix(name, bucketDir+"/")
	b.locked(func() {
		if at := slices.IndexFunc(b.faults, func(fault string) bool { return strings.HasPrefix(what, fault) }); at >= 0 {
			b.faults, err = slices.Delete(b.faults, at, at+1), errFault
		} else {
			do()
		}
	})
	return err
}

func (b *fakeBucket) Close() error { return nil }

func (b *fakeBucket) Size(context.Context, string) (int64, error) { return 0, errors.ErrUnsupported }

func (b *fakeBucket) List(_ context.Context, glob string) (names []string, err error) {
	err = b.access("list", glob, func() {
		for name := range b.objects {
			if ok, _ := path.Match(glob, name); ok {
				names = append(names, name)
			}
		}
	})
	return names, err
}

func (b *fakeBucket) OpenRead(_ context.Context, name string) (io.ReadCloser, error) {
	var data []byte
	var found bool
	if err := b.access("read", name, func() { data, found = b.objects[name] }); err != nil {
		return nil, err
	} else if !found {
		return nil, fs.ErrNotExist
	}
	return io.NopCloser(bytes.NewReader(data)), nil
}

func (b *fakeBucket) Remove(_ context.Context, name string) error {
	return b.access("remove", name, func() { delete(b.objects, name) })
}

func (b *fakeBucket) Copy(_ context.Context, from, to string) error {
	return b.access("copy", to, func() { b.objects[to] = b.objects[from] })
}

func (b *fakeBucket) OpenWrite(_ context.Context, name string) (io.WriteCloser, error) {
	return &upload{bucket: b, name: name}, nil
}

type upload struct {
	bucket *fakeBucket
	name   string
	data   []byte
}

func (u *upload) Write(p []byte) (n int, err error) {
	err = u.bucket.access("write", u.name, func() { u.data, n = append(u.data, p...), len(p) })
	return n, err
}

func (u *upload) Close() error {
	return u.bucket.access("close", u.name, func() { u.bucket.objects[u.name] = u.data })
}

// newBucketSample starts from the placeholder that a console makes for a folder.
func newBucketSample(t *testing.T, faults ...string) (options, *job) {
	t.Helper()
	bucket.locked(func() {
		bucket.objects, bucket.clients, bucket.faults = map[string][]byte{bucketDir + "/keys/": nil}, 0, nil
	})
	o, j := newSample(t, bucketDir, 1)
	bucket.locked(func() {
		if bucket.clients != 2 { // the run's and the test's
			t.Errorf("the sample took %d clients", bucket.clients)
		}
		bucket.clients, bucket.faults = 0, faults
	})
	return o, j
}

func wantDigests(t *testing.T, j *job, want ...string) {
	t.Helper()
	got, err := bucket.List(t.Context(), j.path(digestFile("*")))
	must(t, err)
	for i := range got {
		got[i] = path.Base(got[i])
	}
	if !slices.Equal(got, want) {
		t.Errorf("the digests' folder has %q, want %q", got, want)
	}
}

type worker interface {
	Setup(context.Context) error
	Teardown() error
}

// Prism retries nothing, so this does what other runners do with a bundle that
// fails: it drops the worker and its output, and gives the bundle to a new one.
func retried[W worker](t *testing.T, newWorker func() W, bundle func(W) error) (attempts int) {
	t.Helper()
	for err := errFault; err != nil; attempts++ {
		w := newWorker()
		if err = w.Setup(t.Context()); err == nil {
			err = bundle(w)
		}
		if must(t, w.Teardown()); !errors.Is(err, errFault) {
			must(t, err)
		}
	}
	return attempts
}

func TestWorkersThatFailOnceAreRetried(t *testing.T) {
	o, j := newBucketSample(t, "read plan", "read board/000003", "write digests/", "copy digests/")
	ctx, name, seed := t.Context(), recipientName(0), bytes.Repeat([]byte{1}, 32)
	merger := newMergeFn(t, j)
	var sum []byte
	attempts := 0
	for _, bundle := range [][]shard{{{name, 4, 5}}, {{name, 0, 2}, {name, 2, 4}}} {
		var partials [][]byte
		attempts += retried(t, func() *compressFn { return &compressFn{Dir: o.dir, Checked: true, Seed: seed} }, func(f *compressFn) error {
			partials = nil
			for _, s := range bundle {
				_, partial, err := f.ProcessElement(ctx, "", s)
				if err != nil {
					return err
				}
				partials = append(partials, partial)
			}
			return nil
		})
		for _, partial := range partials {
			var err error
			sum, err = merger.MergeAccumulators(sum, partial)
			must(t, err)
		}
	}
	digest, err := merger.ExtractOutput(sum)
	must(t, err)
	attempts += retried(t, func() *writeFn { return &writeFn{Dir: o.dir} }, func(f *writeFn) error {
		wantDigests(t, j)
		return f.ProcessElement(ctx, name, digest)
	})
	if attempts != 3+4 || bucket.clients != attempts {
		t.Errorf("three bundles with four faults took %d attempts and %d clients", attempts, bucket.clients)
	}
	wantDigests(t, j, name)
	checkAgainstBoard(t, o, j, name, 10)
}

func TestFailedJobRunsAgainOnPrism(t *testing.T) {
	needPrism(t)
	o, j := newBucketSample(t, "close digests/")
	o.step = "pipeline"
	wantError(t, run(t.Context(), o, io.Discard), errFault.Error())
	wantDigests(t, j)
	must(t, run(t.Context(), o, io.Discard))
	wantDigests(t, j, recipientName(0))
	checkAgainstBoard(t, o, j, recipientName(0), 10)
}
