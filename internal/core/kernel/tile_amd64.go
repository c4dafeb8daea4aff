//go:build !purego

package kernel

// The loops over a tile are bound by loads and stores, and AVX2 serves both vector sets.

// Load is loadPortable. The places must be in the order of their bases.
func (s Set) Load(tile *Tile, src []float64, places []Place, offsets *Offsets, scale float64) {
	if s == Portable || len(places) == 0 {
		loadPortable(tile, src, places, offsets, scale)
		return
	}
	lanesOf(src, offsets).from(int(places[len(places)-1].Base))
	loadAVX2(tile, &src[0], &places[0], len(places), offsets, scale)
}

// Store is storePortable.
func (s Set) Store(dst []float64, rows []Row, constants []float64, offsets *Offsets) {
	count := len(constants)
	if s == Portable || count < 4 {
		storePortable(dst, rows, constants, offsets)
		return
	}
	lanesOf(dst, offsets).from(count - 1)
	storeAVX2(&dst[0], &rows[:count][0], &constants[0], count, offsets)
}

// Combine is combinePortable.
func (s Set) Combine(tile *Tile, saved []Row, links []Link, odds float64) {
	switch {
	case s == Portable || len(links) == 0:
		combinePortable(tile, saved, links, odds)
	case saved == nil:
		combineAVX2(tile, nil, &links[0], len(links), odds)
	default:
		combineAVX2(tile, &saved[:len(links)][0], &links[0], len(links), odds)
	}
}

// Spread is spreadPortable.
func (s Set) Spread(mass, values *Tile, saved []Row, links []Link, odds float64) float64 {
	if s == Portable || len(links) == 0 {
		return spreadPortable(mass, values, saved, links, odds)
	}
	return spreadAVX2(mass, values, &saved[:len(links)][0], &links[0], len(links), odds)
}

// Dot is dotPortable.
func (s Set) Dot(a, b *Tile, rows []uint16) float64 {
	if s == Portable || len(rows) == 0 {
		return dotPortable(a, b, rows)
	}
	return dotAVX2(a, b, &rows[0], len(rows))
}

//go:noescape
func loadAVX2(tile *Tile, src *float64, places *Place, count int, offsets *Offsets, scale float64)

//go:noescape
func storeAVX2(dst *float64, rows *Row, constants *float64, count int, offsets *Offsets)

//go:noescape
func combineAVX2(tile *Tile, saved *Row, links *Link, count int, odds float64)

//go:noescape
func spreadAVX2(mass, values *Tile, saved *Row, links *Link, count int, odds float64) float64

//go:noescape
func dotAVX2(a, b *Tile, rows *uint16, count int) float64
