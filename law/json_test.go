package law_test

import (
	"encoding/json"
	"testing"

	"github.com/consec/consec/law"
)

func TestLawsSurviveJSON(t *testing.T) {
	type all struct {
		Law     law.Weibull
		Shifted law.Shifted
		Point   law.Point
		Tail    law.Tail
	}
	weibull := law.Weibull{Shape: 2, Scale: 0.1}
	want := all{weibull, law.Shifted{Law: weibull, By: 3}, weibull.At(0), weibull.Tail()}
	text, err := json.Marshal(want)
	if err != nil {
		t.Fatal(err)
	}
	var got all
	if err := json.Unmarshal(text, &got); err != nil || got != want {
		t.Errorf("%s came back as %v, %v", text, got, err)
	}
}
