package work

import (
	"runtime"
	"sync/atomic"
)

// A Crew shares out many rounds of short jobs, where waking a thread for each
// round would cost as much as the round. The caller takes jobs like any helper
// and waits only for jobs that have begun, so helpers that get no core cost nothing.
type Crew struct {
	round atomic.Pointer[round]
	wake  chan struct{}
}

type round struct {
	job        func(worker, i int)
	count      int64
	next, done atomic.Int64
}

// idleYields is how often an idle helper yields before it sleeps.
const idleYields = 200

// NewCrew starts the helpers, numbered from 1. The caller, worker 0, must Close it.
func NewCrew(workers int) *Crew {
	c := &Crew{wake: make(chan struct{}, workers-1)}
	for worker := 1; worker < workers; worker++ {
		go func() {
			for range c.wake {
				for idle := 0; idle < idleYields; idle++ {
					if c.round.Load().take(worker) {
						idle = 0
					}
					runtime.Gosched()
				}
			}
		}()
	}
	return c
}

func (r *round) take(worker int) (worked bool) {
	for r.next.Load() < r.count {
		if i := r.next.Add(1) - 1; i < r.count {
			r.job(worker, int(i))
			r.done.Add(1)
			worked = true
		}
	}
	return worked
}

// Run calls job for i = 0..count-1 and returns when all are done.
func (c *Crew) Run(count int, job func(worker, i int)) {
	r := &round{job: job, count: int64(count)}
	c.round.Store(r)
	for range cap(c.wake) - len(c.wake) {
		c.wake <- struct{}{}
	}
	r.take(0)
	for spins := 0; r.done.Load() < r.count; spins++ {
		if spins > 1<<16 {
			runtime.Gosched()
		}
	}
}

// Close lets the helpers end.
func (c *Crew) Close() { close(c.wake) }
