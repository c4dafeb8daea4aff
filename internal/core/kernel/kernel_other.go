//go:build !amd64 || purego

package kernel

// Best returns the fastest set that this processor has.
func Best() Set { return Portable }

// Riffle is rifflePortable.
func (Set) Riffle(dst, work, fail []float64, holds []uint8, p, q, dead float64) {
	rifflePortable(dst, work, fail, holds, p, q, dead)
}

// Forward is forwardPortable.
func (Set) Forward(toWork, toFail, src, backWork, backFail []float64, holds []uint8, p, q, carry float64) (Flow, float64) {
	return forwardPortable(toWork, toFail, src, backWork, backFail, holds, p, q, carry)
}

// Gather is gatherPortable.
func (Set) Gather(dst, src []Row, work, fail []int32, p, q *Row) {
	gatherPortable(dst, src, work, fail, p, q)
}

// AddProduct is addProductPortable.
func (Set) AddProduct(dst, a, b, c []float64) { addProductPortable(dst, a, b, c) }
