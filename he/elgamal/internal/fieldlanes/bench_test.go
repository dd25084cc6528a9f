package fieldlanes

import (
	"testing"

	"filippo.io/edwards25519/field"
)

// BenchmarkField times Width operations, on each engine and on the library.
func BenchmarkField(b *testing.B) {
	x := new(field.Element).Mult32(new(field.Element).One(), 3)
	x.Invert(x)
	run := func(name string, operation func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				operation()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/Width, "ns/element")
		})
	}
	var elements [Width]field.Element
	run("library/mul", func() {
		for i := range elements {
			elements[i].Multiply(x, x)
		}
	})
	batches, pool, at := new([3]Batch), make([]Element, Width), new(Places)
	for _, e := range Engines() {
		e.Fill(&batches[0], x)
		run(e.Name+"/mul", func() { e.Mul(&batches[1], &batches[0], &batches[0], Width) })
		run(e.Name+"/square", func() { e.Square(&batches[1], &batches[1], Width) })
		run(e.Name+"/spread", func() { e.Spread(&batches[1], &batches[2], &batches[0], &batches[0], Width) })
	}
	for lane := range at {
		at[lane] = lane
	}
	run("gather", func() { batches[0].Gather(pool, at, Width) })
	run("scatter", func() { batches[0].Scatter(pool, at, Width) })
}
