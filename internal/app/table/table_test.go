package table

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

func written(t *testing.T, table *Table, format Format) string {
	t.Helper()
	var out strings.Builder
	if err := table.Write(&out, format, DefaultDigits); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func tiny(mantissa float64, tens int) numeric.Wide {
	return numeric.From(mantissa).Div(numeric.From(10).Pow(tens))
}

func failing(q float64) Cell { return Probability(numeric.ChanceOfQ(numeric.From(q))) }

func TestFormats(t *testing.T) {
	table := New("name", "t", "mean_life", "fraction", "relation")
	table.Add(Text("泵 1"), Float(0.123456789).Given(), Float(1234.56789), Fraction("-3"), Word("<="))
	table.Add(Text("=a|b_"), Int(10), Number(tiny(2, 4000)), Fraction("2/5"), Word("="))
	table.Add(Text(`<b>,"$`), Empty(), Number(numeric.Inf()), Empty(), Empty())
	for format, want := range map[Format]string{
		FormatText: `
name               t   mean_life  fraction  relation
泵 1     0.123456789  1234.57     -3        <=
=a|b_   10               2e-4000  2/5       =
<b>,"$                 Inf
`,
		FormatCSV: `
name,t,mean_life,fraction,relation
泵 1,0.123456789,1234.56789,-3,<=
'=a|b_,10,2e-4000,2/5,=
"<b>,""$",,Inf,,
`,
		FormatJSON: `
[
  {"name": "泵 1", "t": 0.123456789, "mean_life": 1234.56789, "fraction": "-3", "relation": "<="},
  {"name": "=a|b_", "t": 10, "mean_life": 2e-4000, "fraction": "2/5", "relation": "="},
  {"name": "<b>,\"$", "t": null, "mean_life": "Inf", "fraction": null, "relation": null}
]
`,
		FormatMarkdown: `
| name | t | mean_life | fraction | relation |
|:--|--:|--:|:--|:--|
| 泵 1 | 0.123456789 | 1234.57 | -3 | <= |
| =a\|b\_ | 10 | 2e-4000 | 2/5 | = |
| &lt;b>,"\$ |  | Inf |  |  |
`,
		FormatLaTeX: "\n" + latexOtherLetter + `\begin{tabular}{lrrll}
\hline
name & t & mean\_life & fraction & relation \\
\hline
\consecchar{泵}{6CF5} 1 & $0.123456789$ & $1234.57$ & $-3$ & $<=$ \\
=a\textbar{}b\_ & $10$ & $2\times10^{-4000}$ & $2/5$ & $=$ \\
\textless{}b\textgreater{},"\$ &  & $\infty$ &  &  \\
\hline
\end{tabular}
`,
	} {
		if got := written(t, table, format); got != want[1:] {
			t.Errorf("%v:\n%s\nwant:%s", format, got, want)
		}
	}
}

func TestDisplay(t *testing.T) {
	for _, c := range []struct {
		cell   Cell
		digits int
		want   string
	}{
		{failing(0), 6, "1"},
		{failing(1), 6, "0"},
		{failing(0.04), 1, "0.96"},
		{failing(1.3e-7), 6, "0.9999999"},
		{failing(1e-15), 6, "0.999999999999999"},
		{failing(1e-16), 17, "1-1e-16"},
		{failing(1e-20).Given(), 6, "1-1e-20"},
		{failing(1.2345e-9).Given(), 3, "0.9999999987655"},
		{Probability(numeric.ChanceOfQ(tiny(1.6, 478))), 6, "1-1.6e-478"},
		{Probability(numeric.ChanceOfP(tiny(3.14159, 4000))), 2, "3.1e-4000"},
		{Float(0.9), 17, "0.9"},
		{Float(1234), 2, "1200"},
		{Float(1234567), 6, "1.23457e+06"},
		{Float(math.Inf(-1)), 6, "-Inf"},
		{Float(math.NaN()), 6, ""},
		{Int(1e15), 1, "1000000000000000"},
		{Int(-7), 1, "-7"},
		{Text("a\x1b[2J\u009b\u202e\nb"), 6, `a\x1b[2J\u009b\u202e b`},
	} {
		table := New("x")
		table.Add(c.cell)
		if got := table.At(0, 0).Display(c.digits); got != c.want {
			t.Errorf("%v to %d digits is %q, want %q", c.cell, c.digits, got, c.want)
		}
	}
}

func TestNeverRoundsUpToOne(t *testing.T) {
	for q := 0.5; q > 1e-20; q *= 0.93 {
		for digits := 1; digits <= MaxDigits; digits++ {
			if shown := failing(q).Display(digits); !strings.HasPrefix(shown, "0.") && !strings.HasPrefix(shown, "1-") {
				t.Fatalf("1 - %g to %d digits is %s", q, digits, shown)
			}
		}
	}
}

func TestCellsReadBack(t *testing.T) {
	table := New("n", "r")
	table.Add(Int(3), failing(1e-30))
	n, isNumber := table.At(0, table.Index("n")).Value()
	r, isChance := table.At(0, table.Index("r")).Chance()
	if !isNumber || !isChance || n.Float() != 3 || r.Q.Float() != 1e-30 || table.Len() != 1 {
		t.Errorf("read back %v and %v", n, r)
	}
}

func TestCSVHoldsNoFormula(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", "+x": "'+x", "-x": "'-x", "@x": "'@x", "\t=1": "' =1", "-1+A1": "'-1+A1",
		"-3": "-3", "-0.5": "-0.5", "a;=1": `"a;=1"`, "": `""`,
	} {
		table := New(text)
		table.Add(Text(text))
		if got := written(t, table, FormatCSV); got != want+"\n"+want+"\n" {
			t.Errorf("%q is written as %q, want %q", text, got, want)
		}
	}
}

