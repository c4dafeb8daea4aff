package estimate

import (
	"context"
	"errors"
	"math"

	"github.com/consec/consec/estimate/internal/newton"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
)

// A momentMethod matches the mean and the variance of the system's lifetime to
// those of a sample (Aki and Hirano, 1996). The squared coefficient of variation
// depends on the shape alone and falls as it grows; the mean then gives the scale.
// Their sums over order statistics alternate in sign, so integrals over the
// system's curve stand in for them.
type momentMethod struct {
	curve     *curve
	candidate Candidate
	// leastShape is the shape at which the variance of the system becomes infinite.
	leastShape float64
	// standard gives the log mean and the log squared coefficient of variation
	// at scale 1, by the log of the shape's excess over leastShape.
	standard *numeric.Interpolant
	// fixedLogMean is that log mean, if the shape is not free.
	fixedLogMean float64
}

func (f Family) hasMoments() bool { return f == Exponential || f == Weibull || f == Pareto }

func newMomentMethod(c *curve, candidate Candidate) (*momentMethod, error) {
	family := candidate.Family
	if !family.hasMoments() {
		return nil, errs.Inputf("the method of moments is for the exponential, weibull and pareto laws: "+
			"fit the %s law by mle", family)
	}
	if !candidate.freesScale() {
		return nil, errs.Inputf("the method of moments cannot hold the %s fixed: free it, or fit by mle",
			family.scaleName())
	}
	m := &momentMethod{curve: c, candidate: candidate}
	if family == Pareto {
		m.leastShape = 2 / float64(c.shortestPath)
	}
	if candidate.freesShape() {
		m.standard = numeric.NewInterpolant(m.tabulate, 1e-10, numeric.AllHalvings)
		return m, nil
	}
	shape := candidate.Fixed[Shape]
	if !m.exists(1, shape) {
		return nil, errs.Inputf("with the pareto shape %v the system has no finite mean, so the method of moments "+
			"cannot apply: fit by mle", shape)
	}
	var err error
	m.fixedLogMean, _, err = m.moments(shape, 1)
	return m, err
}

func (m *momentMethod) exists(order int, shape float64) bool {
	return m.candidate.Family != Pareto || 2*shape > float64(order)*m.leastShape
}

// standardAt does not interpolate close to a shape of infinite variance, where
// the integrals reach so far out that their rounding is too rough for it.
func (m *momentMethod) standardAt(logExcess float64) ([2]float64, error) {
	if m.leastShape == 0 || logExcess > -3 {
		return m.standard.At(logExcess)
	}
	rows, err := m.tabulate([]float64{logExcess})
	if err != nil {
		return [2]float64{}, err
	}
	return rows[0], nil
}

func (m *momentMethod) tabulate(logExcesses []float64) ([][2]float64, error) {
	rows := make([][2]float64, len(logExcesses))
	for i, logExcess := range logExcesses {
		logMean, central, err := m.moments(m.leastShape+math.Exp(logExcess), 2)
		if err != nil {
			return nil, err
		}
		rows[i] = [2]float64{logMean, central[2].Log()}
	}
	return rows, nil
}

// logLife is the log lifetime, at scale 1, at which a component has the logit x.
func (m *momentMethod) logLife(shape, x float64) float64 {
	switch m.candidate.Family {
	case Weibull:
		return logCumulativeOf(x) / shape
	case Pareto:
		return numeric.Log1pExp(x) / shape
	}
	return logCumulativeOf(x)
}

