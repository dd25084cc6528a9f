// Package parallel spreads independent tasks over goroutines.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/winnow/winnow/internal/errs"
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
// Once ctx ends no task starts, and For returns ctx's error. A panic in any worker
// becomes the caller's, once the others have stopped.
func For(ctx context.Context, workers, tasks int, do func(worker, task int)) error {
	team := NewTeam(min(workers, tasks))
	defer team.Close()
	return team.For(ctx, tasks, do)
}

// A Team is workers that stay awake between calls of For, for work in many short
// phases. One goroutine uses it, and is its worker 0.
type Team struct {
	starts   []chan func(worker int)
	finished chan struct{}
}

// NewTeam starts a team, which must be closed.
func NewTeam(workers int) *Team {
	t := &Team{finished: make(chan struct{}, max(0, workers))}
	for worker := 1; worker < workers; worker++ {
		start := make(chan func(worker int), 1)
		t.starts = append(t.starts, start)
		go func() {
			for work := receive(start); work != nil; work = receive(start) {
				work(worker)
				t.finished <- struct{}{}
			}
		}()
	}
	return t
}

// Close ends the team's goroutines.
func (t *Team) Close() {
	for _, start := range t.starts {
		close(start)
	}
}

// For is the function For, on the team.
func (t *Team) For(ctx context.Context, tasks int, do func(worker, task int)) error {
	if ctx == nil {
		return fmt.Errorf("%w: no context", errs.ErrParams)
	}
	var next atomic.Int64
	var fault atomic.Pointer[string]
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				fault.CompareAndSwap(nil, new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
			}
		}()
		for ctx.Err() == nil {
			task := next.Add(1) - 1
			if task >= int64(tasks) {
				return
			}
			do(worker, int(task))
		}
	}
	others := t.starts[:min(len(t.starts), max(0, tasks-1))]
	for _, start := range others {
		start <- work
	}
	work(0)
	for range others {
		receive(t.finished)
	}
	if cause := fault.Load(); cause != nil {
		panic(*cause)
	}
	return ctx.Err()
}

// receive polls for a while before it blocks, since waking a thread can take as
// long as a phase. It yields between polls, so other goroutines lose nothing.
func receive[T any](from <-chan T) T {
	const patience = 500 * time.Microsecond
	for start := time.Now(); len(from) == 0 && time.Since(start) < patience; {
		runtime.Gosched()
	}
	return <-from
}
