package stressfit

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"sync/atomic"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

// Nonparametric is the U-statistic for samples of given sizes: the share of
// working systems among all that can be made from one observed stress and
// distinct observed strengths. A stress matters only by how many strengths of
// each group it breaks, and then the numbers failed in a system are
// hypergeometric. So every term is positive, and nothing is listed.
// It is safe for concurrent use.
type Nonparametric struct {
	sizes, observed []int
	// survival is the chance of working, by the number failed in each group.
	survival []float64
	// known remembers chances, as their bits plus 1, by the numbers broken. It is nil if too large.
	known []atomic.Uint64
}

const maxKnown = 1 << 22

// CheckObserved refuses samples of strengths that are too small to fill a system.
func CheckObserved(sizes, observed []int) error {
	for g, size := range sizes {
		if observed[g] < size {
			return errs.Inputf("the nonparametric estimator needs at least as many strengths as components, and has "+
				"%d strengths for %d components: add data, or use mle or mvu", observed[g], size)
		}
	}
	return nil
}

// NewNonparametric takes the size of each group's sample, which CheckObserved must allow.
func NewNonparametric(counts Counts, observed []int) *Nonparametric {
	u := &Nonparametric{sizes: counts.Sizes, observed: observed, survival: make([]float64, len(counts.Working))}
	binomials, cases := make([][]numeric.Wide, len(counts.Sizes)), 1.0
	for g, size := range counts.Sizes {
		binomials[g], cases = numeric.WideBinomials(size, size), cases*float64(observed[g]+1)
	}
	for i, working := range counts.Working {
		share := numeric.FromBigInt(working)
		for g, failed := range counts.place(i) {
			share = share.Div(binomials[g][failed])
		}
		u.survival[i] = share.Float()
	}
	if cases <= maxKnown {
		u.known = make([]atomic.Uint64, int(cases))
	}
	return u
}

// Steps estimates the work of so many estimates, each from so many stresses.
func (u *Nonparametric) Steps(stresses, estimates int) float64 {
	observations, each := float64(stresses), float64(len(u.survival))
	for g, size := range u.sizes {
		observations, each = observations+float64(u.observed[g]), each+8*float64(size)
	}
	chances := float64(stresses) * float64(estimates)
	if u.known != nil {
		chances = min(chances, float64(len(u.known)))
	}
	return 15*observations*float64(estimates) + chances*each
}

// Ranks holds, for each stress in order and each group, how many strengths it breaks.
type Ranks [][]int

// RanksOf sorts copies of the samples. A strength that equals the stress breaks.
func RanksOf(samples Samples) Ranks {
	stresses := slices.Sorted(slices.Values(samples.Stress))
	groups := len(samples.Strengths)
	ranks, all := make(Ranks, len(stresses)), make([]int, len(stresses)*groups)
	for i := range ranks {
		ranks[i] = all[i*groups : (i+1)*groups]
	}
	for g, sample := range samples.Strengths {
		strengths := slices.Clone(sample)
		slices.Sort(strengths)
		for i, stress := range stresses {
			ranks[i][g] = sort.Search(len(strengths), func(j int) bool { return strengths[j] > stress })
		}
	}
	return ranks
}

// Estimate returns the U-statistic.
func (u *Nonparametric) Estimate(ctx context.Context, ranks Ranks) (float64, error) {
	weights, sum := u.newWeights(), 0.0
	for i, broken := range ranks {
		if sum += u.chance(broken, weights); i%256 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
	}
	return sum / float64(len(ranks)), nil
}

// Resample returns the U-statistic of samples that are drawn from the ranked ones with replacement.
func (u *Nonparametric) Resample(ranks Ranks, random *rand.Rand) float64 {
	below := make([][]int, len(u.observed)) // how many are drawn from the weakest so many
	for g, observed := range u.observed {
		below[g] = make([]int, observed+1)
		for range observed {
			below[g][1+random.IntN(observed)]++
		}
		for i := range observed {
			below[g][i+1] += below[g][i]
		}
	}
	draws := make([]int, len(ranks))
	for range ranks {
		draws[random.IntN(len(ranks))]++
	}
	weights, broken, sum := u.newWeights(), make([]int, len(below)), 0.0
	for i, count := range draws {
		if count == 0 {
			continue
		}
		for g := range broken {
			broken[g] = below[g][ranks[i][g]]
		}
		sum += float64(count) * u.chance(broken, weights)
	}
	return sum / float64(len(ranks))
}

func (u *Nonparametric) newWeights() [][]float64 {
	weights := make([][]float64, len(u.sizes))
	for g, size := range u.sizes {
		weights[g] = make([]float64, size+1)
	}
	return weights
}

// chance is that of a working system when so many strengths of each sample are broken.
func (u *Nonparametric) chance(broken []int, weights [][]float64) float64 {
	index := 0
	if u.known != nil {
		for g, count := range broken {
			index = index*(u.observed[g]+1) + count
		}
		if bits := u.known[index].Load(); bits != 0 {
			return math.Float64frombits(bits - 1)
		}
	}
	for g, count := range broken {
		hypergeometric(weights[g], count, u.observed[g])
	}
	chance := average(u.survival, weights)
	if u.known != nil {
		u.known[index].Store(math.Float64bits(chance) + 1)
	}
	return chance
}

// average takes the mean of a table under a weight for each index of each axis.
func average(table []float64, weights [][]float64) float64 {
	sum, total, stride := 0.0, 0.0, len(table)/len(weights[0])
	for j, weight := range weights[0] {
		if total += weight; stride == 1 {
			sum += weight * table[j]
		} else if weight > 0 {
			sum += weight * average(table[j*stride:(j+1)*stride], weights[1:])
		}
	}
	return sum / total
}

// hypergeometric sets weights in proportion to the chance of j broken among
// len(weights)-1 that are drawn from all. It works outwards from the mode.
func hypergeometric(weights []float64, broken, all int) {
	drawn := len(weights) - 1
	rise := func(j int) (above, below float64) { // from j to j+1
		return float64(broken-j) * float64(drawn-j), float64(j+1) * float64(all-broken-drawn+j+1)
	}
	clear(weights)
	least, most := max(0, drawn-(all-broken)), min(drawn, broken)
	mode := max(least, min(most, int(float64(drawn+1)*float64(broken+1)/float64(all+2))))
	weights[mode] = 1
	for j := mode; j < most; j++ {
		above, below := rise(j)
		weights[j+1] = weights[j] * (above / below)
	}
	for j := mode - 1; j >= least; j-- {
		above, below := rise(j)
		weights[j] = weights[j+1] * (below / above)
	}
}
