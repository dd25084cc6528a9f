//go:build !amd64 || purego

package fieldlanes

func vectorEngines() []*Engine { return nil }

func gatherVectors(_ *Batch, _ []Element, _ *Places, n int) int { return n }

func scatterVectors(_ *Batch, _ []Element, _ *Places, n int) int { return n }

// Prefetch starts to bring elements into the cache, where there is a kernel for it.
func Prefetch([]Element) {}
