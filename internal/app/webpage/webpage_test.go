package webpage

import (
	"cmp"
	"os"
	"strings"
	"testing"

	"github.com/consec/consec/internal/app/query"
)

// ask returns the messages for a command line merged into one, in which a later part replaces an earlier.
func ask(t *testing.T, line string, files map[string][]byte) (all Message, page *Page) {
	page = &Page{Post: func(m Message) {
		all.Sketch, all.Result = cmp.Or(m.Sketch, all.Sketch), cmp.Or(m.Result, all.Result)
		all.Chart, all.Problem = cmp.Or(m.Chart, all.Chart), cmp.Or(m.Problem, all.Problem)
	}}
	page.Handle(t.Context(), Request{Kind: Ask, Words: strings.Fields(line), Files: files})
	return all, page
}

func TestOneChanceIsPlottedAsASweepOfItsSmallerTail(t *testing.T) {
	for flag, sweep := range map[string]string{
		"--q 0.1": "--q 0.01:0.3:0.01", "--p 90%": "--q 0.01:0.3:0.01", "--q 0.9": "--p 0.01:0.3:0.01",
	} {
		question, _, _ := query.Parse(strings.Fields("reliability 2-out-of-3:F " + flag))
		if _, got := widened(question); got != sweep {
			t.Errorf("%s: the sweep is %q, want %q", flag, got, sweep)
		}
	}
}

func TestALongTableIsCutButSavedWhole(t *testing.T) {
	got, page := ask(t, "simulate 1-out-of-1:F --life exponential(rate=1) --samples 1500", nil)
	if len(got.Result.Rows) != maxRows || got.Result.Total != 1500 || strings.Count(page.save("csv"), "\n") != 1501 {
		t.Errorf("%d rows of %d are shown", len(got.Result.Rows), got.Result.Total)
	}
}

func TestSystemsAreDrawnEvenWithoutAnAnswer(t *testing.T) {
	tree, err := os.ReadFile("../../../examples/boiler.xml")
	if err != nil {
		t.Fatal(err)
	}
	for line, field := range map[string]string{
		"reliability 2-out-of-3:F --q 2":     "q",
		"reliability series(a1..a20) --p 90": "p",
		"reliability @tree.xml":              "t",
	} {
		got, _ := ask(t, line, map[string][]byte{"tree.xml": tree})
		if got.Problem == nil || got.Problem.Field != field || got.Sketch.Meaning == "" || got.Sketch.Drawing == "" {
			t.Errorf("%s: the problem is %v, and the sketch %v", line, got.Problem, got.Sketch)
		}
	}
}

func TestFilesAreToldByTheirContent(t *testing.T) {
	for content, want := range map[string]FileUse{
		"series(a, b)":                {Command: "reliability"},
		"\ufeff <opsa-mef/>":          {Command: "reliability"},
		"q\n0.1\n0.2\n":               {"reliability", "components", 2},
		"life\nexponential(rate=1)\n": {"lifetime", "components", 1},
		"stress,strength\n1,2\n3,4\n": {Command: "fit-stress", Flag: "data"},
		"name,hours\na,1\nb,2\n":      {Command: "fit", Flag: "data"},
	} {
		if got := recognize(t.Context(), "file", []byte(content)); *got != want {
			t.Errorf("%q: got %v, want %v", content, *got, want)
		}
	}
}
