//go:build !purego

package kernel

import (
	"math/bits"

	"golang.org/x/sys/cpu"
)

// Best returns the fastest set that this processor has.
func Best() Set {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || !cpu.X86.HasPOPCNT:
		return Portable
	case cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ:
		return AVX512
	}
	return AVX2
}

// Riffle is rifflePortable.
func (s Set) Riffle(dst, work, fail []float64, holds []uint8, p, q, dead float64) {
	switch dst = dst[:8*len(holds)]; {
	case s == Portable || len(holds) == 0:
		rifflePortable(dst, work, fail, holds, p, q, dead)
	case s == AVX2:
		riffleAVX2(&dst[0], &work[0], &fail[0], &holds[0], len(holds), &tables.nibbles, p, q, dead)
	default:
		riffleAVX512(&dst[0], &work[0], &fail[0], &holds[0], len(holds), &offsets, p, q, dead)
	}
}

// Forward is forwardPortable. AVX2 has no compress, and so no twin of it.
func (s Set) Forward(toWork, toFail, src, backWork, backFail []float64, holds []uint8, p, q, carry float64) (Flow, float64) {
	if s != AVX512 || len(holds) == 0 {
		return forwardPortable(toWork, toFail, src, backWork, backFail, holds, p, q, carry)
	}
	sums := [4]Row{3: {carry}}
	forwardAVX512(&toWork[0], &toFail[0], &src[:8*len(holds)][0], &backWork[0], &backFail[0], &holds[0], len(holds), &tables.scans, &sums, p, q)
	var flow Flow
	for lane := range Lanes {
		flow = Flow{flow.Work + sums[0][lane], flow.Fail + sums[1][lane], flow.Lost + sums[2][lane]}
	}
	return flow, sums[3][0]
}

// Gather is gatherPortable. The caller vouches that every arrow is within src.
func (s Set) Gather(dst, src []Row, work, fail []int32, p, q *Row) {
	switch dst, fail = dst[:len(work)], fail[:len(work)]; {
	case s == Portable || len(work) == 0:
		gatherPortable(dst, src, work, fail, p, q)
	case s == AVX2:
		gatherAVX2(&dst[0], &src[0], &work[0], &fail[0], len(work), p, q)
	default:
		gatherAVX512(&dst[0], &src[0], &work[0], &fail[0], len(work), p, q)
	}
}

// AddProduct is addProductPortable. It waits for memory, so AVX2 serves both sets.
func (s Set) AddProduct(dst, a, b, c []float64) {
	whole := len(dst) &^ 7
	if s == Portable || whole == 0 {
		whole = 0
	} else {
		addProductAVX2(&dst[0], &a[:whole][0], &b[:whole][0], &c[:whole][0], whole)
	}
	addProductPortable(dst[whole:], a[whole:], b[whole:], c[whole:])
}

// nibble holds, for four states, the permutations of their two targets (as
// pairs of 32-bit halves) and the lanes that hold a token.
type nibble struct {
	work, fail [8]uint32
	holds      [4]int64
	_          [32]byte
}

// scan holds the masks of the forward step of one byte.
type scan struct {
	by1, by2, by4 uint8 // the lanes that add the lane 1, 2 and 4 below
	open          uint8 // the lanes that continue the run of the byte before
	ends          uint8 // the lanes that end a run
	workLanes     uint8 // the low lanes, one for each run that ends
	failLanes     uint8 // the low lanes, one for each token
	carries       uint8 // all lanes if the last run is still open
}

// tables is constant once the program has started.
var tables = func() (t struct {
	nibbles [16]nibble
	scans   [256]scan
}) {
	for i := range 256 {
		holds := uint8(i)
		for lane := range 8 {
			held := uint32(bits.OnesCount8(holds & (1<<lane - 1)))
			work := uint32(lane) - held
			if i < 16 && lane < 4 {
				n := &t.nibbles[i]
				n.work[2*lane], n.work[2*lane+1] = 2*work, 2*work+1
				n.fail[2*lane], n.fail[2*lane+1] = 2*held, 2*held+1
				n.holds[lane] = -int64(holds >> lane & 1)
			}
		}
		by1 := holds << 1
		by2 := by1 & (by1 << 1)
		tokens := bits.OnesCount8(holds)
		t.scans[i] = scan{by1, by2, by2 & (by2 << 2), holds ^ (holds + 1), ^holds, 1<<(8-tokens) - 1, 1<<tokens - 1, -(holds >> 7)}
	}
	return t
}()

//go:noescape
func riffleAVX512(dst, work, fail *float64, holds *uint8, blocks int, offsets *[256][8]uint8, p, q, dead float64)

//go:noescape
func riffleAVX2(dst, work, fail *float64, holds *uint8, blocks int, nibbles *[16]nibble, p, q, dead float64)

//go:noescape
func forwardAVX512(toWork, toFail, src, backWork, backFail *float64, holds *uint8, blocks int, scans *[256]scan, sums *[4]Row, p, q float64)

//go:noescape
func gatherAVX512(dst, src *Row, work, fail *int32, states int, p, q *Row)

//go:noescape
func gatherAVX2(dst, src *Row, work, fail *int32, states int, p, q *Row)

//go:noescape
func addProductAVX2(dst, a, b, c *float64, count int)
