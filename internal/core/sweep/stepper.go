package sweep

import (
	"context"

	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/kernel"
)

// A stepper takes float64s through layers with the vector kernels, on several threads.
//
// A large riffle would wait for memory, so it fuses steps. A range of states
// reads just two shorter ranges, which no other range reads but at the edges.
// Going depth first through that tree, a chunk makes several steps in the cache.
type stepper struct {
	kernels kernel.Set
	threads int
	crew    *work.Crew
	scratch [][]float64 // for each worker
	buffers [][]float64
	lent    int
	starts  [fuseDepth]float64
	batch   [fuseDepth]weights // a copy for the threads, so that the caller's stays on its stack
}

const (
	fuseDepth   = 5
	chunkBlocks = 3072 // of 8 states
	// A smaller riffle costs less through its listed arrows.
	leastRiffle = 24
	// A smaller layer stays in the cache, and gains nothing from fusing or threads.
	leastShared = 50_000
)

func newStepper(ctx context.Context) *stepper {
	return &stepper{kernels: kernel.Best(), threads: work.Threads(ctx)}
}

// close ends a pass, and takes its buffers back for the next.
func (t *stepper) close() {
	if t.lent = 0; t.crew != nil {
		t.crew.Close()
		t.crew = nil
	}
}

// borrow is newStates, but reuses small buffers: faulting fresh pages in would
// take a fifth of a pass that settles.
func (t *stepper) borrow(width int) []float64 {
	const mostKept = 1 << 19
	if width > mostKept {
		return newStates(width)
	}
	if t.lent == len(t.buffers) {
		t.buffers = append(t.buffers, nil)
	}
	buffer := &t.buffers[t.lent]
	if t.lent++; len(*buffer) == width+statesSlack {
		clear(*buffer)
	} else {
		*buffer = newStates(width)
	}
	return *buffer
}

const statesSlack = 2 * kernel.Slack

// newStates allocates a value for each state, with diagram.First on a cache line.
func newStates(width int) []float64 {
	const lead = 8 - diagram.First
	return allocate(lead + width + statesSlack)[lead:]
}

func riffled(layer *diagram.Layer) bool {
	return layer.Riffle != nil && layer.Riffle.Size >= leastRiffle
}

// step makes the first of the steps of a batch, or several, from src to dst.
// It returns the value of diagram.First after each step that it made.
func (t *stepper) step(dst, src []float64, s segment, batch []weights) []float64 {
	if s.layer.States >= leastShared {
		return t.largeStep(dst, src, s, append(t.batch[:0], batch[:min(len(batch), fuseDepth)]...))
	}
	if r, w := s.layer.Riffle, &batch[0]; riffled(s.layer) {
		for base := diagram.First; base < s.layer.States; base += r.Size { // each copy mends what the last one spilt
			t.kernels.Riffle(dst[base:], src[base:], src[base+r.Spent:], r.Holds, w.p[0], w.q[0], src[diagram.Failed])
		}
		copy(dst, src[:diagram.First])
	} else {
		listedStep(dst, src, s, w, 0, s.layer.States)
	}
	t.starts[0] = dst[diagram.First]
	return t.starts[:1]
}

func listedStep(dst, src []float64, s segment, w *weights, from, to int) {
	work, fail := s.layer.Arrows()
	middle := max(from, min(to, s.split()))
	kernel.Plain(dst[from:], src, work[from:middle], fail[from:], w.p[0], w.q[0])
	kernel.Plain(dst[middle:], src, work[middle:to], fail[middle:], w.p[1], w.q[1])
}

func (t *stepper) largeStep(dst, src []float64, s segment, batch []weights) []float64 {
	const chunk = 8 * chunkBlocks
	if states := s.layer.States; !riffled(s.layer) {
		t.share((states+chunk-1)/chunk, func(_, i int) { listedStep(dst, src, s, &batch[0], i*chunk, min(states, (i+1)*chunk)) })
		t.starts[0] = dst[diagram.First]
		return t.starts[:1]
	}
	if t.scratch == nil {
		t.scratch = make([][]float64, t.threads)
	}
	r := s.layer.Riffle
	blocks, chunks := (r.Size+7)/8, (r.Size+chunk-1)/chunk
	t.share(r.Copies*chunks, func(worker, i int) {
		base, from := diagram.First+i/chunks*r.Size, i%chunks*chunkBlocks
		pass := fusion{t, r, worker, batch, src[base:], src[diagram.Failed], i == 0}
		pass.compute(dst[base+8*from:base+r.Size], len(batch)-1, from, min(from+chunkBlocks, blocks))
	})
	copy(dst, src[:diagram.First])
	return t.starts[:len(batch)]
}

func (t *stepper) share(jobs int, job func(worker, i int)) {
	if t.threads == 1 {
		for i := range jobs {
			job(0, i)
		}
		return
	}
	if t.crew == nil {
		t.crew = work.NewCrew(t.threads)
	}
	t.crew.Run(jobs, job)
}

// A fusion takes one chunk of one copy of a riffle through a batch.
type fusion struct {
	*stepper
	riffle *diagram.Riffle
	worker int
	batch  []weights
	src    []float64
	failed float64
	traced bool
}

// compute fills dst with the blocks from..to after step number level of the batch.
func (f *fusion) compute(dst []float64, level, from, to int) {
	r := f.riffle
	last := min(8*to, r.Size)
	heldBefore, heldThrough := int(r.Before[from]), r.Held(last)
	workFrom, failFrom := 8*from-heldBefore, r.Spent+heldBefore
	work, fail := f.src[workFrom:], f.src[failFrom:]
	if level > 0 && from == 0 && last == r.Size { // a small copy needs no tree
		buffer := f.buffer(level)
		f.compute(buffer, level-1, from, to)
		work, fail = buffer, buffer[r.Spent:]
	} else if level > 0 {
		buffer := f.buffer(level)
		workBlocks := min(last-heldThrough, r.Spent-1)/8 + 1 - workFrom/8
		f.compute(buffer, level-1, workFrom/8, workFrom/8+workBlocks)
		work, fail = buffer[workFrom%8:], buffer[8*workBlocks:]
		if heldThrough > heldBefore {
			f.compute(fail, level-1, failFrom/8, (r.Spent+heldThrough+7)/8)
			fail = fail[failFrom%8:]
		}
	}
	w := &f.batch[level]
	if whole := len(dst) / 8; whole >= to-from {
		f.kernels.Riffle(dst, work, fail, r.Holds[from:to], w.p[0], w.q[0], f.failed)
	} else { // the last block must not spill into what follows
		var end [8]float64
		held := int(r.Before[to-1]) - heldBefore
		f.kernels.Riffle(dst, work, fail, r.Holds[from:to-1], w.p[0], w.q[0], f.failed)
		f.kernels.Riffle(end[:], work[8*whole-held:], fail[held:], r.Holds[to-1:to], w.p[0], w.q[0], f.failed)
		copy(dst[8*whole:], end[:])
	}
	if f.traced && from == 0 {
		f.starts[level] = dst[0]
	}
}

// buffer holds the sources of a level from 1 on.
func (f *fusion) buffer(level int) []float64 {
	// Each level rounds two ranges out to whole blocks.
	const size = 8*(chunkBlocks+4*fuseDepth) + statesSlack
	if f.scratch[f.worker] == nil {
		f.scratch[f.worker] = allocate((fuseDepth - 1) * size)
	}
	return f.scratch[f.worker][(level-1)*size:][:size]
}
