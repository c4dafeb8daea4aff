package kernel

import "unsafe"

// TileRows is the number of rows in a Tile.
const TileRows = 2048

// A Tile holds the values that fused steps work on, while they are in the nearest cache.
type Tile [TileRows]Row

// A Link joins a row of a Tile to the row of its working target. Both are below TileRows.
type Link struct{ Row, Work uint16 }

// A Place ties a row of a Tile, below TileRows, to a position in a vector.
type Place struct{ Row, Base uint32 }

// Offsets holds a position for each lane.
type Offsets = [Lanes]uint32

// The portable loops spell out their eight lanes, since the compiler does not
// unroll. They check bounds once for a row, or not at all where a remainder by
// TileRows proves them.

// lanes finds the elements of a slice at Offsets from a base.
type lanes struct {
	values []float64
	reach  int // the greatest offset
}

func lanesOf(values []float64, offsets *Offsets) lanes {
	o := offsets
	return lanes{values, int(max(o[0], o[1], o[2], o[3], o[4], o[5], o[6], o[7]))}
}

// from returns the address of an element, having checked that all lanes from there are in range.
func (l lanes) from(base int) unsafe.Pointer {
	_ = l.values[base+l.reach]
	return unsafe.Pointer(&l.values[base])
}

func at(base unsafe.Pointer, offset uint32) *float64 {
	return (*float64)(unsafe.Add(base, 8*uintptr(offset)))
}

// loadPortable is
//
//	for _, place := range places {
//		for lane, offset := range offsets {
//			tile[place.Row][lane] = scale * src[place.Base+offset]
//		}
//	}
func loadPortable(tile *Tile, src []float64, places []Place, offsets *Offsets, scale float64) {
	source, o := lanesOf(src, offsets), *offsets
	for _, place := range places {
		row, from := &tile[place.Row%TileRows], source.from(int(place.Base))
		row[0] = scale * *at(from, o[0])
		row[1] = scale * *at(from, o[1])
		row[2] = scale * *at(from, o[2])
		row[3] = scale * *at(from, o[3])
		row[4] = scale * *at(from, o[4])
		row[5] = scale * *at(from, o[5])
		row[6] = scale * *at(from, o[6])
		row[7] = scale * *at(from, o[7])
	}
}

// storePortable is
//
//	for i, constant := range constants {
//		for lane, offset := range offsets {
//			dst[offset+i] = rows[i][lane] + constant
//		}
//	}
func storePortable(dst []float64, rows []Row, constants []float64, offsets *Offsets) {
	target, o := lanesOf(dst, offsets), *offsets
	rows = rows[:len(constants)]
	for i, constant := range constants {
		row, to := &rows[i], target.from(i)
		*at(to, o[0]) = row[0] + constant
		*at(to, o[1]) = row[1] + constant
		*at(to, o[2]) = row[2] + constant
		*at(to, o[3]) = row[3] + constant
		*at(to, o[4]) = row[4] + constant
		*at(to, o[5]) = row[5] + constant
		*at(to, o[6]) = row[6] + constant
		*at(to, o[7]) = row[7] + constant
	}
}

// Accumulate is the transpose of [Set.Load]. Lanes may share an offset, so it has no vector form.
//
//	for _, place := range places {
//		for lane, offset := range offsets {
//			dst[place.Base+offset] += tile[place.Row][lane]
//		}
//	}
func Accumulate(dst []float64, tile *Tile, places []Place, offsets *Offsets) {
	target, o := lanesOf(dst, offsets), *offsets
	for _, place := range places {
		row, to := &tile[place.Row%TileRows], target.from(int(place.Base))
		*at(to, o[0]) += row[0]
		*at(to, o[1]) += row[1]
		*at(to, o[2]) += row[2]
		*at(to, o[3]) += row[3]
		*at(to, o[4]) += row[4]
		*at(to, o[5]) += row[5]
		*at(to, o[6]) += row[6]
		*at(to, o[7]) += row[7]
	}
}

// combinePortable is, in each lane,
//
//	for i, link := range links {
//		if saved != nil {
//			saved[i] = tile[link.Row]
//		}
//		tile[link.Row] = odds*tile[link.Row] + tile[link.Work]
//	}
//
// No link's Work may be another's Row.
func combinePortable(tile *Tile, saved []Row, links []Link, odds float64) {
	if saved != nil {
		for i, link := range links {
			saved[i] = tile[link.Row%TileRows]
		}
	}
	for _, link := range links {
		row, work := &tile[link.Row%TileRows], &tile[link.Work%TileRows]
		row[0] = odds*row[0] + work[0]
		row[1] = odds*row[1] + work[1]
		row[2] = odds*row[2] + work[2]
		row[3] = odds*row[3] + work[3]
		row[4] = odds*row[4] + work[4]
		row[5] = odds*row[5] + work[5]
		row[6] = odds*row[6] + work[6]
		row[7] = odds*row[7] + work[7]
	}
}

// spreadPortable undoes combinePortable on values, and applies its transpose to mass. It is, in each lane,
//
//	for i, link := range links {
//		values[link.Row] = saved[i]
//		sum += mass[link.Row] * saved[i]
//		mass[link.Work] += mass[link.Row]
//		mass[link.Row] *= odds
//	}
func spreadPortable(mass, values *Tile, saved []Row, links []Link, odds float64) (sum float64) {
	saved = saved[:len(links)]
	for i, link := range links {
		row, work := &mass[link.Row%TileRows], &mass[link.Work%TileRows]
		values[link.Row%TileRows] = saved[i]
		sum += dotRows(row, &saved[i])
		work[0], row[0] = work[0]+row[0], odds*row[0]
		work[1], row[1] = work[1]+row[1], odds*row[1]
		work[2], row[2] = work[2]+row[2], odds*row[2]
		work[3], row[3] = work[3]+row[3], odds*row[3]
		work[4], row[4] = work[4]+row[4], odds*row[4]
		work[5], row[5] = work[5]+row[5], odds*row[5]
		work[6], row[6] = work[6]+row[6], odds*row[6]
		work[7], row[7] = work[7]+row[7], odds*row[7]
	}
	return sum
}

// dotPortable is, over all lanes,
//
//	for _, row := range rows {
//		sum += a[row] * b[row]
//	}
func dotPortable(a, b *Tile, rows []uint16) (sum float64) {
	for _, row := range rows {
		sum += dotRows(&a[row%TileRows], &b[row%TileRows])
	}
	return sum
}

func dotRows(a, b *Row) float64 {
	return (a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3]) + (a[4]*b[4] + a[5]*b[5] + a[6]*b[6] + a[7]*b[7])
}

// Total returns the sum of the lanes of a row.
func Total(r *Row) float64 { return (r[0] + r[1] + r[2] + r[3]) + (r[4] + r[5] + r[6] + r[7]) }
