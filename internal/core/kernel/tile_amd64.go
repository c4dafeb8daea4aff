//go:build !purego

package kernel

// The loops over a tile are bound by loads and stores, and AVX2 serves both vector sets.

// Load is loadPortable. The bases must not decrease.
func (s Set) Load(rows []Row, src []float64, bases []uint32, offsets *Offsets, scale float64) {
	if s == Portable || len(bases) == 0 {
		loadPortable(rows, src, bases, offsets, scale)
		return
	}
	lanesOf(src, offsets).from(int(bases[len(bases)-1]))
	loadAVX2(&rows[:len(bases)][0], &src[0], &bases[0], len(bases), offsets, scale)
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
func loadAVX2(rows *Row, src *float64, bases *uint32, count int, offsets *Offsets, scale float64)

//go:noescape
func storeAVX2(dst *float64, rows *Row, constants *float64, count int, offsets *Offsets)

//go:noescape
func combineAVX2(tile *Tile, saved *Row, links *Link, count int, odds float64)

//go:noescape
func spreadAVX2(mass, values *Tile, saved *Row, links *Link, count int, odds float64) float64

//go:noescape
func dotAVX2(a, b *Tile, rows *uint16, count int) float64
