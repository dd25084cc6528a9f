package anyscheme

import (
	"time"

	"github.com/winnow/winnow/he"
	"github.com/winnow/winnow/internal/parallel"
)

// A meter makes one share of two kinds of progress. Reading runs a batch ahead of
// summing, and either may be the slower, so each counts by its time.
type meter struct {
	report func(done float64)
	began  time.Time
	// These count ciphertexts.
	total, taken, summed float64
	// Reading one is measured, and summing one is the plan's estimate.
	readSeconds, sumSeconds float64
	done                    float64
}

func newMeter(scheme he.Scheme, job Compression) (*meter, error) {
	estimate, err := job.Plan.Duration(scheme)
	return &meter{
		report: job.Progress, began: time.Now(), total: float64(job.Range.End - job.Range.First),
		sumSeconds: estimate.Seconds() / float64(job.Plan.Ciphertexts()) / float64(parallel.Workers(job.Threads)),
	}, err
}

// read notes some more ciphertexts, and how much of the time so far went to summing.
func (m *meter) read(count int, summing time.Duration) {
	m.taken += float64(count)
	m.readSeconds = (time.Since(m.began) - summing).Seconds() / m.taken
	m.sum(m.summed)
}

func (m *meter) sum(ciphertexts float64) {
	m.summed = ciphertexts
	if all := m.total * (m.readSeconds + m.sumSeconds); m.report != nil && all > 0 {
		m.done = max(m.done, (m.taken*m.readSeconds+m.summed*m.sumSeconds)/all)
		m.report(m.done)
	}
}
