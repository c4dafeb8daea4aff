package cli

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/notation"
)

// byteCount is a flag such as 4GiB or 500MB.
type byteCount int64

func (b *byteCount) Type() string   { return "SIZE" }
func (b *byteCount) String() string { return fmt.Sprintf("%gGiB", float64(*b)/(1<<30)) }

func (b *byteCount) Set(text string) error {
	number, unit := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "b"), 1024.0
	if strings.HasSuffix(strings.ToLower(text), "b") && !strings.HasSuffix(number, "i") {
		unit = 1000
	}
	number, power := strings.TrimSuffix(number, "i"), 0
	if last := len(number) - 1; last > 0 && strings.Contains("kmgt", number[last:]) {
		number, power = number[:last], 1+strings.Index("kmgt", number[last:])
	}
	value, err := notation.Float(strings.TrimSpace(number))
	if value *= math.Pow(unit, float64(power)); err != nil || !(value >= 1 && value < 1<<62) {
		return errs.Inputf("give a positive size such as 4GiB, 512MiB or 800MB")
	}
	*b = byteCount(value)
	return nil
}

// whole is a flag that takes a positive count, also as 1e6 or 1_000_000.
type whole int

func (w *whole) Type() string   { return "N" }
func (w *whole) String() string { return strconv.Itoa(int(*w)) }

func (w *whole) Set(text string) error {
	value, err := notation.Whole(text)
	if err == nil && value < 1 {
		err = errs.Inputf("give 1 or more")
	}
	*w = whole(value)
	return err
}

// A choice is a flag that takes one of a few words.
type choice struct {
	words  []string
	picked int
}

// choose adds a flag whose default is the first of its words.
func choose(c *cobra.Command, name, usage string, words ...string) *choice {
	flag := &choice{words: words}
	c.Flags().Var(flag, name, usage)
	complete(c, name, slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == "" })...)
	return flag
}

func (c *choice) Type() string   { return "WORD" }
func (c *choice) String() string { return c.words[c.picked] }

func (c *choice) Set(text string) error {
	known := slices.DeleteFunc(slices.Clone(c.words), func(word string) bool { return word == "" })
	picked := slices.Index(c.words, strings.ToLower(strings.TrimSpace(text)))
	if picked < 0 {
		return errs.Inputf("did you mean %s? It takes %s", errs.Nearest(text, known...), strings.Join(known, ", "))
	}
	c.picked = picked
	return nil
}

// randomFlags are those of anything simulated.
type randomFlags struct {
	command *cobra.Command
	samples whole
	seed    uint64
}

const defaultSeed = 1

func addSeed(c *cobra.Command, seed *uint64) {
	c.Flags().Uint64Var(seed, "seed", defaultSeed, "the seed of the random numbers")
}

func addRandomFlags(c *cobra.Command, samples int) *randomFlags {
	r := &randomFlags{command: c, samples: whole(samples)}
	c.Flags().Var(&r.samples, "samples", "how many systems to simulate")
	addSeed(c, &r.seed)
	return r
}

// methodFlags choose between the exact value, with or without its fraction, and a simulation.
type methodFlags struct {
	*randomFlags
	method   *choice
	fraction bool
}

func addMethodFlags(c *cobra.Command) *methodFlags {
	m := &methodFlags{}
	c.Flags().BoolVar(&m.fraction, "exact", false, "add the column fraction, in lowest terms")
	m.method = choose(c, "method", "exact, or simulation with its standard error", "exact", "simulation")
	m.randomFlags = addRandomFlags(c, 100_000)
	return m
}

func (m *methodFlags) simulated() bool { return m.method.String() == "simulation" }

// columns returns those that the method adds.
func (m *methodFlags) columns() ([]string, error) {
	switch {
	case m.simulated() && m.fraction:
		return nil, errs.Inputf("--exact and --method simulation exclude each other; leave one out")
	case m.simulated():
		return []string{"se"}, nil
	case m.command.Flags().Changed("samples"):
		return nil, errs.Inputf("--samples is for a simulation; add --method simulation, or leave it out for the exact value")
	case m.fraction:
		return []string{"fraction"}, nil
	}
	return nil, nil
}
