package picture

import (
	"image"
	"image/color"
	"io"
	"math"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"

	"github.com/consec/consec/internal/app/plot"
)

const (
	dotsPerInch  = 192
	dotsPerPoint = dotsPerInch / 72.0
)

func writePNG(f plot.Figure, w io.Writer) error {
	font, err := parseFont()
	if err != nil {
		return err
	}
	page := f.Page()
	c := pngCanvas{gg.NewContext(int(page.Width*dotsPerPoint), int(page.Height*dotsPerPoint)), font}
	c.dots.SetLineCapButt()
	page.Draw(c)
	return c.dots.EncodePNG(w)
}

type pngCanvas struct {
	dots *gg.Context
	font *sfnt.Font
}

func inDots(p plot.Point) (x, y float64) { return p.X * dotsPerPoint, p.Y * dotsPerPoint }

func (c pngCanvas) trace(path []plot.Point, shade color.Color) {
	c.dots.SetColor(shade)
	for _, p := range path {
		c.dots.LineTo(inDots(p))
	}
}

func (c pngCanvas) Fill(outline []plot.Point, shade color.Color) {
	c.trace(outline, shade)
	c.dots.Fill()
}

func (c pngCanvas) Disc(centre plot.Point, radius float64, shade color.Color) {
	x, y := inDots(centre)
	c.dots.SetColor(shade)
	c.dots.DrawCircle(x, y, radius*dotsPerPoint)
	c.dots.Fill()
}

func (c pngCanvas) Stroke(path []plot.Point, style plot.LineStyle) {
	var dashes []float64
	for _, length := range style.Dashes {
		dashes = append(dashes, length*dotsPerPoint)
	}
	c.dots.SetDash(dashes...)
	c.dots.SetLineWidth(style.Width * dotsPerPoint)
	c.trace(path, style.Color)
	c.dots.Stroke()
}

func (c pngCanvas) Text(t plot.Text) {
	face, _ := opentype.NewFace(c.font, &opentype.FaceOptions{Size: t.Size, DPI: dotsPerInch}) // it never fails
	x, y := inDots(t.At)
	x, y = math.Round(x), math.Round(y) // between dots the letters would blur
	c.dots.Push()
	defer c.dots.Pop()
	if t.Upright {
		c.dots.RotateAbout(-math.Pi/2, x, y)
	}
	c.dots.SetFontFace(face)
	c.dots.SetColor(color.Black)
	c.dots.DrawStringAnchored(boxMissing(c.font, t.Text), x, y, t.Align, 0)
}

func (c pngCanvas) Image(frame plot.Box, picture image.Image) {
	size := picture.Bounds().Size()
	c.dots.Push()
	defer c.dots.Pop()
	c.dots.Translate(inDots(plot.Point{X: frame.Left, Y: frame.Top}))
	c.dots.Scale(frame.Width()*dotsPerPoint/float64(size.X), frame.Height()*dotsPerPoint/float64(size.Y))
	c.dots.DrawImage(picture, 0, 0)
}
