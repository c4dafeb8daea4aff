package system_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/consec/consec/importance"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/internal/core/engine"
	"github.com/consec/consec/internal/core/structure"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

// Each of these passes walks a diagram in its own way, and must follow its periods and its order of the cells.
func TestPassesOverRandomLayouts(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 60 {
		c := oracle.RandomLayout(rng, 10)
		s := c.System(t)
		e := oracle.Must(engine.Open(structure.Handle(s)))
		want := c.Counts()
		for failures, got := range oracle.Must(e.Counts(t.Context())) {
			if got.Int64() != want[failures] {
				t.Errorf("%s: %v states work with %d failures, want %d", c.Name, got, failures, want[failures])
			}
		}
		if e.Structure.Traits().Layout == structure.Line {
			q, burst := big.NewRat(1, 5), big.NewRat(2, 3)
			got := oracle.Must(reliability.Fraction(t.Context(), s, model.Bursts(model.ExactQ(q), model.ExactQ(burst))))
			if want := c.Sum(oracle.Markov(c.N, q, burst), c.Works); got.Cmp(want) != 0 {
				t.Errorf("%s in bursts: got %v, want %v", c.Name, got, want)
			}
		}
		checkBirnbaum(t, c, rng)
	}
}

func checkBirnbaum(t *testing.T, c oracle.Case, rng *rand.Rand) {
	q, chances := make([]*big.Rat, c.N), make([]model.Chance, c.N)
	for i := range q {
		q[i] = big.NewRat(1+rng.Int64N(9), 10)
		chances[i] = model.ExactQ(q[i])
	}
	i := rng.IntN(c.N)
	critical := func(state uint) bool { return c.Works(state&^(1<<i)) && !c.Works(state|1<<i) }
	got := oracle.Must(importance.Of(t.Context(), c.System(t), model.Independent(chances...)))[i]
	oracle.Close(t, c.Name, got.Birnbaum, c.Sum(oracle.Independent(q), critical), 1e-10)
}
