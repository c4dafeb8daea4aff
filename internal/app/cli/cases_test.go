package cli

import (
	"bytes"
	"encoding/json"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// An acceptance case is a command with values that were computed independently.
type acceptanceCase struct {
	ID       string
	Args     []string
	Exit     int
	Mentions []string
	Notes    []string
	// OrRefuse, if set, allows a refusal with these words in place of the values.
	OrRefuse []string `json:"or_refuse"`
	Expect   []expectation
}

type expectation struct {
	Where    map[string]json.RawMessage
	Column   string
	Values   []json.RawMessage
	Rel, Abs float64
	Min, Max json.RawMessage
}

func unquoted(cell json.RawMessage) string { return strings.Trim(string(cell), `"`) }

func numberIn(cell json.RawMessage) (*big.Float, bool) {
	x, _, err := big.ParseFloat(unquoted(cell), 10, 600, big.ToNearestEven)
	return x, err == nil && !x.IsInf()
}

func cellsAgree(got, want json.RawMessage, rel, abs float64) bool {
	a, isNumber := numberIn(got)
	b, wantsNumber := numberIn(want)
	if !isNumber || !wantsNumber {
		return unquoted(got) == unquoted(want)
	}
	off := a.Abs(a.Sub(a, b))
	return off.Cmp(big.NewFloat(abs)) <= 0 || off.Cmp(b.Mul(b.Abs(b), big.NewFloat(rel))) <= 0
}

func relativeError(got, want json.RawMessage) float64 {
	a, isNumber := numberIn(got)
	b, wantsNumber := numberIn(want)
	if !isNumber || !wantsNumber || b.Sign() == 0 {
		return 0
	}
	off, _ := a.Abs(a.Quo(a.Sub(a, b), b)).Float64()
	return off
}

func (e expectation) check(t *testing.T, rows []map[string]json.RawMessage) {
	var cells []json.RawMessage
	for _, row := range rows {
		picked := true
		for column, want := range e.Where {
			picked = picked && cellsAgree(row[column], want, 1e-12, 0)
		}
		if picked {
			cells = append(cells, row[e.Column])
		}
	}
	if len(cells) == 0 || e.Min == nil && len(cells) != len(e.Values) {
		t.Fatalf("%s has %d rows, want %d", e.Column, len(cells), len(e.Values))
	}
	worst := 0.0
	defer func() { t.Logf("%s: largest relative error %.1e", e.Column, worst) }()
	for i, cell := range cells {
		if e.Min == nil {
			if e.Abs < 1e-9 && e.Rel > 0 && e.Rel <= 1e-6 {
				worst = max(worst, relativeError(cell, e.Values[i]))
			}
			if !cellsAgree(cell, e.Values[i], e.Rel, e.Abs) {
				t.Errorf("%s, row %d: got %s, want %s", e.Column, i+1, cell, e.Values[i])
			}
			continue
		}
		least, _ := numberIn(e.Min)
		most, _ := numberIn(e.Max)
		if x, ok := numberIn(cell); !ok || x.Cmp(least) < 0 || x.Cmp(most) > 0 {
			t.Errorf("%s: got %s, want %s to %s", e.Column, cell, e.Min, e.Max)
		}
	}
}

func (c acceptanceCase) run(t *testing.T, folder string) {
	t.Parallel()
	command := exec.CommandContext(t.Context(), "consec", append(c.Args, "--format", "json")...)
	var stderr strings.Builder
	command.Dir, command.Stderr = folder, &stderr
	stdout, err := command.Output()
	if c.OrRefuse != nil && command.ProcessState.ExitCode() == 2 {
		c = acceptanceCase{Args: c.Args, Exit: 2, Mentions: c.OrRefuse}
	}
	if command.ProcessState.ExitCode() != c.Exit || c.Exit != 0 && (len(stdout) > 0 || stderr.Len() == 0) {
		t.Fatalf("%v: %v, want exit %d; it said %s", c.Args, err, c.Exit, stderr.String())
	}
	for _, word := range slices.Concat(c.Mentions, c.Notes) {
		if !strings.Contains(strings.ToLower(stderr.String()), strings.ToLower(word)) {
			t.Errorf("%q lacks %q", stderr.String(), word)
		}
	}
	if c.Exit != 0 {
		return
	}
	var rows []map[string]json.RawMessage
	if err := json.Unmarshal(stdout, &rows); err != nil {
		t.Fatal(err)
	}
	for _, expected := range c.Expect {
		expected.check(t, rows)
	}
}

func TestAcceptanceCases(t *testing.T) {
	const folder = "testdata/cases"
	files, err := filepath.Glob(folder + "/*.jsonl")
	if err != nil || len(files) == 0 {
		t.Fatal("no cases:", err)
	}
	for _, file := range files {
		lines, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range bytes.Lines(lines) {
			var c acceptanceCase
			if err := json.Unmarshal(line, &c); err != nil {
				t.Fatal(err)
			}
			t.Run(c.ID, func(t *testing.T) { c.run(t, folder) })
		}
	}
}
