// Package parallel spreads independent tasks over goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns threads, or GOMAXPROCS if threads is zero or exceeds it.
func Workers(threads int) int {
	if limit := runtime.GOMAXPROCS(0); threads <= 0 || threads > limit {
		return limit
	}
	return threads
}

// For calls do for every task in [0, tasks), on the given number of workers.
// Calls with the same worker never overlap, so it can index scratch space.
// Once ctx ends no task starts, and For returns ctx's error.
func For(ctx context.Context, workers, tasks int, do func(worker, task int)) error {
	var next atomic.Int64
	work := func(worker int) {
		for ctx.Err() == nil {
			task := next.Add(1) - 1
			if task >= int64(tasks) {
				return
			}
			do(worker, int(task))
		}
	}
	var others sync.WaitGroup
	for worker := 1; worker < min(workers, tasks); worker++ {
		others.Go(func() { work(worker) })
	}
	work(0)
	others.Wait()
	return ctx.Err()
}
