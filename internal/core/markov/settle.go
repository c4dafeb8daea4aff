package markov

import (
	"context"
	"math"

	"github.com/consec/consec/internal/base/numeric"
)

// The hazard of a state, after t steps, is the chance of stopping at step t+1
// for a wait that began there and has not stopped yet. One step later it is a
// weighted mean of the hazards of the state's targets. So the least and the
// greatest hazard enclose all later ones, from any start, and once they meet
// the rest of the wait is geometric. Nothing is subtracted, so this holds for a
// hazard of 1e-18 too, and a chain that mixes slowly is never taken for settled.
//
// For two heads in a row with a fair coin:
//
//	t                  0     1     2     3     4     5
//	after a tail       0     1/4   1/6   1/5   3/16  5/26
//	after one head     1/2   0     1/4   1/6   1/5   3/16
//
// Both tend to 0.19098, and gain a digit every three steps.

// A course follows the hazards of stopping by some of the arrows.
type course struct {
	hazards
	survey
	History
	waits, stops numeric.Wide // from the start, after the recorded steps
}

// A settling takes several courses through a chain together. The first counts every way of stopping.
type settling struct {
	chain   Chain
	kinds   []func(weight int) bool
	courses []*course
	wide    bool
	spent   float64 // nanoseconds, roughly
	// excess is the error that the answer may still have, over the one that is allowed.
	excess func(s *settling) float64
}

const (
	surveyEvery  = 8
	maxSettling  = 1_000_000 // steps
	leastInFloat = 1e-250
)

func (c Chain) newSettling(excess func(*settling) float64, kinds ...func(weight int) bool) *settling {
	return &settling{
		chain:  c,
		kinds:  append([]func(int) bool{anyWeight}, kinds...),
		wide:   c.polishes() || c.leastWeight().Float() < leastInFloat,
		excess: excess,
	}
}

func anyWeight(int) bool { return true }

// widen starts again in wide numbers.
func (s *settling) widen() { s.wide, s.courses = true, nil }

func (s *settling) begin(ctx context.Context) error {
	stateBytes := 32
	if s.wide {
		stateBytes = 120
	}
	if err := s.chain.checkMemory(ctx, stateBytes*len(s.kinds)); err != nil {
		return err
	}
	for _, kind := range s.kinds {
		c := &course{}
		if s.wide {
			c.hazards = newWideHazards(s.chain, kind)
		} else {
			c.hazards = newFloatHazards(s.chain, kind)
		}
		c.waits, c.stops = c.atStart()
		s.courses = append(s.courses, c)
	}
	return nil
}

func (s *settling) steps() int { return s.courses[0].Steps() }

func (s *settling) stepCost() float64 {
	return float64(len(s.kinds)) * (float64(len(s.chain.arrows))*s.arrowCost() + stepOverhead)
}

func (s *settling) arrowCost() float64 {
	if s.wide {
		return 2 * wideArrowCost
	}
	return floatArrowCost
}

// briefly gives a chain the few steps in which most settle, and reports whether it did.
func (s *settling) briefly(ctx context.Context) (bool, error) {
	return s.run(ctx, func(float64) bool {
		return s.spent < briefWork && s.steps() < 1000+10*s.chain.depth
	})
}

// patiently goes on if the whole wait is within the limit, or while the excess falls fast enough to end within it.
func (s *settling) patiently(ctx context.Context) (bool, error) {
	var markSteps int
	markExcess, lifetime := math.Inf(1), s.chain.lifetime()
	return s.run(ctx, func(excess float64) bool {
		steps := s.steps()
		affordable := min(maxSettling-float64(steps), (maxWork-s.spent)/s.stepCost())
		if float64(steps) < 2*lifetime && affordable > max(0, lifetime-float64(steps)) {
			return true
		}
		if steps < 2*s.chain.depth { // some hazards may still be 0
			return affordable > float64(3*s.chain.depth-steps)
		}
		if steps < markSteps { // it has started again in wide numbers
			markSteps = 0
		}
		if steps < markSteps+markSteps/2+surveyEvery {
			return affordable > 0
		}
		fallen := math.Log(markExcess/excess) / float64(steps-markSteps)
		hopeful := fallen*affordable > math.Log(excess)
		markSteps, markExcess = steps, excess
		return hopeful || s.spent < 2*briefWork
	})
}

func (s *settling) run(ctx context.Context, goOn func(excess float64) bool) (settled bool, err error) {
	if s.chain.trapped { // a hazard of 0 never meets the others
		return false, nil
	}
	for ctx.Err() == nil {
		if s.courses == nil {
			if err := s.begin(ctx); err != nil {
				return false, err
			}
		}
		batch := s.surveyAll()
		excess := math.Inf(1)
		if s.steps() > 0 {
			excess = s.excess(s)
		}
		switch {
		case excess <= 1:
			return true, nil
		case s.courses == nil: // excess has asked for wide numbers
		case batch < 1:
			s.widen()
		case !goOn(excess):
			return false, nil
		default:
			if err := s.advance(ctx, batch); err != nil {
				return false, err
			}
		}
	}
	return false, ctx.Err()
}

