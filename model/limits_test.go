package model_test

import (
	"errors"
	"testing"

	"github.com/consec/consec"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/law"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
)

func TestAParameterPastItsLimitIsNotBadInput(t *testing.T) {
	s := oracle.Parse(t, "2-out-of-3:F")
	joined := func(c model.Copula) model.Model { return model.IID(law.Exponential{Rate: 1}).With(c).At(1) }
	tooSmall := model.StressStrength(law.Uniform{Min: 1, Max: 2}, model.Group{Law: law.Weibull{Shape: 50, Scale: 1e-9}})
	for i, m := range []model.Model{joined(model.Clayton(1e5)), joined(model.Clayton(1e-13)), joined(model.Gumbel(1e5)),
		model.MultiPareto(1e-5).At(2), model.MultiPareto(1e13).At(2), model.Beta(1e16, 1), model.Beta(1, 1e-10), tooSmall} {
		if _, err := reliability.Of(t.Context(), s, m); !errors.As(err, new(*consec.LimitError)) {
			t.Errorf("model %d past a limit: got %v", i, err)
		}
	}
	for i, m := range []model.Model{joined(model.Clayton(0)), joined(model.Gumbel(0.5)), model.MultiPareto(0).At(2), model.Beta(1, -1)} {
		if _, err := reliability.Of(t.Context(), s, m); !errors.As(err, new(*consec.InputError)) {
			t.Errorf("model %d without a meaning: got %v", i, err)
		}
	}
}
