package system

import "slices"

// This file is the one list of the named families. The parser, Template and the
// contract tests learn all that they know of a family from its entry here.

// A spelling is one way to write a family.
type spelling struct {
	// words is the name without its dashes. A single letter stands for a number.
	words   string
	letters letters
	build   func(v numbers) (System, error)
	// examples are small :F systems and templates.
	examples []string
}

// numbers holds the value of each letter of a spelling.
type numbers map[string]int

// letters describes each letter of a spelling.
type letters map[string]letter

// A letter says what a design needs to know of one number of a spelling.
type letter struct {
	effect effect
	// limits returns its least and greatest value, given the other numbers.
	limits func(v numbers) (least, most int)
}

// An effect is what a greater number does to the chance that the pattern occurs.
type effect bool

const (
	rarer    effect = true
	commoner effect = false
)

func registry() []spelling { return slices.Concat(lineSpellings(), gridSpellings()) }

func lineSpellings() []spelling {
	return []spelling{
		{
			words:    "k out of n",
			letters:  lengthLetters(),
			build:    func(v numbers) (System, error) { return OutOf(v["k"], v["n"]) },
			examples: []string{"3-out-of-5:F", "k-out-of-5:F", "3-out-of-n:F"},
		},
		{
			words:    "consecutive k out of n",
			letters:  lengthLetters(),
			build:    func(v numbers) (System, error) { return Consecutive(v["k"], v["n"]) },
			examples: []string{"consecutive-2-out-of-6:F", "consecutive-k-out-of-6:F", "consecutive-2-out-of-n:F"},
		},
		{
			words:   "k within m out of n",
			letters: windowLetters(),
			build:   func(v numbers) (System, error) { return Window(v["k"], v["m"], v["n"]) },
			examples: []string{
				"3-within-4-out-of-7:F", "k-within-4-out-of-7:F", "2-within-m-out-of-7:F", "2-within-3-out-of-n:F",
			},
		},
		{
			words:    "consecutive k within m out of n",
			letters:  windowLetters(),
			build:    func(v numbers) (System, error) { return Window(v["k"], v["m"], v["n"]) },
			examples: []string{"consecutive-2-within-3-out-of-6:F"},
		},
		{
			words:   "m consecutive k out of n",
			letters: runsLetters(),
			build:   func(v numbers) (System, error) { return Runs(v["m"], v["k"], 0, v["n"]) },
			examples: []string{
				"2-consecutive-2-out-of-7:F", "m-consecutive-2-out-of-7:F", "2-consecutive-2-out-of-n:F",
			},
		},
		{
			words:   "m consecutive k , l out of n",
			letters: runsLetters(),
			build:   func(v numbers) (System, error) { return Runs(v["m"], v["k"], v["l"], v["n"]) },
			examples: []string{
				"2-consecutive-3,1-out-of-7:F", "2-consecutive-k,1-out-of-7:F", "2-consecutive-3,l-out-of-7:F",
			},
		},
	}
}

// gridSpellings have blocks of r rows and s columns, in a grid of h rows and w columns.
func gridSpellings() []spelling {
	whole := func(v numbers) (System, error) { return Block(v.block(), v.grid()) }
	within := func(v numbers) (System, error) { return BlockWindow(v["k"], v.block(), v.grid()) }
	return []spelling{
		{
			words:   "r × s out of h × w",
			letters: blockLetters(),
			build:   whole,
			examples: []string{
				"2x2-out-of-3x3:F", "1x2-out-of-2x4:F", "rx2-out-of-3x3:F", "2xs-out-of-3x3:F",
				"2x2-out-of-hx3:F", "2x2-out-of-3xw:F",
			},
		},
		{
			words:   "k within r × s out of h × w",
			letters: blockWindowLetters(),
			build:   within,
			examples: []string{
				"3-within-2x2-out-of-3x3:F", "k-within-2x2-out-of-3x3:F", "3-within-rx2-out-of-3x3:F",
				"3-within-2xs-out-of-3x3:F",
			},
		},
		{
			words:    "k out of h × w",
			letters:  gridCountLetters(),
			build:    func(v numbers) (System, error) { return gridOutOf(v["k"], v.grid()) },
			examples: []string{"k-out-of-2x3:F", "5-out-of-hx3:F", "5-out-of-2xw:F"},
		},
		{"connected r × s out of h × w", blockLetters(), whole, []string{"connected-(2,1)-out-of-(3,2):F"}},
		{"consecutive r × s out of h × w", blockLetters(), whole, nil},
		{"connected k within r × s out of h × w", blockWindowLetters(), within, nil},
		{"consecutive k within r × s out of h × w", blockWindowLetters(), within, nil},
		{"k within connected r × s out of h × w", blockWindowLetters(), within, nil},
		{"k within consecutive r × s out of h × w", blockWindowLetters(), within, nil},
	}
}

