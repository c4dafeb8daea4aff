package system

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

func registry() []spelling {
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

// Examples returns a few small :F spellings of every named family. Those with a
// letter in place of a number are for [ParseTemplate], and the rest for [Parse].
func Examples() []string {
	var all []string
	for _, entry := range registry() {
		all = append(all, entry.examples...)
	}
	return all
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
