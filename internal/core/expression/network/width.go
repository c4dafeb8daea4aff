package network

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// The states of a layer grow about threefold with each independent way across
// the cut between the removed blocks and the rest. Those ways are counted as the
// rank, modulo 2, of the table of the links that cross. So the three or four
// links that meet in a junction count once, as does a hub with all its spokes.
// The bits below were fitted to square meshes of blocks and of links.
const (
	bitsOfWay = 1.55
	// bitsOfLink are saved by a link along the frontier, whose two blocks need no
	// cluster to join them. A link in a triangle is taken as part of a junction.
	bitsOfLink = 0.5
)

// A cut moves through a shape as its blocks are removed.
type cut struct {
	shape
	removed, touched []bool
	// rows holds, for each removed block, the sum modulo 2 of the codes of its remaining neighbours.
	// The codes are random words, which keeps the rank of a table of any width, up to about 64.
	rows, codes []uint64
	// behind lists the removed blocks that may still have remaining neighbours.
	behind []int32
	// ahead counts the remaining blocks that removed ones touch, and along the links between them that save states.
	ahead, along int
}

func newCut(s shape) *cut {
	c := &cut{shape: s, removed: make([]bool, len(s)), touched: make([]bool, len(s))}
	c.rows, c.codes = make([]uint64, len(s)), make([]uint64, len(s))
	random := rand.NewPCG(1, 1)
	for block := range s {
		c.codes[block] = random.Uint64()
	}
	return c
}

func (c *cut) remove(block int32) {
	c.mark(block, false)
	c.removed[block], c.behind = true, append(c.behind, block)
	for _, other := range c.shape[block] {
		if c.removed[other] {
			c.rows[other] ^= c.codes[block]
		} else {
			c.rows[block] ^= c.codes[other]
			c.mark(other, true)
		}
	}
}

// mark puts a block on the frontier, or takes it off.
func (c *cut) mark(block int32, touched bool) {
	if c.touched[block] == touched {
		return
	}
	change := -1
	if touched {
		change = 1
	}
	c.touched[block], c.ahead = touched, c.ahead+change
	for _, other := range c.shape[block] {
		if c.touched[other] && !c.inTriangle(block, other) {
			c.along += change
		}
	}
}

// inTriangle takes a link between two hubs as being in one, without looking.
func (s shape) inTriangle(a, b int32) bool {
	const hub = 16
	if len(s[a]) > len(s[b]) {
		a, b = b, a
	}
	return len(s[a]) > hub || slices.ContainsFunc(s[a], func(third int32) bool {
		_, found := slices.BinarySearch(s[b], third)
		return found
	})
}

// bits estimates the logarithm of the states of the layer at the cut.
func (c *cut) bits() float64 {
	const highestRank = 48
	c.behind = slices.DeleteFunc(c.behind, func(block int32) bool { return c.rows[block] == 0 })
	var basis []uint64
	for _, block := range c.behind {
		row := c.rows[block]
		for _, known := range basis {
			row = min(row, row^known)
		}
		if row != 0 {
			basis = append(basis, row)
		}
		if len(basis) > highestRank {
			return bitsOfWay * float64(min(len(c.behind), c.ahead))
		}
	}
	return bitsOfWay*float64(len(basis)) - bitsOfLink*float64(min(c.along, len(basis)))
}

// profile yields the cut before each step of an order with its bits, which a long order measures only now and then.
func (s shape) profile(order []int32) iter.Seq2[*cut, float64] {
	const measured = 1000
	return func(yield func(*cut, float64) bool) {
		c, bits := newCut(s), 0.0
		for step, block := range order {
			if step%(1+len(order)/measured) == 0 {
				bits = c.bits()
			}
			if !yield(c, bits) {
				return
			}
			c.remove(block)
		}
	}
}

// cost estimates the logarithm of all the states of an order. It stops once that passes a bound.
func (s shape) cost(order []int32, bound float64) (total float64) {
	for _, bits := range s.profile(order) {
		total = max(total, bits) + math.Log2(1+math.Exp2(-math.Abs(total-bits)))
		if total > bound {
			break
		}
	}
	return total
}

// widths returns the bits before each step, and the most remaining blocks that removed ones touch at a time.
func (s shape) widths(order []int32) (widths []float64, slots int) {
	for c, bits := range s.profile(order) {
		widths, slots = append(widths, bits), max(slots, c.ahead)
	}
	return widths, slots
}
