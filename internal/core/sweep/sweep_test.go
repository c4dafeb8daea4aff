package sweep

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/consec/consec/internal/base/numeric"
	"github.com/consec/consec/internal/base/work"
	"github.com/consec/consec/internal/core/diagram"
	"github.com/consec/consec/internal/core/kernel"
)

func line(k, m, n int) *diagram.Diagram {
	return &diagram.Diagram{Stages: []diagram.Stage{{Layer: diagram.NewRiffle(k, m, 1), Repeat: n}}}
}

// TestFusedStepsAreSingleSteps holds every kernel set, on all threads, against the listed arrows.
func TestFusedStepsAreSingleSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range [][3]int{{9, 19, 1}, {4, 70, 1}, {55, 57, 2}, {5, 11, 330}, {8, 16, 5}, {5, 8, 1}, {2, 50_000, 1}} {
		layer := diagram.NewRiffle(shape[0], shape[1], shape[2])
		works, fails := layer.Arrows()
		for set := kernel.Portable; set <= kernel.Best(); set++ {
			stepper := &stepper{kernels: set, threads: work.Threads(t.Context())}
			src, got := newStates(layer.States), newStates(layer.States)
			for s := range layer.States {
				src[s] = rng.Float64()
			}
			batch := make([]weights, fuseDepth)
			for i := range batch {
				batch[i].q[0] = float64(1+rng.IntN(63)) / 64
				batch[i].p[0] = 1 - batch[i].q[0]
			}
			starts := stepper.step(got, src, segment{layer: layer}, batch)
			stepper.close()
			for i, start := range starts {
				want := newStates(layer.States)
				kernel.Plain(want, src, works, fails, batch[i].p[0], batch[i].q[0])
				if src = want; math.Abs(start-want[diagram.First]) > 1e-14 {
					t.Fatalf("%v with %v: the start is %v after step %d, want %v", shape, set, start, i, want[diagram.First])
				}
			}
			for s := range layer.States {
				if math.Abs(got[s]-src[s]) > 1e-14 {
					t.Fatalf("%v with %v: state %d is %v, want %v", shape, set, s, got[s], src[s])
				}
			}
		}
	}
}

func TestFloatAndWidePolynomialsCount(t *testing.T) {
	d := line(3, 6, 500)
	exact, err := Counts(t.Context(), d, nil)
	if err != nil {
		t.Fatal(err)
	}
	floats, floatErr := floatPolynomial(t.Context(), d, true, 169)
	wides, wideErr := widePolynomial(t.Context(), d, true, 169)
	if floatErr != nil || wideErr != nil {
		t.Fatal(floatErr, wideErr)
	}
	for j := range floats {
		want := numeric.FromBigInt(exact[j])
		if !(math.Abs(floats[j].Div(want).Log()) < 1e-13 && math.Abs(wides[j].Div(want).Log()) < 1e-28) {
			t.Errorf("%d failures: counted %v and %v, want %v", j, floats[j], wides[j], want)
		}
	}
}

func TestRoundingOfPAndQDoesNotAddUp(t *testing.T) {
	const n = 400_000
	groups := make([]Group, n)
	for i := range groups {
		groups[i] = Group{Count: 1, Component: Component{Chance: numeric.ChanceOfQ(numeric.One().Div(numeric.From(float64(300 + 400*(i%2)))))}}
	}
	d := line(3, 3, n)
	fast := &pass{diagram: d, segments: segments(d, groups), stepper: newStepper(t.Context())}
	wide := *fast
	wide.wide = true
	got, gotErr := fast.result(t.Context())
	want, wantErr := wide.result(t.Context())
	if off := math.Abs(got.Q.Div(want.Q).Log()); gotErr != nil || wantErr != nil || !(off < 1e-12) {
		t.Errorf("float64s are off by %g (%v, %v)", off, gotErr, wantErr)
	}
}
