package rules_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/consec/consec/law"
	"github.com/consec/consec/rules"
)

// A definition is a rule as its text, and again as a test of the whole sequence so far.
type definition struct {
	text  string
	fires func(sequence []int) bool
}

// A what is a WHAT as its text, and as the outcomes that match each side of it.
type what struct {
	text  string
	sides [][]int
}

func (w what) matches(side, outcome int) bool {
	return slices.Contains(w.sides[side%len(w.sides)], outcome)
}

func counted(text string, k, m int, w what) definition {
	return definition{text + " " + w.text, func(sequence []int) bool {
		for side := range w.sides {
			count := 0
			for _, outcome := range sequence[max(0, len(sequence)-m):] {
				if w.matches(side, outcome) {
					count++
				}
			}
			if count >= k {
				return true
			}
		}
		return false
	}}
}

func word(steps []what) definition {
	var texts []string
	for _, w := range steps {
		texts = append(texts, w.text)
	}
	return definition{strings.Join(texts, " then "), func(sequence []int) bool {
		for side := 0; side < 6 && len(sequence) >= len(steps); side++ {
			matched := 0
			for i, outcome := range sequence[len(sequence)-len(steps):] {
				if steps[i].matches(side, outcome) {
					matched++
				}
			}
			if matched == len(steps) {
				return true
			}
		}
		return false
	}}
}

func randomRule(rng *rand.Rand, whats []what) definition {
	pick := func() what { return whats[rng.IntN(len(whats))] }
	k := 2 + rng.IntN(3)
	switch rng.IntN(9) {
	case 0:
		return counted("1", 1, 1, pick())
	case 1, 2:
		return counted(fmt.Sprint(k, " in a row"), k, k, pick())
	case 3, 4:
		k, m := k-rng.IntN(2), k+rng.IntN(3)
		return counted(fmt.Sprint(k, " of ", m), k, m, pick())
	case 5:
		return counted(fmt.Sprint(k, " in total"), k, 1000, pick())
	}
	steps := make([]what, k)
	for i := range steps {
		steps[i] = pick()
	}
	return word(steps)
}

// A trial case is a set of rules with its trials. Chances[0] is for the first trial, and chances[1+i] follows outcome i.
type trialCase struct {
	definitions []definition
	trials      rules.Trials
	chances     [][]*big.Rat
}

func (c trialCase) text() string {
	var texts []string
	for _, d := range c.definitions {
		texts = append(texts, d.text)
	}
	return strings.Join(texts, ", ")
}

func (c trialCase) String() string { return fmt.Sprint(c.text(), " with ", c.chances) }

// randomChances has many zeros, which make chains periodic and reducible.
func randomChances(rng *rand.Rand) []*big.Rat {
	parts := []int64{rng.Int64N(3) * rng.Int64N(5), rng.Int64N(3), rng.Int64N(3)}
	parts[rng.IntN(3)]++
	total := parts[0] + parts[1] + parts[2]
	return []*big.Rat{big.NewRat(parts[0], total), big.NewRat(parts[1], total), big.NewRat(parts[2], total)}
}

func randomCase(rng *rand.Rand) trialCase {
	names := []string{"a", "b", "c"}
	whats := []what{
		{"a", [][]int{{0}}}, {"b", [][]int{{1}}}, {"c", [][]int{{2}}},
		{"a|b", [][]int{{0, 1}}}, {"c|b", [][]int{{1, 2}}}, {"alike", [][]int{{0}, {1}, {2}}},
	}
	first := randomChances(rng)
	outcomes := rules.Outcomes{{Name: "a", Chance: first[0]}, {Name: "b", Chance: first[1]}, {Name: "c", Chance: first[2]}}
	c := trialCase{trials: outcomes, chances: [][]*big.Rat{first, first, first, first}}
	switch rng.IntN(3) {
	case 0:
		c.chances = [][]*big.Rat{first, randomChances(rng), randomChances(rng), randomChances(rng)}
		c.trials = rules.Chain{Names: names, Transitions: c.chances[1:], First: outcomes}
	case 1:
		zones := []*big.Rat{big.NewRat(1, 5), big.NewRat(2, 5), big.NewRat(2, 5)}
		c.trials, c.chances = rules.Points{Law: law.Uniform{Min: -2, Max: 3}}, [][]*big.Rat{zones, zones, zones, zones}
		whats = []what{
			{"below -1", [][]int{{0}}}, {"above -1", [][]int{{1, 2}}}, {"above 1", [][]int{{2}}},
			{"inside 1", [][]int{{1}}}, {"between 1 and -1", [][]int{{1}}}, {"outside 1", [][]int{{0, 2}}},
			{"beyond 1", [][]int{{2}, {0}}}, {"above 9", [][]int{{}}}, {"inside 1|above 1", [][]int{{1, 2}}},
		}
	}
	for range 1 + rng.IntN(3) {
		c.definitions = append(c.definitions, randomRule(rng, whats))
	}
	return c
}

// enumerate goes through all sequences of up to n trials. It returns the chance
// that the first alarm is at each trial, and the chance that each rule is in it.
func (c trialCase) enumerate(n int) (firstAt, shares []big.Rat) {
	firstAt, shares = make([]big.Rat, n+1), make([]big.Rat, len(c.definitions))
	var extend func(sequence []int, row int, sofar *big.Rat)
	extend = func(sequence []int, row int, sofar *big.Rat) {
		for outcome, step := range c.chances[row] {
			longer, chance, alarm := append(sequence, outcome), new(big.Rat).Mul(sofar, step), false
			for i, d := range c.definitions {
				if d.fires(longer) {
					shares[i].Add(&shares[i], chance)
					alarm = true
				}
			}
			if alarm {
				firstAt[len(longer)].Add(&firstAt[len(longer)], chance)
			} else if len(longer) < n && chance.Sign() > 0 {
				extend(longer, 1+outcome, chance)
			}
		}
	}
	extend(nil, 0, big.NewRat(1, 1))
	return firstAt, shares
}
