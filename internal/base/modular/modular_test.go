package modular

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestArithmeticAgreesWithBigIntegers(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, f := range []*Field{New(3), New(1<<31 - 1), New(9223372036854775783)} {
		for range 200 {
			a, b := big.NewInt(int64(rng.Uint64())), big.NewInt(int64(rng.Uint64()))
			x, y := f.FromBig(a), f.FromBig(b)
			want := new(big.Int).Mul(new(big.Int).Add(a, b), new(big.Int).Sub(a, b))
			want.Mod(want, new(big.Int).SetUint64(f.Prime))
			if got := f.Plain(f.Mul(f.Add(x, y), f.Sub(x, y))); got != want.Uint64() {
				t.Fatalf("%v² - %v² modulo %d is %d, want %v", a, b, f.Prime, got, want)
			}
			if x != 0 && f.Mul(x, f.Inverse(x)) != f.One {
				t.Fatalf("the inverse of %v modulo %d is wrong", a, f.Prime)
			}
		}
	}
}

func TestLiftRecoversANegativeInteger(t *testing.T) {
	want := new(big.Int).Exp(big.NewInt(-7), big.NewInt(201), nil)
	got, modulus := new(big.Int), big.NewInt(1)
	for f := range Fields(2) {
		if !f.Lift([]*big.Int{got}, modulus, []uint64{f.FromBig(want)}) {
			break
		}
	}
	if got.Cmp(want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
}
