package plot

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/consec/consec/internal/app/table"
	"github.com/consec/consec/internal/base/numeric"
)

func wides(xs ...float64) []numeric.Wide {
	return tabulate(len(xs), func(i float64) float64 { return xs[int(i)] })
}

func tabulate(n int, f func(i float64) float64) []numeric.Wide {
	values := make([]numeric.Wide, n)
	for i := range values {
		values[i] = numeric.From(f(float64(i)))
	}
	return values
}

func numbered(n int) (names []string) {
	for i := range n {
		names = append(names, strconv.Itoa(i+1))
	}
	return names
}

const awkward = "<script>$x$ & Ünïcode Ωж 泵\x1b[2J"

func curves() Figure {
	times := tabulate(10_000, func(i float64) float64 { return i / 1000 })
	reliability := Lines{X: Axis{Label: "t"}, Y: Axis{"reliability", Linear}}
	for k := 2.0; k <= 5; k++ {
		reliability.Series = append(reliability.Series, Series{Name: fmt.Sprintf("consecutive-%g-out-of-100:F", k), X: times,
			Y: tabulate(10_000, func(i float64) float64 { return math.Exp(-math.Pow(i/1000/k, k)) })})
	}
	minute := Series{Name: awkward, X: wides(1e-4, 1e-3, 0.01, 0.1, 1), Y: []numeric.Wide{pow10(-4000), pow10(-3000), pow10(-1500), numeric.Inf(), numeric.One()}, Mark: LineAndDots}
	bounds := Series{Name: "exact", X: wides(0.1, 0.2, 0.3, 0.4), Y: wides(0.9, 0.7, 0.4, 0.2), Lower: wides(0.88, 0.6, 0.2, 0), Upper: wides(0.92, 0.75, 0.5, 0.4)}
	return Figure{"Curves", []Panel{reliability,
		Lines{X: Axis{Label: "q"}, Y: Axis{Label: "unreliability"}, Series: []Series{minute}},
		Lines{Title: "Bounds", X: Axis{Label: "q"}, Y: Axis{Label: "reliability"}, Series: []Series{bounds}}}}
}

func bars() Figure {
	wave := func(i float64) float64 { return math.Sin(i/500) + 0.3 }
	return Figure{"Bars", []Panel{
		Bars{XLabel: "component", Y: Axis{Label: "value"}, Names: []string{"Pump 1", awkward, "c", "d", "e"},
			Series: []BarSeries{{"first", wides(3, -2, 0, 1.5, math.Inf(1))}, {"second", wides(1, 2, -1)}}},
		Bars{XLabel: "i", Y: Axis{Label: "signature"}, First: 1, Series: []BarSeries{{"", tabulate(30, func(i float64) float64 { return math.Exp(-(i - 9) * (i - 9) / 9) })}}},
		Bars{XLabel: "i", Y: Axis{Label: "birnbaum"}, First: 1, Series: []BarSeries{{"", tabulate(5000, wave)}}}}}
}

func heatMap(n int) HeatMap {
	return HeatMap{XLabel: "j", YLabel: "i", Value: Axis{Label: "jri"}, Rows: numbered(n), Columns: numbered(n), At: func(i, j int) numeric.Wide {
		if i == j {
			return Missing()
		}
		gap := math.Abs(float64(i-j)) * 12 / float64(n)
		return numeric.From((2.5 - gap) * math.Exp(-gap*math.Log10(float64(n))/2))
	}}
}

func probabilityPlot() ProbabilityPlot {
	data, fit := Survival{Name: "data"}, Survival{Name: "weibull"}
	for i := range 40 {
		r := numeric.ChanceOfQ(numeric.From((float64(i) + 0.7) / 40.4))
		t := r.Hazard().Sqrt().Times(1000)
		data.Times, data.Reliability = append(data.Times, t.Times(1+0.05*math.Sin(float64(i)))), append(data.Reliability, r)
		fit.Times, fit.Reliability = append(fit.Times, t), append(fit.Reliability, r)
	}
	return ProbabilityPlot{XLabel: "time", Data: data, Fits: []Survival{fit}}
}

func degenerate() Figure {
	return Figure{awkward, []Panel{
		Lines{X: Axis{Label: "p"}, Y: Axis{Label: "one point"}, Series: []Series{{X: wides(0.9), Y: wides(0.972)}}},
		Lines{X: Axis{Label: "n"}, Y: Axis{Label: "constant"}, Series: []Series{{X: wides(3, 1, 2), Y: wides(0, 0, 0)}}},
		Lines{Title: "Nothing", Series: []Series{{X: wides(1), Y: wides(math.Inf(1))}}}}}
}

// drawn returns the text that an SVG shows, and the figure in a terminal.
func drawn(t *testing.T, f Figure) (labels []string, terminal string) {
	t.Helper()
	svg := f.SVG()
	if len(svg) > 400<<10 || bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("<script")) {
		t.Errorf("the SVG has %d bytes, a NaN or a script", len(svg))
	}
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if err == io.EOF {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			labels = append(labels, strings.TrimSpace(string(text)))
		}
	}
	var out strings.Builder
	if err := f.WriteText(&out, 0); err != nil || strings.Contains(out.String(), "\x1b") || strings.Contains(out.String(), "NaN") {
		t.Errorf("the terminal gets %v and\n%s", err, &out)
	}
	return labels, out.String()
}

// A Sample is a figure with some of the labels that it must show.
type Sample struct {
	Figure Figure
	labels []string
}

