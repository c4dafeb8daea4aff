package query

import (
	"cmp"
	"strconv"

	"github.com/consec/consec/internal/base/errs"
)

// Seed is the flag --seed. The zero Seed is the default one.
type Seed struct {
	number uint64
	given  bool
}

const defaultSeed = 1

func (s *Seed) bind(f *Flags) {
	f.Value(s, "seed", "the seed of the random numbers").Default(defaultSeed)
}

func (s Seed) value() uint64 {
	if !s.given {
		return defaultSeed
	}
	return s.number
}

// Type names the value in the help.
func (s *Seed) Type() string { return "uint" }

// String returns the seed, if one was given.
func (s *Seed) String() string {
	if !s.given {
		return ""
	}
	return strconv.FormatUint(s.number, 10)
}

// Set parses a seed.
func (s *Seed) Set(text string) (err error) {
	s.given = true
	s.number, err = strconv.ParseUint(text, 0, 64)
	return err
}

// Method chooses between the exact value, with or without its fraction, and a simulation.
type Method struct {
	Fraction bool
	Name     string
	Samples  int
	Seed     Seed
}

const defaultSamples = 100_000

func (m *Method) bind(f *Flags) {
	f.Switch(&m.Fraction, "exact", "add the column fraction, in lowest terms")
	f.Choice(&m.Name, "method", "exact, or simulation with its standard error", "exact", "simulation").Default("exact")
	f.Count(&m.Samples, "samples", "how many systems to simulate").Default(defaultSamples)
	m.Seed.bind(f)
}

func (m Method) simulated() bool { return m.Name == "simulation" }
func (m Method) samples() int    { return cmp.Or(m.Samples, defaultSamples) }

// columns returns those that the method adds.
func (m Method) columns() ([]string, error) {
	switch {
	case m.simulated() && m.Fraction:
		return nil, errs.Inputf("--exact and --method simulation exclude each other; leave one out")
	case m.simulated():
		return []string{"se"}, nil
	case m.Samples != 0:
		return nil, errs.Inputf("--samples is for a simulation; add --method simulation, " +
			"or leave it out for the exact value")
	case m.Fraction:
		return []string{"fraction"}, nil
	}
	return nil, nil
}
