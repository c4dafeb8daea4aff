package scan

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/consec/consec/internal/base/numeric"
)

// A waiting time is a sum over every length of the line, and a window may have
// 1e15 of them. But within one window the chance of the line is a smooth
// function of its length. So it is fitted at a few lengths by Gram's
// polynomials, which are orthogonal over a range of whole numbers: the sum is
// the first coefficient, and the last ones show the error.

// moments are the sums of a chance, and of that chance times a distance.
type moments [2]numeric.Wide

func (m moments) add(other moments) moments { return moments{m[0].Add(other[0]), m[1].Add(other[1])} }

const (
	// sumTolerance is asked of the fit. The sum is far better than the fit.
	sumTolerance = 3e-11
	// A fit starts at the least degree, and doubles it.
	leastDegree, greatestDegree = 6, 24
)

// A summer adds up terms that are costly.
type summer struct {
	term func(n int) (moments, error)
	// floor is the size of the result that the sum goes into, at least.
	floor moments
	known map[int]moments
}

// sum adds the terms at first, first+step, ... for a step of 1 or -1. The
// greatest should come first, since they let the rest be summed roughly.
func (s *summer) sum(first, count, step int) (total moments, err error) {
	for degree := leastDegree; degree <= greatestDegree && count > 2*degree; degree *= 2 {
		total, converged, err := s.fit(first, count, step, degree)
		if converged || err != nil {
			return total, err
		}
	}
	if count <= 2*greatestDegree {
		for i := 0; i < count && err == nil; i++ {
			var term moments
			term, err = s.at(first + i*step)
			total = total.add(term)
		}
		return total, err
	}
	near, err := s.sum(first, count/2, step)
	if err != nil {
		return total, err
	}
	rest := summer{s.term, s.floor.add(near), s.known}
	far, err := rest.sum(first+count/2*step, count-count/2, step)
	return near.add(far), err
}

func (s *summer) at(n int) (moments, error) {
	if term, ok := s.known[n]; ok {
		return term, nil
	}
	term, err := s.term(n)
	s.known[n] = term
	return term, err
}

func (s *summer) fit(first, count, step, degree int) (total moments, converged bool, err error) {
	basis, terms := mat.NewDense(degree+1, degree+1, nil), make([]moments, degree+1)
	for i := range terms {
		offset := node(i, degree, count)
		basis.SetRow(i, gram(degree, offset, count))
		if terms[i], err = s.at(first + offset*step); err != nil {
			return total, false, err
		}
	}
	var factors mat.LU
	factors.Factorize(basis)
	for j := range total {
		var unit numeric.Wide
		for _, term := range terms {
			unit = numeric.Max(unit, term[j].Abs())
		}
		if unit.IsZero() {
			continue
		}
		values := mat.NewVecDense(len(terms), nil)
		for i, term := range terms {
			values.SetVec(i, term[j].Div(unit).Float())
		}
		var coefficients mat.VecDense
		if err := factors.SolveVecTo(&coefficients, false, values); err != nil {
			return total, false, err
		}
		unit = unit.Mul(numeric.FromInt(count))
		total[j] = unit.Times(coefficients.AtVec(0))
		remainder := unit.Times(math.Abs(coefficients.AtVec(degree)) + math.Abs(coefficients.AtVec(degree-1)))
		if s.floor[j].Add(total[j]).Times(sumTolerance).Less(remainder) {
			return total, false, nil
		}
	}
	return total, true, nil
}

// node returns the offset nearest to a Chebyshev point, keeping those at the ends apart.
func node(i, degree, count int) int {
	share := math.Sin(math.Pi / 2 * (float64(i) / float64(degree)))
	offset := int(math.Round(share * share * float64(count-1)))
	return max(i, min(count-1-(degree-i), offset))
}

// gram returns the polynomials up to a degree that are orthonormal in the mean over 0, ..., count-1.
func gram(degree, offset, count int) []float64 {
	size := float64(count)
	x := float64(2*offset-(count-1)) / size
	values := make([]float64, degree+1)
	values[0] = 1
	before, lastWeight := 0.0, 0.0
	for i := range degree {
		j := float64(i + 1)
		weight := j * math.Sqrt((1-j*j/(size*size))/(4*j*j-1))
		values[i+1] = (x*values[i] - lastWeight*before) / weight
		before, lastWeight = values[i], weight
	}
	return values
}
