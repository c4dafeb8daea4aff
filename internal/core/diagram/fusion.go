package diagram

import (
	"math/bits"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/consec/consec/internal/core/kernel"
)

// A Fusion takes the states of a window through several steps at once.
//
// Over d steps only the low d bits of a mask are read. Call them the row, and
// the other bits the column. Leave the bits where they are, and move the place
// t that is read instead. Then step t does nothing to a row without bit t if the
// component works. A row with bit t stays itself if the component fails, since
// the spent token is back a whole window later. If it works, the token moves to
// the next free bit of the row, or leaves the row for the first free bit of the
// column. So, with p taken out of every step and x = q/p, a step back is
//
//	value[row] = x·value[row] + value[working target]     for the rows with bit t
//
// in place, and the same in every column with as many tokens. It skips the rows
// without a token, and it needs no shuffling: eight columns fill a vector. What
// fails during the d steps depends on the row alone, and is added at the end.
//
// Take 3 within 5, with d = 2, and the columns 001, 010 and 100, which leave one
// token to the row. Their rows are 01 and 10, and 00 for a token that has left:
//
//	load     value[01], value[10], value[00] = after[01·001], after[10·001], after[00·011]
//	step 1   value[10] = x1·value[10] + value[00]
//	step 0   value[01] = x0·value[01] + value[10]
//	store    before[001·01], before[001·10] = p0·p1·value[01], p0·p1·value[10], plus what fails
//
// and likewise for the other two columns. After d steps the row has become the
// top of the mask, which is why the load reads row·column and the store writes column·row.
type Fusion struct {
	// Classes holds the columns that leave 0, 1, ... tokens to the row.
	Classes []Class
}

// A Class is the columns that leave the same number of tokens to the row, in tiles of kernel.Lanes columns.
type Class struct {
	// Rows lists the masks of the rows that have all those tokens, in numeric order.
	// In a tile they are followed by the rows from which one token has left, then two, and so on.
	Rows []uint16
	// Bases holds, for the rows from which j tokens have left, where each is after the steps, less the first one.
	Bases [][]uint32
	// Links holds the rows with a token at each step, and Targets the rows that a working component leads to.
	Links   [][]kernel.Link
	Targets [][]uint16
	// Columns counts the columns. The last tile is filled up with copies of the last column.
	Columns int

	offsets []kernel.Offsets
}

// MaxDepth is the most steps of a Fusion. All their rows fit a kernel.Tile.
const MaxDepth = 10

// DepthMultiple is a number of steps that every Depth divides.
const DepthMultiple = 120

// Fusion returns the plan for Depth steps, which must not be 0.
func (r *Riffle) Fusion() *Fusion { return r.fusion() }

// Tiles returns the number of tiles.
func (c *Class) Tiles() int { return (c.Columns + kernel.Lanes - 1) / kernel.Lanes }

// Tile returns the state of the first row of each column before the steps. After them,
// the first row from which j tokens have left is the state in after[j].
func (c *Class) Tile(i int) (before *kernel.Offsets, after []kernel.Offsets) {
	each := 1 + len(c.Bases)
	return &c.offsets[i*each], c.offsets[i*each+1 : (i+1)*each]
}

// bestDepth weighs the depths by their cycles for a step, as measured with AVX2.
func (r *Riffle) bestDepth() (best int) {
	const singleCycles = 1.25 // for each state
	least := singleCycles * float64(r.Size)
	for _, depth := range [...]int{4, 5, 6, 8, MaxDepth} {
		if depth > r.M-(r.K-1) {
			break // a token that leaves the row must find room in the column
		}
		cycles, bytes := r.fusionCost(depth)
		if cycles < least && bytes <= max(64<<20, float64(r.Size*r.Copies)) {
			best, least = depth, cycles
		}
	}
	return best
}

