package parallel_test

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/winnow/winnow/internal/parallel"
)

func ExampleFor() {
	squares := make([]int, 5)
	err := parallel.For(context.Background(), parallel.Workers(0), len(squares), func(_, i int) { squares[i] = i * i })
	fmt.Println(squares, err)
	// Output: [0 1 4 9 16] <nil>
}

func TestEachTaskRunsOnceAndAWorkerNeverOverlaps(t *testing.T) {
	var runs [1000]atomic.Int32
	var busy [4]atomic.Bool
	err := parallel.For(t.Context(), len(busy), len(runs), func(worker, task int) {
		if busy[worker].Swap(true) {
			t.Errorf("worker %d overlaps itself", worker)
		}
		runs[task].Add(1)
		busy[worker].Store(false)
	})
	for task := range runs {
		if err != nil || runs[task].Load() != 1 {
			t.Fatalf("task %d ran %d times, %v", task, runs[task].Load(), err)
		}
	}
}

func TestCancellationStopsNewTasks(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var started atomic.Int32
	err := parallel.For(ctx, 3, 1000, func(int, int) {
		cancel()
		started.Add(1)
	})
	if !errors.Is(err, context.Canceled) || started.Load() > 3 {
		t.Errorf("%d tasks started, %v", started.Load(), err)
	}
}
