package numeric

import (
	"math"
	"math/big"
)

// Binomials returns C(n, 0), ..., C(n, n), each a new value.
func Binomials(n int) []*big.Int {
	row := make([]*big.Int, n+1)
	row[0] = big.NewInt(1)
	for j := 1; j <= n; j++ {
		row[j] = new(big.Int).Mul(row[j-1], big.NewInt(int64(n-j+1)))
		row[j].Quo(row[j], big.NewInt(int64(j)))
	}
	return row
}

// WideBinomials returns C(n, 0), ..., C(n, last).
func WideBinomials(n, last int) []Wide {
	row := make([]Wide, last+1)
	row[0] = One()
	for j := 1; j <= last; j++ {
		row[j] = row[j-1].Mul(FromInt(n - j + 1)).Div(FromInt(j))
	}
	return row
}

// Choose returns C(n, k) for 0 <= k <= n, with a relative error of at most about 1e-31 · n log n.
func Choose(n, k int) Wide {
	k = min(k, n-k)
	if k < 64 {
		return WideBinomials(n, k)[k]
	}
	twoPi := From(2 * math.Pi).Add(From(2.4492935982947064e-16))
	return stirling(n).Sub(stirling(k)).Sub(stirling(n - k)).FullExp().Div(twoPi.Sqrt())
}

// stirling returns log(n!/√(2π)) by Stirling's series, for n >= 64.
func stirling(n int) Wide {
	coefficients := [...][2]float64{
		{1, 12}, {-1, 360}, {1, 1260}, {-1, 1680}, {1, 1188}, {-691, 360360}, {1, 156}, {-3617, 122400}, {43867, 244188},
	}
	x := FromInt(n)
	sum := x.Add(From(0.5)).Mul(x.FullLog()).Sub(x)
	power, square := x, x.Mul(x)
	for _, fraction := range coefficients {
		sum = sum.Add(From(fraction[0]).Div(power.Times(fraction[1])))
		power = power.Mul(square)
	}
	return sum
}
