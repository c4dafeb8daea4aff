package numeric

import (
	"math"
	"sync"
)

const degree = 24

// series holds values at the Chebyshev nodes, or Chebyshev coefficients.
type series [degree + 1]float64

func (s *series) dot(other *series) (sum float64) {
	for i, x := range s {
		sum += x * other[i]
	}
	return sum
}

// at sums the series at x in [-1, 1] by Clenshaw's recurrence.
func (s *series) at(x float64) float64 {
	var next, after float64
	for i := degree; i > 0; i-- {
		next, after = 2*x*next+(s[i]-after), next
	}
	return s[0] + x*next - after
}

type chebyshevRule struct {
	nodes     series             // increasing from -1 to 1
	transform [degree + 1]series // from values to coefficients
	weights   series             // from values to the integral
}

var chebyshev = sync.OnceValue(func() *chebyshevRule {
	rule := new(chebyshevRule)
	halfAtEnds := func(i int) float64 {
		if i%degree == 0 {
			return 0.5
		}
		return 1
	}
	for i := range rule.nodes {
		rule.nodes[i] = math.Sin(math.Pi * float64(2*i-degree) / (2 * degree))
		for k := range rule.transform {
			angle := math.Pi * float64(k*(degree-i)%(2*degree)) / degree
			rule.transform[k][i] = 2.0 / degree * halfAtEnds(i) * halfAtEnds(k) * math.Cos(angle)
			if k%2 == 0 {
				rule.weights[i] += rule.transform[k][i] * 2 / float64(1-k*k)
			}
		}
	}
	return rule
})

func (r *chebyshevRule) spread(from, to float64) []float64 {
	xs := make([]float64, degree+1)
	for i, node := range r.nodes {
		xs[i] = from + (to-from)*(node+1)/2
	}
	xs[degree] = to
	return xs
}

// remainder estimates the error of the interpolant by its last coefficients.
func (r *chebyshevRule) remainder(values *series) (sum float64) {
	for k := degree - 2; k <= degree; k++ {
		sum += math.Abs(r.transform[k].dot(values))
	}
	return sum
}
