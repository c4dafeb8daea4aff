package system_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

// exampleTemplates returns the registered examples that have a letter, and their duals.
func exampleTemplates(t *testing.T) (templates []system.Template) {
	for _, example := range system.Examples() {
		if _, err := system.Parse(example); err == nil {
			continue
		}
		for _, text := range []string{example, strings.Replace(example, ":F", ":G", 1)} {
			template, err := system.ParseTemplate(text)
			if err != nil {
				t.Fatalf("%s is neither a system nor a template: %v", text, err)
			}
			templates = append(templates, template)
		}
	}
	return templates
}

func TestEveryLetterKnowsItsRangeAndDirection(t *testing.T) {
	for _, template := range exampleTemplates(t) {
		least, most := template.Range()
		for value, valid := range map[int]bool{least - 1: false, least: true, most: true, most + 1: false} {
			if _, err := template.With(value); (err == nil) != valid {
				t.Errorf("%s has the range %d to %d, but %d gives the error %v", template, least, most, value, err)
			}
		}
		at := func(value int) float64 {
			result := oracle.Must(reliability.Of(t.Context(), oracle.Must(template.With(value)), model.Identical(0.6)))
			return result.Reliability.Float64()
		}
		if first, last := at(least), at(min(most, least+4)); (last > first) != template.Improves() {
			t.Errorf("%s: Improves is %v, but the reliability goes from %v to %v", template, template.Improves(), first, last)
		}
	}
}

func TestJSONRoundTrip(t *testing.T) {
	type saved struct {
		Systems   []system.System
		Templates []system.Template
	}
	before := saved{
		[]system.System{{}, oracle.Parse(t, `series("main pump", parallel(b, c))`)},
		append(exampleTemplates(t), system.Template{}),
	}
	for _, example := range system.Examples() {
		if s, err := system.Parse(example); err == nil {
			before.Systems = append(before.Systems, s, oracle.Must(s.Dual().Circular()))
		}
	}
	var after saved
	if err := json.Unmarshal(oracle.Must(json.Marshal(before)), &after); err != nil {
		t.Fatal(err)
	}
	for i, s := range before.Systems {
		if got := after.Systems[i]; got.String() != s.String() || got.Meaning() != s.Meaning() {
			t.Errorf("%s came back as %s", s, got)
		}
	}
	for i, template := range before.Templates {
		if got := after.Templates[i]; got.String() != template.String() {
			t.Errorf("%s came back as %s", template, got)
		}
	}
	if err := json.Unmarshal([]byte(`{"Systems": ["4-out-of-3:F"]}`), &after); err == nil {
		t.Error("4-out-of-3:F was read")
	}
}
