package prvector_test

import (
	"fmt"
	"log"

	"github.com/winnow/winnow/field"
	"github.com/winnow/winnow/prvector"
)

func Example() {
	f, err := field.New(786433, 1)
	if err != nil {
		log.Fatal(err)
	}
	var seed [32]byte // in real use, let Sample draw it
	v, err := prvector.New(seed, f, 65536, 70)
	if err != nil {
		log.Fatal(err)
	}
	entry, err := v.Entry(1234)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(entry)
	fmt.Println(v.Index(entry))
	entry[0] = f.Add(entry[0], 1)
	fmt.Println(v.Index(entry))
	// Output:
	// [263722 78032 714329 1349]
	// 1234 true
	// 0 false
}
