package zones

import (
	"math"
	"math/big"
	"testing"

	"github.com/consec/consec/internal/base/numeric"
)

// The tails are from 60-digit arithmetic.
func TestUpperTail(t *testing.T) {
	for z, tail := range map[float64]string{
		0:   "0.5",
		0.1: "0.460172162722971018534595381760817917",
		1:   "0.158655253931457051414767454367962078",
		2.5: "0.00620966532577613516697810457419222113",
		2.6: "0.00466118802371875025099340922905871605",
		4:   "0.0000316712418331199212537707567221512984",
		9:   "1.12858840595384064773550207596874726e-19",
		30:  "4.90671392714818705953380925658019047e-198",
	} {
		want, _ := new(big.Rat).SetString(tail)
		if off := upperTail(asTyped(z)).Div(numeric.FromRat(want)).Complement().Float(); !(math.Abs(off) < 1e-28) {
			t.Errorf("the tail at %v is off by %g", z, off)
		}
	}
}
