//go:build cgo

package main

import (
	"runtime"
	"sync"
	"testing"

	"github.com/winnow/winnow/internal/parallel"
)

// c/test.c tests the rest, through the header. No input is known to cause a panic.
func TestAPanicOnAnyThreadIsAStatus(t *testing.T) {
	const internal = 15 // WINNOW_ERR_INTERNAL
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for faulty := range 2 {
		result := 7
		status := produce(&result, nil, func() (int, error) {
			var started sync.WaitGroup
			started.Add(2)
			return 1, parallel.For(t.Context(), 2, 2, func(worker, _ int) {
				started.Done()
				if started.Wait(); worker == faulty {
					panic("a fault")
				}
			})
		})
		if status != internal || result != 0 {
			t.Errorf("worker %d: the status is %d and the result %d", faulty, status, result)
		}
	}
}