func TestParseFormat(t *testing.T) {
	var format Format
	if err := format.Set("LaTeX"); err != nil || format != FormatLaTeX {
		t.Errorf("got %v, %v", format, err)
	}
	if err := format.Set("jsno"); !errs.IsInput(err) || !strings.Contains(err.Error(), "mean json") {
		t.Errorf("got %v", err)
	}
}

func TestWriteErrors(t *testing.T) {
	if err := New("x").Write(io.Discard, FormatText, 18); !errs.IsInput(err) {
		t.Errorf("18 digits: %v", err)
	}
	reader, writer := io.Pipe()
	reader.Close()
	if err := New("x").Write(writer, FormatJSON, 6); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("closed pipe: %v", err)
	}
}

func FuzzRoundTrip(f *testing.F) {
	f.Add("a,\"b\"\n", 0.1)
	f.Add("\x1b]0;\u0085\\", -1e-200)
	f.Fuzz(func(t *testing.T, text string, x float64) {
		if !(math.Abs(x) > 1e-300 && math.Abs(x) < 1e300) {
			return
		}
		table := New("text", "x")
		table.Add(Text(text), Float(x))
		for format := range Format(len(FormatNames())) {
			if out := written(t, table, format); strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && isControl(r) }) {
				t.Errorf("%v holds a control: %q", format, out)
			}
		}
		var rows []struct {
			Text string
			X    float64
		}
		if err := json.Unmarshal([]byte(written(t, table, FormatJSON)), &rows); err != nil || rows[0].Text != string([]rune(text)) || rows[0].X != x {
			t.Errorf("JSON gives %v, %v", rows, err)
		}
		records, err := csv.NewReader(strings.NewReader(written(t, table, FormatCSV))).ReadAll()
		if err != nil || len(records) != 2 {
			t.Fatalf("CSV gives %q, %v", records, err)
		}
		if back, _ := strconv.ParseFloat(records[1][1], 64); back != x {
			t.Errorf("CSV gives %v for %v", back, x)
		}
	})
}

func BenchmarkMillionRows(b *testing.B) {
	for format := range Format(len(FormatNames())) {
		b.Run(format.String(), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				table := New("system", "component", "birnbaum", "criticality")
				for i := range 1_000_000 {
					table.Add(Text("consecutive-3-out-of-1000000:F"), Int(i), Float(1/float64(i+3)), Float(math.Sqrt(float64(i))))
				}
				if err := table.Write(io.Discard, format, DefaultDigits); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
