package system_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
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
		"straight":       system.Network(system.Link{From: system.Sink(), To: system.Source()}),
	} {
		if _, err := system.New(part); !errs.IsInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