// surveyAll returns how many steps to take next.
func (s *settling) surveyAll() int {
	batch := surveyEvery + s.steps()/16
	for _, c := range s.courses {
		var safeSteps int
		c.survey, safeSteps = c.hazards.survey()
		batch = min(batch, safeSteps)
	}
	all := s.courses[0]
	all.Tail = numeric.ChanceOfQ(numeric.One())
	if !all.waits.IsZero() {
		hazard := numeric.Max(all.stops.Div(all.waits), numeric.One().Div(all.longestMean()))
		all.Tail = numeric.ChanceOfQ(numeric.Min(hazard, numeric.One()))
	}
	return batch
}

func (s *settling) advance(ctx context.Context, steps int) error {
	s.spent += float64(steps) * s.stepCost()
	for _, c := range s.courses {
		for range steps {
			if err := c.step(ctx); err != nil {
				return err
			}
			stopped := c.stops
			c.waits, c.stops = c.atStart()
			c.Record(stopped, c.waits)
		}
	}
	return nil
}

// longestMean bounds the mean of the further wait: by the least hazard, or by
// the least chance of stopping within as many steps again.
func (c *course) longestMean() numeric.Wide {
	longest := numeric.One().Div(c.leastHazard)
	if c.mostWaiting.Float() < Larger {
		longest = numeric.Min(longest, numeric.FromInt(c.Steps()).Div(c.mostWaiting.Complement()))
	}
	return longest
}

// spread is how far a later hazard may be from that of the tail, relative to the greatest.
func (c *course) spread() float64 {
	if c.mostHazard.IsZero() {
		return 1
	}
	return c.mostHazard.Sub(c.leastHazard).Div(c.mostHazard).Float()
}

// rounding estimates the relative error of a hazard, which is a product of about depth weights.
func (s *settling) rounding() float64 { return s.epsilon() * float64(s.chain.depth+10) }

// drift bounds what the two chances of a hazard may have parted by. It is the same in all states, so no spread shows it.
func (s *settling) drift() float64 { return s.epsilon() * float64(s.steps()) }

func (s *settling) epsilon() float64 {
	if s.wide {
		return 2e-32
	}
	return 1e-16
}

// tolerance is for sums over the whole wait. Wide numbers go on until the last digit of a median is sure.
func (s *settling) tolerance() float64 {
	if s.wide && s.stepCost() < briefWork/2000 {
		return 1e-20
	}
	return max(1e-13, 4*s.rounding())
}

// excessOfMoments weighs what the tail may add to the variance, which is more sensitive than the mean.
func excessOfMoments(s *settling) float64 {
	c := s.courses[0]
	if c.waits.IsZero() {
		return 0
	}
	longest := c.longestMean().Add(numeric.FromInt(c.Steps()))
	if !longest.IsFinite() {
		return math.Inf(1)
	}
	_, variance := c.Moments()
	doubt := c.waits.Times(c.spread() + s.rounding()).Mul(longest).Mul(longest)
	return doubt.Div(variance).Float() / s.tolerance()
}

// excessOfTails is for both chances after at most n steps. An error in the hazard counts once for every step.
func excessOfTails(n int) func(*settling) float64 {
	const tolerance, floatSteps = 4e-13, 3000
	return func(s *settling) float64 {
		c := s.courses[0]
		if !s.wide && min(n, c.Steps()) > floatSteps {
			s.widen()
			return math.Inf(1)
		}
		if c.Steps() >= n || c.waits.IsZero() {
			return 0
		}
		gain := max(1, c.mostHazard.Div(c.mostHazard.Complement()).Abs().Float()*float64(n-c.Steps()))
		noise := s.rounding() + s.drift()
		if !s.wide && c.spread() < 1e-3 && n > floatSteps && 2*gain*noise > tolerance {
			s.widen()
			return math.Inf(1)
		}
		return (c.spread() + noise) * gain / tolerance
	}
}

func excessOfShares(s *settling) (excess float64) {
	for _, c := range s.courses[1:] {
		least, most := s.share(c)
		if least != most {
			excess = max(excess, most.Sub(least).Div(least).Abs().Float()/s.tolerance())
		}
	}
	return excess
}

// share encloses the chance of ever stopping in the way that a course counts.
func (s *settling) share(c *course) (least, most numeric.Wide) {
	all, sofar := s.courses[0], c.moments.chance
	if all.waits.IsZero() || c.mostHazard.IsZero() && c.Steps() > 0 {
		return sofar, sofar
	}
	least = sofar.Add(all.waits.Mul(c.leastHazard.Div(all.mostHazard)))
	most = sofar.Add(all.waits.Mul(numeric.Min(numeric.One(), c.mostHazard.Div(all.leastHazard))))
	return least, most
}
