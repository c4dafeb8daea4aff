package consec_test

import (
	"encoding/json"
	"testing"

	"github.com/consec/consec"
)

func TestNumbersSurviveJSON(t *testing.T) {
	for _, text := range []string{"0", "0.972", "-2.5e-07", "3.1e-4000", "7.25e+310", "1.5e-400000000000000", `"Inf"`, `"-Inf"`} {
		var x consec.Number
		if err := json.Unmarshal([]byte(text), &x); err != nil {
			t.Fatal(err)
		}
		if back, err := json.Marshal(x); err != nil || string(back) != text {
			t.Errorf("%s came back as %s, %v", text, back, err)
		}
	}
	for _, text := range []string{`"many"`, "true", "1e99999999999999999999", "[1]"} {
		if err := json.Unmarshal([]byte(text), new(consec.Number)); err == nil {
			t.Errorf("%s was read as a number", text)
		}
	}
}
