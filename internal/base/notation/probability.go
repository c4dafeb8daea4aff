package notation

import (
	"math/big"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// Probability parses a Number from 0 to 1.
func Probability(text string) (*big.Rat, error) {
	x, err := Number(text)
	if err != nil {
		return nil, err
	}
	return x, CheckProbability(x, text)
}

// CheckProbability refuses a number, typed as text, that lies outside 0 to 1.
func CheckProbability(x *big.Rat, text string) error {
	if x.Sign() >= 0 && x.Num().Cmp(x.Denom()) <= 0 {
		return nil
	}
	remedy := "give a number from 0 to 1"
	if x.Sign() > 0 && x.Cmp(big.NewRat(100, 1)) <= 0 && !strings.HasSuffix(text, "%") {
		remedy += ", or a percentage with its sign, as in 90%"
	}
	return errs.Inputf("%s is not a probability; %s", errs.Excerpt(text), remedy)
}
