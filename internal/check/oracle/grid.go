package oracle

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Grid is k within a block of r rows and s columns, in a grid that is numbered row by row.
func Grid(k, r, s, rows, columns int, cylinder, good bool) Case {
	name := fmt.Sprintf("%d-within-%dx%d", k, r, s)
	if k == r*s {
		name = fmt.Sprintf("%dx%d", r, s)
	}
	c := named(name, rows*columns, cylinder, good, func(text string) bool {
		for top := 0; top+r <= rows; top++ {
			for left := 0; left+s <= columns || cylinder && left < columns; left++ {
				found := 0
				for row := top; row < top+r; row++ {
					line := text[row*columns:][:columns]
					found += strings.Count((line + line)[left:left+s], "x")
				}
				if found >= k {
					return true
				}
			}
		}
		return false
	})
	c.Name = strings.Replace(c.Name, fmt.Sprintf("-of-%d:", c.N), fmt.Sprintf("-of-%dx%d:", rows, columns), 1)
	return c
}

// Count is k anywhere.
func Count(k, n int, ring, good bool) Case {
	return named(fmt.Sprint(k), n, ring, good, func(text string) bool { return strings.Count(text, "x") >= k })
}

// Joined is the patterns of named cases, joined by "or" or "and". The first gives the size.
func Joined(conjunction string, parts ...Case) Case {
	var patterns []string
	for _, part := range parts {
		pattern, _, _ := strings.Cut(strings.TrimPrefix(part.Name, "circular-"), "-out-of-")
		patterns = append(patterns, pattern)
	}
	first := parts[0]
	good := strings.HasSuffix(first.Name, ":G")
	name := strings.Replace(first.Name, patterns[0], strings.Join(patterns, "-"+conjunction+"-"), 1)
	return Case{name, first.N, func(state uint) bool {
		found := 0
		for _, part := range parts {
			if part.Works(state) == good {
				found++
			}
		}
		return (found == len(parts) || found > 0 && conjunction == "or") == good
	}}
}

// RandomLayout returns a grid, or patterns joined on a grid or a line, with 2 to most components.
func RandomLayout(rng *rand.Rand, most int) Case {
	upTo := func(n int) int { return 1 + rng.IntN(n) }
	ring, good, onGrid := rng.IntN(3) == 0, rng.IntN(3) == 0, rng.IntN(3) > 0
	rows := upTo(most / 2)
	columns := max(upTo(most/rows), upTo(most/rows))
	if rng.IntN(2) == 0 {
		rows, columns = columns, rows
	}
	if rows*columns == 1 {
		columns = 2
	}
	n := rows * columns
	pattern := func() Case {
		if onGrid {
			r, s := upTo(min(rows, 4)), upTo(min(columns, 4))
			return Grid(min(r*s, upTo(2*r*s)), r, s, rows, columns, ring, good)
		}
		m := upTo(n)
		k := upTo(m)
		if l := rng.IntN(k); rng.IntN(3) == 0 {
			return Runs(upTo(min(3, (n-l)/(k-l))), k, l, n, ring, good)
		}
		return Window(k, m, n, ring, good)
	}
	parts := []Case{pattern()}
	for rng.IntN(5) < 2 && len(parts) < 3 || !onGrid && len(parts) < 2 {
		if rng.IntN(3) == 0 {
			parts = append(parts, Count(upTo(n), n, ring, good))
		} else {
			parts = append(parts, pattern())
		}
	}
	return Joined([]string{"or", "and"}[rng.IntN(2)], parts...)
}