func (v numbers) block() Rectangle { return Rectangle{v["r"], v["s"]} }

func (v numbers) grid() Rectangle { return Rectangle{v["h"], v["w"]} }

// combinedExamples join spellings of the registry, as any of them can be.
func combinedExamples() []string {
	return []string{
		"consecutive-2-or-4-out-of-8:F", "consecutive-2-and-3-within-5-out-of-8:F", "1x2-or-2x1-out-of-3x3:F",
		"1x2-and-4-out-of-2x4:F", "consecutive-3-or-k-out-of-8:F", "consecutive-3-or-3-within-5-out-of-n:F",
		"consecutive-2-and-3-out-of-n:F",
	}
}

// Examples returns a few small :F spellings of every named family. Those with a
// letter in place of a number are for [ParseTemplate], and the rest for [Parse].
func Examples() []string {
	var all []string
	for _, entry := range registry() {
		all = append(all, entry.examples...)
	}
	return append(all, combinedExamples()...)
}

// lengthLetters solves 1 <= k <= n.
func lengthLetters() letters {
	return letters{
		"k": {rarer, func(v numbers) (int, int) { return 1, v["n"] }},
		"n": {commoner, func(v numbers) (int, int) { return v["k"], MaxComponents }},
	}
}

// windowLetters solves 1 <= k <= m <= n.
func windowLetters() letters {
	return letters{
		"k": {rarer, func(v numbers) (int, int) { return 1, v["m"] }},
		"m": {commoner, func(v numbers) (int, int) { return v["k"], v["n"] }},
		"n": {commoner, func(v numbers) (int, int) { return max(v["k"], v["m"]), MaxComponents }},
	}
}

// runsLetters solves 0 <= l < k and m(k-l)+l <= n.
func runsLetters() letters {
	return letters{
		"m": {rarer, func(v numbers) (int, int) { return 1, (v["n"] - v["l"]) / max(1, v["k"]-v["l"]) }},
		"k": {rarer, func(v numbers) (int, int) { return v["l"] + 1, v["l"] + (v["n"]-v["l"])/max(1, v["m"]) }},
		"l": {commoner, func(v numbers) (int, int) {
			m, k, n := v["m"], v["k"], v["n"]
			if m <= 1 {
				return 0, k - 1
			}
			return max(0, min(k-1, k-(n-k)/(m-1))), k - 1
		}},
		"n": {commoner, func(v numbers) (int, int) {
			shortest := float64(v["m"])*float64(v["k"]-v["l"]) + float64(v["l"]) // it may pass 64 bits
			return int(min(shortest, 2*MaxComponents)), MaxComponents
		}},
	}
}

// blockLetters solves 1 <= r <= h and 1 <= s <= w.
func blockLetters() letters {
	return letters{
		"r": {rarer, func(v numbers) (int, int) { return 1, v["h"] }},
		"s": {rarer, func(v numbers) (int, int) { return 1, v["w"] }},
		"h": {commoner, func(v numbers) (int, int) { return v["r"], longestSide(v["w"]) }},
		"w": {commoner, func(v numbers) (int, int) { return v["s"], longestSide(v["h"]) }},
	}
}

// blockWindowLetters also solves 1 <= k <= rs.
func blockWindowLetters() letters {
	all := blockLetters()
	all["k"] = letter{rarer, func(v numbers) (int, int) { return 1, v.block().cells() }}
	all["r"] = letter{commoner, func(v numbers) (int, int) { return shortestSide(v["k"], v["s"]), v["h"] }}
	all["s"] = letter{commoner, func(v numbers) (int, int) { return shortestSide(v["k"], v["r"]), v["w"] }}
	return all
}

// gridCountLetters solves 1 <= k <= hw.
func gridCountLetters() letters {
	return letters{
		"k": {rarer, func(v numbers) (int, int) { return 1, v.grid().cells() }},
		"h": {commoner, func(v numbers) (int, int) { return shortestSide(v["k"], v["w"]), longestSide(v["w"]) }},
		"w": {commoner, func(v numbers) (int, int) { return shortestSide(v["k"], v["h"]), longestSide(v["h"]) }},
	}
}

// shortestSide is the least that gives a rectangle so many cells.
func shortestSide(cells, otherSide int) int { return (cells-1)/max(1, otherSide) + 1 }

func longestSide(otherSide int) int { return MaxComponents / max(1, otherSide) }
