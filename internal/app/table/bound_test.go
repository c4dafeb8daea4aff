package table

import (
	"testing"

	"github.com/consec/consec/internal/base/numeric"
)

func TestBoundsAreRoundedOutward(t *testing.T) {
	for q, want := range map[float64][2]string{
		0.0036737:      {"0.996326", "0.996327"},
		0.25:           {"0.75", "0.75"},
		6.123456e-7:    {"1-6.12346e-07", "1-6.12345e-07"},
		0.999998765436: {"1.23456e-06", "1.23457e-06"},
		0:              {"1", "1"},
	} {
		bounds := New("lower", "upper")
		cell := Probability(numeric.ChanceOfQ(numeric.From(q)))
		bounds.Add(cell.LowerBound(), cell.UpperBound())
		if got := [2]string{bounds.At(0, 0).Display(6), bounds.At(0, 1).Display(6)}; got != want {
			t.Errorf("q = %v: got %v, want %v", q, got, want)
		}
	}
}
