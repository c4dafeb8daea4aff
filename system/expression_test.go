package system_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/check/oracle"
	"github.com/consec/consec/model"
	"github.com/consec/consec/reliability"
	"github.com/consec/consec/system"
)

func ExampleNew() {
	pumps := system.AtLeast(2, system.Component("p1"), system.Component("p2"), system.Component("p3"))
	plant, err := system.New(system.Series(system.Component("main valve"), pumps))
	if err != nil {
		log.Fatal(err)
	}
	cuts, err := plant.MinimalCuts(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plant)
	fmt.Println(cuts)
	// Output:
	// series("main valve", atleast(2, p1, p2, p3))
	// [[1] [2 3] [2 4] [3 4]]
}

func ExampleNetwork() {
	a, b, c := system.Component("a"), system.Component("b"), system.Component("c")
	net, err := system.New(system.Network(
		system.Link{From: system.Source(), To: a},
		system.Link{From: system.Source(), To: b},
		system.Link{From: a, To: c, OneWay: true},
		system.Link{From: b, To: c, OneWay: true},
		system.Link{From: c, To: system.Sink()},
	))
	if err != nil {
		log.Fatal(err)
	}
	paths, err := net.MinimalPaths(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(net)
	fmt.Println(paths)
	// Output:
	// network(s-a, s-b, a>c, b>c, c-t)
	// [[1 3] [2 3]]
}

func TestPartsSpellTheirExpressions(t *testing.T) {
	one, two, ten := system.Component("1"), system.Component("2"), system.Component("10")
	for want, part := range map[string]system.Part{
		"series(1)":                    one,
		"paths(10 1, 2)":               system.Paths([]system.Part{ten, one}, []system.Part{two}),
		"cuts(1 parallel(2, 10), 2 1)": system.Cuts([]system.Part{one, system.Parallel(two, ten)}, []system.Part{two, one}),
	} {
		if got, err := system.New(part); err != nil || got.String() != want || got.Name(1) != "1" {
			t.Errorf("got %v, %v; want %s", got, err, want)
		}
	}
}

func TestBadPartsAreRefused(t *testing.T) {
	a := system.Component("a")
	for want, part := range map[string]system.Part{
		"empty name":     {},
		"at least one":   system.Series(),
		"is empty":       system.Cuts([]system.Part{a}, nil),
		"2 of its 1":     system.AtLeast(2, a),
		"quotation mark": system.Component(`6" pipe`),
		"no way":         system.Network(system.Link{From: system.Source(), To: a}),
		"two different":  system.Series(system.Named("x", a), system.Named("x", system.Component("b"))),
		"both a part":    system.Series(a, system.Named("a", system.Component("b"))),
		"a named one":    system.Over(system.System{}, a),
		"straight":       system.Network(system.Link{From: system.Sink(), To: system.Source()}),
	} {
		if _, err := system.New(part); !errs.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleOver() {
	a, b := system.Component("a"), system.Component("b")
	feed := system.Named("feed", system.Parallel(a, b))
	line, err := system.Consecutive(2, 3)
	if err != nil {
		log.Fatal(err)
	}
	plant, err := system.New(system.Series(feed, system.Over(line, system.Component("c"), feed, system.Component("d"))))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plant)
	// Output:
	// feed = parallel(a, b); series(feed, consecutive-2-out-of-3:F(c, feed, d))
}

func TestNamedSystemsAmongOtherText(t *testing.T) {
	for text, want := range map[string]string{
		"\uFEFF# a line (of four)\r\nconsecutive-2-out-of-4:F # done": "consecutive-2-out-of-4:F",
		"Consecutive 2 out of 7 : f (x, led1..led5, led7)":            "consecutive-2-out-of-7:F(x, led1..led5, led7)",
		"atleast(2, 1, 2-out-of-3:G(2..4), 5)":                        "atleast(2, 1, 2-out-of-3:G(2, 3, 4), 5)",
		"series(1,2-consecutive-2,1-out-of-4:F(2..5))":                "series(1, 2-consecutive-2,1-out-of-4:F(2..5))",
		"series(connected-(1,2)-out-of-(2, 2):F(a1..a4))":             "series(1x2-out-of-2x2:F(a1..a4))",
		"dual((1,2)-out-of-(2,2):F(a1..a4))":                          "1x2-out-of-2x2:G(a1..a4)",
		"network(s-a-2-out-of-3:G(x, y, z)-t)":                        `network(s-"a"-2-out-of-3:G(x, y, z)-t)`,
		`paths("2" consecutive-2-out-of-3:F(a1..a3))`:                 `paths("2" consecutive-2-out-of-3:F(a1, a2, a3))`,
	} {
		got, err := system.Parse(text)
		if err != nil || got.String() != want || oracle.Must(system.Parse(want)).String() != want {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"series(a, consecutiv-2-out-of-3:F(b1..b3))": "did you mean consecutive-2-out-of-3:F",
		"series(a, 2-out-of-3:F)":                    "needs its own parts",
		"series(2-out-of-3:F(a, b))":                 "takes 3 parts, and is given 2",
		"network(s-7-within-3-out-of-4:F(a1..a4)-t)": "together they name no system",
	} {
		if _, err := system.Parse(text); !errs.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// A named system over parts must have the cut sets of the same system written out over them.
func TestNamedSystemsAsPartsAgainstTheirCutSets(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{
		"consecutive-2-out-of-6:F", "circular-2-within-3-out-of-6:G", "3-within-5-out-of-6:F", "2-consecutive-2-out-of-6:F",
		"2x2-out-of-2x3:F", "circular-1x2-or-2x1-out-of-3x2:G", "consecutive-2-or-3-out-of-6:F", "4-out-of-6:G",
	} {
		for _, names := range []int{6, 9, 1000} {
			parts := make([]string, 6)
			for i := range parts {
				x, y := random.IntN(names), random.IntN(names)
				parts[i] = []string{fmt.Sprint(x), fmt.Sprintf("parallel(%d, %d)", x, y), fmt.Sprintf("series(%d, %d)", x, y)}[random.IntN(3)]
			}
			var sets []string
			for _, cut := range oracle.Must(oracle.Must(system.Parse(name)).MinimalCuts(t.Context())) {
				members := ""
				for _, component := range cut {
					members += " " + parts[component-1]
				}
				sets = append(sets, members)
			}
			over := oracle.Must(system.Parse(name + "(" + strings.Join(parts, ", ") + ")"))
			written := oracle.Must(system.Parse("cuts(" + strings.Join(sets, ",") + ")"))
			checkSameSystem(t, over, written)
			checkSameSystem(t, oracle.Must(system.Parse(over.Dual().String())), written.Dual())
		}
	}
}

func checkSameSystem(t *testing.T, got, want system.System) {
	t.Helper()
	cuts := oracle.Must(want.MinimalCuts(t.Context()))
	if found := oracle.Must(got.MinimalCuts(t.Context())); !reflect.DeepEqual(found, cuts) {
		t.Fatalf("%s has the cut sets %v, want %v", got, found, cuts)
	}
	for _, cut := range cuts {
		if oracle.Must(got.Works(cut...)) || !oracle.Must(got.Works(cut[1:]...)) {
			t.Fatalf("%s: %v is no minimal cut set by the definition", got, cut)
		}
	}
	bursts := model.Bursts(model.Q(0.2), model.Q(0.5))
	a, b := oracle.Must(reliability.Fraction(t.Context(), got, bursts)), oracle.Must(reliability.Fraction(t.Context(), want, bursts))
	if a.Cmp(b) != 0 {
		t.Fatalf("%s with bursts: got %v, want %v", got, a, b)
	}
}

func TestShortSetsWhereAllAreTooMany(t *testing.T) {
	s := oracle.Must(system.Parse("consecutive-2-or-30-out-of-100:F"))
	if cuts, err := s.ShortCuts(t.Context(), 29); err != nil || len(cuts) != 99 {
		t.Errorf("got %d sets, %v; want the 99 pairs of neighbours", len(cuts), err)
	}
	if _, err := s.MinimalCuts(t.Context()); !errs.IsLimit(err) {
		t.Errorf("all the sets: %v", err)
	}
}
