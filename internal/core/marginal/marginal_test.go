package marginal

import (
	"math"
	"math/big"
	"testing"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/law"
)

// own hides a built-in law, as a user's own type would.
type own struct{ law.Law }

func someLaws() (laws []law.Law) {
	for _, shape := range []float64{0.2, 1, 50} {
		for _, scale := range []float64{1e-9, 3, 1e9} {
			laws = append(laws, law.Exponential{Rate: scale}, law.Weibull{Shape: shape, Scale: scale}, law.Gamma{Shape: shape, Scale: scale},
				law.Lomax{Shape: shape, Scale: scale}, law.Pareto{Shape: shape, Scale: scale}, law.Uniform{Min: scale, Max: scale * (1 + shape)},
				law.LogNormal{Mu: math.Log(scale), Sigma: 1 / shape}, law.Normal{Mean: scale, SD: scale / shape},
				law.Shifted{Law: law.Weibull{Shape: shape, Scale: scale}, By: scale / 4}, own{law.Gamma{Shape: shape, Scale: scale}})
		}
	}
	return laws
}

func TestAgreesWithTheLawAtFloats(t *testing.T) {
	for _, given := range someLaws() {
		l := New(given)
		full := l.Full()
		for _, logit := range []float64{-3, -1, 0.5, 2, 9} {
			x := l.Quantile(logit).Float()
			want, at := given.At(x), numeric.PositionOf(x)
			for _, got := range []FullPoint{{l.At(at).Chance(), l.At(at).Density()}, full(at)} {
				off := math.Abs(got.P.Log()-want.LogSurvival) + math.Abs(got.Q.Log()-want.LogCDF)
				if off += math.Abs(got.Density.Log() - want.LogSurvival - want.LogHazard); !(off < 1e-9) {
					t.Errorf("%v at %v: got %v, want %v", given, x, got, want)
				}
			}
		}
	}
}

func TestQuantilesFarBeyondAFloat64(t *testing.T) {
	for _, given := range someLaws() {
		l := New(law.Shifted{Law: given, By: 5})
		for _, logit := range []float64{-600, -40, 40, 600} {
			if got := l.At(l.Quantile(logit)).Chance().Logit(); !(math.Abs(got-logit) < 1e-6) {
				t.Errorf("%v: the quantile at the logit %v has the logit %v", l.Given, logit, got)
			}
		}
	}
}

// The values are from mpmath in 50 digits.
func TestFullPrecision(t *testing.T) {
	for _, c := range []struct {
		law      law.Law
		x        float64
		survival string
	}{
		{law.Gamma{Shape: 0.25, Scale: 1}, 0.5, "0.153513595808322463212894940175802407"},
		{law.Gamma{Shape: 0.25, Scale: 1}, 1.5, "0.0334164441589790303040396391546542286"},
		{law.Gamma{Shape: 0.25, Scale: 1}, 6, "0.000160645325854347462305937392234625602"},
		{law.Gamma{Shape: 0.25, Scale: 1}, 40, "7.23459780593974188952527866875079576e-20"},
		{law.Gamma{Shape: 50, Scale: 1}, 45, "0.753197965599829727285631223620702274"},
		{law.Gamma{Shape: 50, Scale: 1}, 52, "0.372149701573867554931797497191376716"},
		{law.Normal{SD: 1}, 0, "0.5"},
		{law.Normal{SD: 1}, 1, "0.158655253931457051414767454367962078"},
		{law.Normal{SD: 1}, 2, "0.0227501319481792072002826371665334375"},
		{law.Normal{SD: 1}, 5, "0.000000286651571879193911673752332874645354"},
		{law.LogNormal{Sigma: 2}, 3, "0.291397685715917909947713911086031673"},
		{law.Weibull{Shape: 2.5, Scale: 3}, 4, "0.128374827157909292299399682594778034"},
		{law.Lomax{Shape: 2.5, Scale: 3}, 4, "0.120242510946363148860910859310647453"},
	} {
		want, _, _ := big.ParseFloat(c.survival, 10, 200, big.ToNearestEven)
		got := New(c.law).Full()(numeric.PositionOf(c.x)).P
		if off := got.Div(numeric.FromBig(want)).Log(); !(math.Abs(off) < 1e-29) {
			t.Errorf("%v at %v is off by %v", c.law, c.x, off)
		}
	}
}
