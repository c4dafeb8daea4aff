package survival

import (
	"errors"
	"math"
	"slices"

	"github.com/consec/consec/internal/base/numeric"
)

// landmarkLogits are the log odds of failure that divide a life into smooth pieces.
func landmarkLogits() []float64 { return []float64{-32, -16, -8, -4, -2, 0, 2, 4, 8, 16, 32} }

// medianLandmark is the place of the median among the landmarks.
const medianLandmark = 5

func (d *Distribution) landmarks() ([]numeric.Position, error) {
	const nearEnough = 0.2 // in the logit
	logits := landmarkLogits()
	if d.Life.Dependence().Cancels { // its early unreliability is lost to cancellation
		logits = append([]float64{-8, -6, -4, -3, -2}, logits[medianLandmark:]...)
	}
	times, err := d.quantiles(logits, nearEnough)
	slices.SortFunc(times, numeric.Position.Cmp)
	return times, err
}

// Quantiles returns the times at which the system has the given log odds of having failed.
func (d *Distribution) Quantiles(logits []float64) ([]numeric.Position, error) {
	return d.quantiles(logits, 0)
}

func (d *Distribution) quantiles(logits []float64, slack float64) ([]numeric.Position, error) {
	times := make([]numeric.Position, len(logits))
	for i, logit := range logits {
		var err error
		if times[i], err = d.quantile(logit, slack); err != nil {
			return nil, err
		}
	}
	return times, nil
}

// earliestAlike is the least quantile of the system with all components independent and of one of its laws.
func (d *Distribution) earliestAlike(logit float64) (earliest numeric.Position, err error) {
	x, err := d.Evaluator.Curve(d.ctx).Solve(logit)
	if err != nil {
		return earliest, err
	}
	for i, l := range d.Life.Laws() {
		if t := l.Quantile(x); i == 0 || t.Cmp(earliest) < 0 {
			earliest = t
		}
	}
	return earliest, nil
}

// quantile searches by the log of the time since the start, from the early side,
// where a long line is quick to sweep. The logit may miss by the slack.
func (d *Distribution) quantile(logit, slack float64) (numeric.Position, error) {
	guess, err := d.earliestAlike(logit)
	if d.IID() || err != nil {
		return guess, err
	}
	later, err := d.earliestAlike(logit + 1)
	if err != nil {
		return guess, err
	}
	age := guess.Minus(d.Start)
	step := later.Minus(d.Start).Div(age).Log()
	if age.Sign() <= 0 || !(step >= 0 && step < 1e6) {
		age, step = numeric.Max(d.Start.Origin, numeric.From(1e-300)), 1
	}
	search := quantileSearch{d: d, logit: logit, slack: slack}
	t, err := search.from(d.Start.Origin, age, max(step, 0.01))
	if err != nil {
		return t, err
	}
	if d.End.Cmp(t) < 0 {
		t = d.End
	}
	return search.nearEdge(t)
}

type quantileSearch struct {
	d            *Distribution
	logit, slack float64
}

// miss returns by how much the logit at a time is above the one sought, or 0 if that is within the slack.
func (s quantileSearch) miss(t numeric.Position) (float64, error) {
	harmless := numeric.ChanceOfLogit(s.logit).Q.Times(max(s.slack/10, nodeTolerance))
	results, err := s.d.unreliabilities([]numeric.Position{t}, harmless)
	if err != nil {
		return 0, err
	}
	miss := results[0].Logit() - s.logit
	if math.Abs(miss) < s.slack {
		return 0, nil
	}
	return miss, nil
}

// from searches the times origin + offset · e^y, starting at y = 0.
func (s quantileSearch) from(origin, offset numeric.Wide, step float64) (numeric.Position, error) {
	const farthest = 1e15
	at := func(y float64) numeric.Position {
		return numeric.Position{Origin: origin, Offset: offset.Mul(numeric.ExpNear1(y))}
	}
	y, err := numeric.Root(func(y float64) (float64, error) {
		miss, err := s.miss(at(y))
		return miss * float64(offset.Sign()), err
	}, 0, step, -farthest, farthest, 1e-15)
	if errors.Is(err, numeric.ErrNoRoot) { // the end of the search is as near as a time comes
		err = nil
	}
	return at(y), err
}

// nearEdge searches again from an edge, if a time is so close to one that the first search could not resolve it.
func (s quantileSearch) nearEdge(t numeric.Position) (numeric.Position, error) {
	for _, edge := range s.d.Edges {
		closeness := edge.Times(1e-11)
		if edge == s.d.Start.Origin || closeness.Less(t.Since(edge).Abs()) {
			continue
		}
		t = numeric.Position{Origin: edge}
		miss, err := s.miss(t)
		if miss == 0 || err != nil {
			return t, err
		}
		return s.from(edge, closeness.Times(math.Copysign(1, -miss)), 2)
	}
	return t, nil
}