// moments returns the log mean of the system's lifetime T at scale 1, and the
// moments of T/mean - 1 from the second up to the order. It integrates powers
// of T/median - 1, which do not cancel when T hardly varies.
func (m *momentMethod) moments(shape float64, order int) (logMean float64, central [5]numeric.Wide, err error) {
	logMedian := m.logLife(shape, m.curve.median())
	// Near a pole of a moment, the last digit of the shape matters more than 1e-11.
	tolerance := 1e-11
	if m.leastShape > 0 {
		tolerance = max(tolerance, 1e-14*shape/(shape-float64(order)*m.leastShape/2))
	}
	parts, err := m.curve.expect(math.Inf(-1), math.Inf(1), tolerance, func(x float64) ([]numeric.Wide, error) {
		logRatio := m.logLife(shape, x) - logMedian
		size := numeric.From(math.Abs(math.Expm1(logRatio)))
		if logRatio > 100 {
			size = numeric.Exp(logRatio)
		}
		// The powers above the median come first, and then those below it.
		powers := make([]numeric.Wide, 2*order)
		side := powers[:order]
		if logRatio < 0 {
			side = powers[order:]
		}
		for i := range side {
			side[i] = size.Pow(i + 1)
		}
		return powers, nil
	})
	if err != nil {
		return 0, central, err
	}
	central[0] = numeric.One()
	for i := 1; i <= order; i++ {
		central[i] = parts[i-1].Add(parts[order+i-1].Times(math.Pow(-1, float64(i))))
	}
	excess := central[1]
	for pass := range order { // moves the centre to the mean, by Horner's rule
		for i := order; i > pass; i-- {
			central[i] = central[i].Sub(excess.Mul(central[i-1]))
		}
	}
	mean := excess.Add(numeric.One())
	for i := range central {
		central[i] = central[i].Div(mean.Pow(i))
	}
	return logMedian + mean.Log(), central, nil
}

// coordinates are log(mean/unit) and the log squared coefficient of variation.
func (m *momentMethod) coordinates(unit float64) coordinates {
	family := m.candidate.Family
	return func(p newton.Point) (values, error) {
		if m.standard == nil {
			return family.stretched(m.candidate.Fixed[Shape], unit, p[0]-m.fixedLogMean), nil
		}
		logExcess, err := numeric.Root(func(logExcess float64) (float64, error) {
			standard, err := m.standardAt(logExcess)
			return p[1] - standard[1], err
		}, 0.5, 0.4, -30, 40, 1e-15)
		if errors.Is(err, numeric.ErrNoRoot) {
			err = errs.Inputf("no %s law gives the system the coefficient of variation of the data, %.3g: %s",
				family, math.Exp(p[1]/2), m.candidate.remedy())
		}
		if err != nil {
			return values{}, err
		}
		standard, err := m.standardAt(logExcess)
		return family.stretched(m.leastShape+math.Exp(logExcess), unit, p[0]-standard[0]), err
	}
}

// solve takes exact times only.
func (m *momentMethod) solve(_ context.Context, data []Record) (solution, error) {
	units, _ := countUnits(data)
	mean, variation := 0.0, 0.0
	for _, r := range data {
		mean += r.From * (float64(r.Count) / units)
	}
	if mean == 0 || len(data) == 1 && m.standard != nil {
		return solution{}, errs.Inputf("every system failed at time %v, so the moments give no finite estimate: %s",
			mean+m.candidate.Fixed[Shift], m.candidate.remedy())
	}
	for _, r := range data {
		deviation := (r.From - mean) / mean
		variation += deviation * deviation * (float64(r.Count) / units)
	}
	v, err := m.coordinates(mean)(newton.Point{0, math.Log(variation)})
	if err == nil && law.Validate(m.candidate.Family.law(v)) != nil {
		err = errs.Inputf("the moments give a %s scale that is out of range: %s", m.candidate.Family, m.candidate.remedy())
	}
	return solution{v, func() (uncertainty, error) { return m.uncertainty(v, units) }}, err
}

// uncertainty is the asymptotic one under the law v. There is none if the sample
// moments that the method uses have no finite variance.
func (m *momentMethod) uncertainty(v values, observations float64) (uncertainty, error) {
	order := 2 * len(m.candidate.free())
	if !m.exists(order, v.shape) {
		return nil, nil
	}
	logMean, central, err := m.moments(v.shape, order)
	if err != nil {
		return nil, err
	}
	second, third, fourth := central[2].Float(), central[3].Float(), central[4].Float()
	vectors := []newton.Point{{math.Sqrt(second), 0}}
	if m.standard != nil {
		vectors = squareRoot(second, third/second-2*second, fourth/(second*second)-1-4*third/second+4*second)
	}
	unit := v.scale
	if m.candidate.Family == Exponential {
		unit = 1 / v.scale
	}
	return uncertaintyOf(m.coordinates(unit), newton.Point{logMean, math.Log(second)}, vectors, observations)
}
