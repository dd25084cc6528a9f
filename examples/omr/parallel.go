package main

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// together runs every task in [0, tasks) on a goroutine of its own, and returns
// the error of the first that failed.
func together(tasks int, do func(task int) error) error {
	errs := make([]error, tasks)
	var group sync.WaitGroup
	for task := range tasks {
		group.Go(func() { errs[task] = do(task) })
	}
	group.Wait()
	return cmp.Or(errs...)
}

// share spreads many tasks over the cores. Each core calls newWorker once, and
// runs its tasks through the result, which can therefore own scratch space.
func share(tasks int, newWorker func() func(task int) error) error {
	var next atomic.Int64
	return together(min(tasks, runtime.GOMAXPROCS(0)), func(int) error {
		do := newWorker()
		for task := next.Add(1) - 1; task < int64(tasks); task = next.Add(1) - 1 {
			if err := do(int(task)); err != nil {
				return err
			}
		}
		return nil
	})
}
