package lattice

import (
	"context"
	"sync"
)

// A progress adds up the work that is done, by the cost model, for any worker.
type progress struct {
	ctx    context.Context
	report func(done float64)
	// part is the current part's share of the job.
	part float64

	mutex sync.Mutex
	done  float64
}

// advance notes that a share of the current part is done.
func (p *progress) advance(share float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.done += p.part * share; p.ctx.Err() == nil {
		p.report(min(1, p.done))
	}
}

// eachReported is each, for tasks of equal length that make up a share of the part.
func (j *job) eachReported(tasks int, share float64, do func(w *worker, task int)) error {
	return j.each(tasks, func(w *worker, task int) {
		do(w, task)
		j.progress.advance(share / float64(tasks))
	})
}