func Samples() map[string]Sample {
	return map[string]Sample{
		"curves":      {curves(), []string{"t", "1e-4000", "q (log scale)", "consecutive-5-out-of-100:F", table.Printable(awkward)}},
		"bars":        {bars(), []string{"Pump 1", "-2", "signature (log scale)", "5000"}},
		"heat":        {Figure{Panels: []Panel{heatMap(12), heatMap(1500)}}, []string{"jri", "jri (log scale)", "1400"}},
		"probability": {Figure{Panels: []Panel{probabilityPlot()}}, []string{"failed (%)", "50", "90", "1000"}},
		"degenerate":  {degenerate(), []string{nothingToDraw, "0.9"}},
	}
}

func TestSamplesShowTheirLabels(t *testing.T) {
	for name, sample := range Samples() {
		labels, _ := drawn(t, sample.Figure)
		for _, want := range sample.labels {
			if !slices.Contains(labels, want) {
				t.Errorf("%s lacks the label %q", name, want)
			}
		}
	}
}

func TestChoiceOfScale(t *testing.T) {
	for name, c := range map[string]struct {
		values []numeric.Wide
		log    bool
	}{
		"fine even grid": {tabulate(100_000, func(i float64) float64 { return i }), false},
		"decades":        {wides(0, 1, 10, 100, 1000), true},
		"narrow":         {wides(0.1, 0.5, 0.9), false},
		"negative":       {wides(-1e-9, 1e-6, 1e-3, 1), false},
	} {
		if got := newRuler(Axis{}, c.values).log; got != c.log {
			t.Errorf("%s: logarithmic is %v", name, got)
		}
	}
}

func TestTicksStandAtTheirLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		least := math.Pow(10, 40*random.Float64()-20)
		most := least * (1 + math.Pow(10, 20*random.Float64()-8))
		r := newRuler(Axis{Scale: Scale(1 + random.IntN(2))}, wides(least, most))
		labelled := 0
		for _, tick := range r.ticks() {
			if x, err := strconv.ParseFloat(tick.label, 64); err == nil {
				if labelled++; math.Abs(r.place(numeric.From(x))-tick.at) > 1e-3 {
					t.Fatalf("from %g to %g, %q stands at %g", least, most, tick.label, tick.at)
				}
			}
		}
		if labelled < 2 {
			t.Fatalf("from %g to %g the ticks are %v", least, most, r.ticks())
		}
	}
}

func TestWeibullIsStraightOnItsPaper(t *testing.T) {
	s := probabilityPlot().scene()
	line := s.strokes[0].spots
	first, last := line[0], line[len(line)-1]
	for _, p := range line {
		if want := first.y + (last.y-first.y)*(p.x-first.x)/(last.x-first.x); math.Abs(p.y-want) > 1e-9 {
			t.Errorf("%v is off the line", p)
		}
	}
}

func TestThinningKeepsSpikes(t *testing.T) {
	values := tabulate(100_000, func(float64) float64 { return 1 })
	values[54321], values[777] = numeric.From(9), numeric.From(-9)
	line := Lines{Series: []Series{{X: tabulate(len(values), func(i float64) float64 { return i }), Y: values}}}.scene().strokes[0].spots
	skyline := Bars{Series: []BarSeries{{"", values}}}.scene().areas[0].outline
	for _, spots := range [][]spot{line, skyline} {
		high, low := slices.ContainsFunc(spots, func(s spot) bool { return s.y > 0.9 }), slices.ContainsFunc(spots, func(s spot) bool { return s.y < 0.1 })
		if len(spots) > 4*resolution+4 || !high || !low {
			t.Errorf("%d spots; the spike is kept: %v, the dip: %v", len(spots), high, low)
		}
	}
}

func TestBarsInATerminal(t *testing.T) {
	var out strings.Builder
	bars := Bars{XLabel: "i", Y: Axis{Label: "value"}, First: 9, Series: []BarSeries{{"", wides(-1, 3)}}}
	want := "value by i\n 9 │██████ -1\n10 │      ██████████████████ 3\n"
	if err := (Figure{Panels: []Panel{bars}}).WriteText(&out, 42); err != nil || out.String() != want {
		t.Errorf("got %v and\n%s", err, &out)
	}
}

func TestAnyValuesCanBeDrawn(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	pool := append(wides(0, 1, -1, 1-1e-15, 1-1e-11, 0.5, 1e300, -1e300, 5e-324, math.Inf(1), math.Inf(-1)), Missing(), pow10(-4000), pow10(4000), pow10(-1e15))
	some := func() (values []numeric.Wide) {
		for range random.IntN(4) {
			values = append(values, pool[random.IntN(len(pool))])
		}
		return values
	}
	for round := range 200 {
		axis, cells := Axis{Scale: Scale(random.IntN(3))}, some()
		data := Survival{Times: some()}
		for _, hazard := range some() {
			data.Reliability = append(data.Reliability, numeric.ChanceOfHazard(hazard.Abs()))
		}
		panels := []Panel{
			Lines{X: axis, Y: axis, Series: []Series{{"a", some(), some(), some(), some(), Mark(random.IntN(3))}}},
			Bars{Y: axis, Series: []BarSeries{{"a", some()}, {"b", some()}}},
			ProbabilityPlot{Data: data},
		}
		if round%10 == 0 {
			panels = append(panels, HeatMap{Value: axis, Rows: numbered(1), Columns: numbered(len(cells)), At: func(_, j int) numeric.Wide { return cells[j] }})
		}
		drawn(t, Figure{Panels: panels})
	}
}

func TestValue(t *testing.T) {
	if Value(table.Int(3)).Float() != 3 || Value(table.Empty()).IsFinite() || Value(table.Text("3")).IsFinite() {
		t.Error("only a cell with a number has a value")
	}
}
