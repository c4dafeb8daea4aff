package plot_test

import (
	"bytes"
	"cmp"
	"flag"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/plot/picture"
	"github.com/consec/consec/internal/base/errs"
	"github.com/consec/consec/internal/base/numeric"
)

var gallery = flag.String("gallery", "", "a folder in which to keep the sample figures, in every format")

func TestSamplesInEveryFormat(t *testing.T) {
	folder := cmp.Or(*gallery, t.TempDir())
	for name, sample := range plot.Samples() {
		for extension, start := range map[string]string{".svg": "<svg", ".PDF": "%PDF", ".png": "\x89PNG"} {
			var file bytes.Buffer
			write, err := picture.WriterFor(name + extension)
			if err == nil {
				err = write(sample.Figure, &file)
			}
			if err != nil || !bytes.HasPrefix(file.Bytes(), []byte(start)) {
				t.Errorf("%s%s starts with %.8q: %v", name, extension, file.Bytes(), err)
			}
			if err := os.WriteFile(filepath.Join(folder, name+extension), file.Bytes(), 0o666); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestAHigherBarTakesMoreOfThePicture(t *testing.T) {
	values := []numeric.Wide{numeric.From(1), numeric.From(3)}
	bars := plot.Bars{Y: plot.Axis{Scale: plot.Linear}, Series: []plot.BarSeries{{Values: values}}}
	var file bytes.Buffer
	write, _ := picture.WriterFor("bars.png")
	if err := write(plot.Figure{Panels: []plot.Panel{bars}}, &file); err != nil {
		t.Fatal(err)
	}
	drawn, err := png.Decode(&file)
	if err != nil {
		t.Fatal(err)
	}
	var blue [2]float64 // in each half
	size := drawn.Bounds().Size()
	for dot := range size.X * size.Y {
		x, y := dot%size.X, dot/size.X
		if r, _, b, _ := drawn.At(x, y).RGBA(); r == 0 && b > 0x8000 {
			blue[2*x/size.X]++
		}
	}
	if ratio := blue[1] / blue[0]; !(math.Abs(ratio-3) < 0.1) {
		t.Errorf("the bars have %v dots, want them as 1 to 3", blue)
	}
}

func TestTextWidthIsThatOfTheFont(t *testing.T) {
	font, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		t.Fatal(err)
	}
	face, _ := opentype.NewFace(font, &opentype.FaceOptions{Size: 1000, DPI: 72})
	for r := ' '; r <= '~'; r++ {
		want, _ := face.GlyphAdvance(r)
		if got := plot.TextWidth(string(r), 1000); math.Abs(got-float64(want)/64) > 1 {
			t.Errorf("%q is %v wide, want %v", r, got, want)
		}
	}
}

func TestWriterForSuggestsAnExtension(t *testing.T) {
	if _, err := picture.WriterFor("a.pgn"); !errs.IsInput(err) || !strings.Contains(err.Error(), "nearest is .png") {
		t.Error(err)
	}
}
