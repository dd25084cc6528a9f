//go:build !purego

package fieldlanes

//go:noescape
func mulAVX2(dst, a, b *Batch, n int)

//go:noescape
func squareAVX2(dst, a *Batch, n int)

//go:noescape
func addAVX2(dst, a, b *Batch, n int)

//go:noescape
func subAVX2(dst, a, b *Batch, n int)

//go:noescape
func spreadAVX2(sum, difference, a, b *Batch, n int)

//go:noescape
func mulIFMA(dst, a, b *Batch, n int)

//go:noescape
func squareIFMA(dst, a *Batch, n int)

//go:noescape
func addIFMA(dst, a, b *Batch, n int)

//go:noescape
func subIFMA(dst, a, b *Batch, n int)

//go:noescape
func spreadIFMA(sum, difference, a, b *Batch, n int)

//go:noescape
func gatherAVX2(batch *Batch, pool []Element, at *Places, n int) (left int)

//go:noescape
func scatterAVX2(batch *Batch, pool []Element, at *Places, n int) (left int)

// Prefetch starts to bring elements into the cache.
//
//go:noescape
func Prefetch(elements []Element)
