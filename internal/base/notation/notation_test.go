package notation

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
)

var numbers = map[string]string{
	"0.9": "9/10", "9/10": "9/10", "90%": "9/10", " 12.5 % ": "1/8", "1e-9": "1/1000000000", "-.5": "-1/2", "−2": "-2",
	"+3.": "3", "1_000.5": "2001/2", "2.5E+3": "2500", "0e99": "0", "-0": "0", "010/020": "1/2", "1.5 / 0.5": "3",
	"1e-400": "1/1" + strings.Repeat("0", 400), "0.1234567890123456789": "1234567890123456789/10000000000000000000",
}

func TestNumber(t *testing.T) {
	for text, want := range numbers {
		if got, err := Number(text); err != nil || got.RatString() != want {
			t.Errorf("%q: got %v, %v, want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", ".", "e5", "1e", "1e+", "0x10", "NaN", "Inf", "1/0", "1/2/3", "1__0", "_1", "1_", "1 0", "--1", "1.2.3", "5%%", "0,9"} {
		if got, err := Number(text); !errs.IsInput(err) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1e999999999", "1e-99999999999999999999999", "1/1e10001", strings.Repeat("1", MaxNumberLength+1)} {
		if _, err := Number(text); !errs.IsLimit(err) {
			t.Errorf("%.30q: got %v", text, err)
		}
	}
}

func TestFloat(t *testing.T) {
	if got, err := Float("1/3"); got != 1.0/3 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"1e309", "-1e309", "1e-400"} {
		if got, err := Float(text); !errs.IsLimit(err) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestWhole(t *testing.T) {
	for text, want := range map[string]int{"0": 0, "1000000": 1e6, "1_000_000": 1e6, "1e6": 1e6, "2.5e3": 2500} {
		if got, err := Whole(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "2.5", "-1", "4/2", "100%", "ten"} {
		if got, err := Whole(text); !errs.IsInput(err) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	if _, err := Whole("1e19"); !errs.IsLimit(err) {
		t.Errorf("1e19: got %v", err)
	}
}

var lists = map[string][]Item{
	"0.9":                               {{1, "0.9"}},
	"10*0.01, 5 * 0.02,A":               {{10, "0.01"}, {5, "0.02"}, {1, "A"}},
	"1e9*0.5":                           {{1e9, "0.5"}},
	"3*weibull(shape=2,scale=1),f(2*x)": {{3, "weibull(shape=2,scale=1)"}, {1, "f(2*x)"}},
}

func TestList(t *testing.T) {
	for text, want := range lists {
		if got, _, err := List(text); !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "1,,2", "1,", "0*1", "3*", "*3", "0.5*3", "f(1", "1)"} {
		if got, _, err := List(text); !errs.IsInput(err) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1e30*1", "1e18*1,1"} {
		if got, _, err := List(text); !errs.IsLimit(err) {
			t.Errorf("%q: got %v and %v, want a limit", text, got, err)
		}
	}
}

var sweeps = map[string]string{
	"0.1:0.3:0.1": "[1/10 1/5 3/10]",
	"0:1:0.4":     "[0/1 2/5 4/5 1/1]",
	"1:0:-1/2":    "[1/1 1/2 0/1]",
	"2:2:1":       "[2/1]",
}

func TestSweep(t *testing.T) {
	for text, want := range sweeps {
		if got, err := Sweep(text); fmt.Sprint(got) != want || !IsSweep(text) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"0:1", "0:1:0", "1:0:0.1", "0:1:-1", "0:1:1:1", "a:1:1", "::"} {
		if got, err := Sweep(text); !errs.IsInput(err) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"0:1000001:1", "0:1:1e-400", "1e-9000:1:1e-5"} {
		if _, err := Sweep(text); !errs.IsLimit(err) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestCall(t *testing.T) {
	gamma := Parameters{Forms: [][]string{{"shape", "scale"}, {"shape", "rate"}}, Optional: []string{"shift"}}
	part := Parameters{Forms: gamma.Forms, Partial: true}
	beta := Parameters{Forms: [][]string{{"a", "b"}}, Positional: true}
	for _, c := range []struct {
		text     string
		accepted Parameters
		want     map[string]float64
		refusal  string
	}{
		{"Gamma( Rate = 2, shape=1/2, shift=3)", gamma, map[string]float64{"rate": 2, "shape": 0.5, "shift": 3}, ""},
		{"gamma", part, nil, ""},
		{"gamma(rate=1)", part, map[string]float64{"rate": 1}, ""},
		{"beta(9, b=1)", beta, map[string]float64{"a": 9, "b": 1}, ""},
		{"beta(1,2,3)", beta, nil, "too many"},
		{"beta(1,x)", beta, nil, `b in "beta(1,x)": "x" is not a number`},
		{"gamma(1,2)", gamma, nil, "write gamma(shape=..., scale=...) or gamma(shape=..., rate=...), with shift=... if needed"},
		{"gamma(rate=1)", gamma, nil, "lacks shape:"},
		{"gamma(rate=1,scale=2)", part, nil, "do not go together"},
		{"gamma(rate=1,rate=2)", gamma, nil, "rate twice"},
		{"gamma(shap=1)", gamma, nil, "nearest is shape"},
		{"gamma(shape=)", gamma, nil, "has no value"},
		{"gamma(shape=1", gamma, nil, "never closed"},
		{"gamma(shape=1)(rate=1)", gamma, nil, "cannot read"},
	} {
		var got map[string]float64
		call, err := ParseCall(c.text)
		if err == nil {
			got, err = call.Floats(c.accepted)
		}
		if !maps.Equal(got, c.want) || (err != nil) != (c.refusal != "") || err != nil && !strings.Contains(err.Error(), c.refusal) {
			t.Errorf("%q: got %v, %v", c.text, got, err)
		}
	}
	if !IsCall(" beta(1,2)") || IsCall("2*f(x)") || IsCall("0.9") {
		t.Error("IsCall is wrong")
	}
}

// accepted fails the test for an error that is of neither kind.
func accepted(t *testing.T, err error) bool {
	t.Helper()
	if err != nil && !errs.IsInput(err) && !errs.IsLimit(err) {
		t.Fatalf("an error of no kind: %v", err)
	}
	return err == nil
}

func FuzzNumber(f *testing.F) {
	for text := range numbers {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, err := Number(text)
		if !accepted(t, err) || strings.Contains(text, "/") { // math/big reads 010/020 as octal
			return
		}
		if want, ok := new(big.Rat).SetString(text); ok && got.String() != want.String() {
			t.Fatalf("%q: got %v, want %v", text, got, want)
		}
	})
}

func FuzzList(f *testing.F) {
	for text := range lists {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		items, total, err := List(text)
		if !accepted(t, err) {
			return
		}
		for _, item := range items {
			if total -= item.Count; item.Count < 1 || total < 0 {
				t.Fatalf("%q: bad counts in %v", text, items)
			}
			if call, err := ParseCall(item.Text); accepted(t, err) {
				_, err = call.Floats(Parameters{Forms: [][]string{{"shape", "scale"}}, Positional: true})
				accepted(t, err)
			}
		}
		if total != 0 {
			t.Fatalf("%q: the total is off by %d", text, total)
		}
	})
}

func FuzzSweep(f *testing.F) {
	for text := range sweeps {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		values, err := Sweep(text)
		if !accepted(t, err) {
			return
		}
		from, to, _, _ := sweepParts(text)
		if len(values) > MaxSweepSteps+1 || values[0].Cmp(from) != 0 || values[len(values)-1].Cmp(to) != 0 {
			t.Fatalf("%q: %d values from %v to %v", text, len(values), values[0], values[len(values)-1])
		}
	})
}

func BenchmarkNumber(b *testing.B) {
	for b.Loop() {
		if _, err := Number("0.012345"); err != nil {
			b.Fatal(err)
		}
	}
}
