package columns_test

import (
	"fmt"

	"github.com/winnow/winnow/he/internal/columns"
)

type products struct{}

func (products) Fill(dst [][]uint64, firstLine, firstEntry int) {
	fmt.Println(len(dst[0]), "from", firstEntry)
	for l, line := range dst {
		for i := range line {
			line[i] = uint64((firstLine + l) * (firstEntry + i))
		}
	}
}

func Example() {
	var r columns.Reader
	fmt.Println(r.Read(products{}, 1, 2, []int{3, 4, 5, 9}))
	fmt.Println(r.Read(nil, 0, 1, []int{3, 9}))
	// Output:
	// 3 from 3
	// 1 from 9
	// [[3 4 5 9] [6 8 10 18]]
	// [[1 1]]
}
