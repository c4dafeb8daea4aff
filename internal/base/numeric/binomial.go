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

// Choose returns C(n, k) for 0 <= k <= n, to about 16 digits even at n = 1e15.
func Choose(n, k int) Wide {
	if k = min(k, n-k); k < 64 {
		return WideBinomials(n, k)[k]
	}
	return logFactorial(n).Sub(logFactorial(k)).Sub(logFactorial(n - k)).FullExp()
}

// logFactorial is Stirling's series, for n >= 64.
func logFactorial(n int) Wide {
	x, r := FromInt(n), 1/float64(n)
	halfLog2Pi := From(2 * math.Pi).Add(From(2.4492935982947064e-16)).FullLog().Times(0.5)
	series := r * (1.0/12 - r*r*(1.0/360-r*r*(1.0/1260-r*r/1680)))
	return x.Add(From(0.5)).Mul(x.FullLog()).Sub(x).Add(halfLog2Pi).Add(From(series))
}
