package estimate

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	"github.com/consec/consec/law"
	"github.com/consec/consec/system"
)

// survivesJSON compares what fmt prints, which has every digit and the text of each error.
func survivesJSON[T any](t *testing.T, value T, err error) {
	t.Helper()
	var read T
	data, errWrite := json.Marshal(value)
	errRead := json.Unmarshal(data, &read)
	if err != nil || errWrite != nil || errRead != nil || fmt.Sprintf("%+v", read) != fmt.Sprintf("%+v", value) {
		t.Errorf("%+v\ncame back as\n%+v\n(%v, %v, %v)", value, read, err, errWrite, errRead)
	}
}

func TestJSON(t *testing.T) {
	s, err := system.Parse("consecutive-2-out-of-3:F")
	records := []Record{FailedAt(54), FailedAt(187.25), FailedBetween(200, 300).Times(3), SuspendedAt(400).Times(4)}
	survivesJSON(t, records, err)
	ranking, err := Rank(t.Context(), s, records, LifeOptions{Times: []float64{100, 1e6}, BLives: []float64{10}})
	survivesJSON(t, ranking, err)
	candidate := Candidate{Weibull, map[Parameter]float64{Shift: 10}}
	survivesJSON(t, candidate, nil)
	fit, err := Life(t.Context(), s, records, candidate, LifeOptions{})
	survivesJSON(t, fit, err)
	unbounded := Estimate{Upper: number(math.Inf(1)), HasInterval: true}
	survivesJSON(t, Fit{LogLikelihood: math.Inf(-1), AIC: math.Inf(1), BLives: []Estimate{unbounded}}, nil)
	fits, err := StressStrength(t.Context(), s, Samples{[]float64{1, 2}, []Group{{3, []float64{2, 5}}}}, StressOptions{})
	survivesJSON(t, fits, err)
	study, err := StudyLife(t.Context(), s, law.Exponential{Rate: 1}, StudyOptions{Sizes: []int{3}, Repeats: 5})
	survivesJSON(t, study, err)
}