// fusionCost estimates the cycles for one step of one copy, and the bytes of the plan.
func (r *Riffle) fusionCost(depth int) (cycles, bytes float64) {
	const loadCycles, linkCycles, storeCycles, callCycles, setUpCycles = 5, 3, 5, 15, 600
	cycles = float64(setUpCycles+int(6)<<depth) / float64(r.Copies)
	loaded := 0
	for tokens := range min(depth, r.K-1) + 1 {
		stored := combin.Binomial(depth, tokens)
		loaded += stored
		links := tokens*stored + loaded - stored
		calls := min(links, depth) + tokens + 2
		tiles := combin.GeneralizedBinomial(float64(r.M-depth), float64(r.K-1-tokens))/kernel.Lanes + 0.5
		cycles += tiles * float64(loaded*loadCycles+links*linkCycles+stored*storeCycles+calls*callCycles)
		bytes += tiles * float64(4*kernel.Lanes*(tokens+2))
	}
	return cycles / float64(depth), bytes
}

// newFusion finds every position by following the arrows. The states of one
// column are neighbours, and the first of them has its tokens in the lowest bits.
func (r *Riffle) newFusion() *Fusion {
	f := &Fusion{Classes: make([]Class, min(r.Depth, r.K-1)+1)}
	for state := 0; state < r.Size; {
		tokens := r.failuresSurvived(state)
		class := &f.Classes[tokens]
		if class.Columns == 0 {
			*class = r.newClass(tokens, state)
		}
		r.addColumn(class, state)
		state += len(class.Rows)
	}
	return f
}

// failuresSurvived counts the failures in a row, up to Depth, that a state survives.
func (r *Riffle) failuresSurvived(state int) int {
	for failures := range r.Depth {
		if _, state = r.Next(state); state < 0 {
			return failures
		}
	}
	return r.Depth
}

// follow returns the state after Depth components, of which those in a mask have failed.
func (r *Riffle) follow(state int, failed uint16) uint32 {
	for step := range r.Depth {
		work, fail := r.Next(state)
		if state = work; failed>>step&1 == 1 {
			state = fail
		}
	}
	return uint32(state)
}

func (r *Riffle) addColumn(c *Class, state int) {
	tile, lane, tokens := c.Columns/kernel.Lanes, c.Columns%kernel.Lanes, len(c.Bases)-1
	if lane == 0 {
		c.offsets = append(c.offsets, make([]kernel.Offsets, 1+len(c.Bases))...)
	}
	fillFromLane := func(offsets *kernel.Offsets, position uint32) {
		for i := lane; i < kernel.Lanes; i++ {
			offsets[i] = position
		}
	}
	before, after := c.Tile(tile)
	fillFromLane(before, uint32(state))
	for left := range after {
		fillFromLane(&after[left], r.follow(state, 1<<(tokens-left)-1))
	}
	c.Columns++
}

// newClass lays out the rows, given the first state of any one column.
func (r *Riffle) newClass(tokens, state int) Class {
	c := Class{Bases: make([][]uint32, tokens+1)}
	var masks []uint16
	for left := range c.Bases {
		first := r.follow(state, 1<<(tokens-left)-1)
		for mask := range uint16(1) << r.Depth {
			if bits.OnesCount16(mask) == tokens-left {
				masks = append(masks, mask)
				c.Bases[left] = append(c.Bases[left], r.follow(state, mask)-first)
			}
		}
	}
	c.Rows = masks[:len(c.Bases[0])]
	for step := range r.Depth {
		links, targets := stepLinks(masks, len(c.Rows), step, r.Depth)
		c.Links, c.Targets = append(c.Links, links), append(c.Targets, targets)
	}
	return c
}

// stepLinks lists what one step does to the rows of a tile, of which the first few have all their tokens.
func stepLinks(masks []uint16, complete, step, depth int) (links []kernel.Link, targets []uint16) {
	var rowOf [1 << MaxDepth]uint16
	for row, mask := range masks {
		rowOf[mask] = uint16(row)
	}
	all, bit := uint16(1)<<depth-1, uint16(1)<<step
	for row, mask := range masks {
		// A token leaves only past a full rest of the row.
		leaves := mask|(bit-1) == all
		switch {
		case leaves:
			links = append(links, kernel.Link{Row: uint16(row), Work: rowOf[mask-bit]})
			targets = append(targets, rowOf[mask-bit])
		case row >= complete: // cannot be reached yet
		case mask&bit == 0:
			targets = append(targets, uint16(row))
		default:
			links = append(links, kernel.Link{Row: uint16(row), Work: rowOf[(mask|(mask+bit))-bit]})
		}
	}
	return links, targets
}
