package plot

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"image"
	"image/color"
	"io"
	"strings"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// SVG returns an svg element that is both a whole file and fit to stand in an
// HTML page. It has a viewBox, and neither ids, scripts nor links.
func (f Figure) SVG() []byte { return f.svg(fullPaper()) }

// Tiles returns a small SVG for each panel, without the title of the figure.
func (f Figure) Tiles() (tiles [][]byte) {
	for _, panel := range f.Panels {
		tiles = append(tiles, Figure{Panels: []Panel{panel}}.svg(tilePaper()))
	}
	return tiles
}

func (f Figure) svg(size paper) []byte {
	page := f.page(size)
	canvas := vgsvg.New(page.width, page.height)
	page.draw(canvas)
	var drawn strings.Builder
	canvas.WriteTo(&drawn) // a Builder does not fail
	_, body, _ := strings.Cut(drawn.String(), "<svg")
	_, body, _ = strings.Cut(body, ">")
	name := f.Title
	for _, s := range page.scenes {
		name = cmp.Or(name, s.title, s.y.title, s.x.title)
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%[1]gpt" height="%[2]gpt" viewBox="0 0 %[1]g %[2]g" role="img" aria-label="%s">`,
		page.width, page.height, html.EscapeString(shorten(name, 200)))
	// Arial has the widths of Liberation Sans; gonum mislabels its PNG images and does not let them stretch.
	out.WriteString(strings.NewReplacer(
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
		`<image `, `<image preserveAspectRatio="none" `,
		`"data:image/jpg;`, `"data:image/png;`).Replace(body))
	return out.Bytes()
}

func (f Figure) writeSVG(w io.Writer) error {
	_, err := w.Write(f.SVG())
	return err
}

func (f Figure) writePNG(w io.Writer) error {
	const dotsPerInch = 192
	page := f.page(fullPaper())
	canvas := vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(page.width, page.height), vgimg.UseDPI(dotsPerInch))}
	page.draw(boxingPNG{canvas})
	_, err := canvas.WriteTo(w)
	return err
}

// boxingPNG shows a box for a character that the font lacks, which gonum would drop.
type boxingPNG struct{ vgimg.PngCanvas }

func (c boxingPNG) FillString(face font.Face, at vg.Point, text string) {
	c.PngCanvas.FillString(face, at, strings.Map(func(r rune) rune {
		if index, _ := face.Face.GlyphIndex(nil, r); index == 0 {
			return '□'
		}
		return r
	}, text))
}

func (f Figure) writePDF(w io.Writer) error {
	page := f.page(fullPaper())
	canvas := mendedPDF{vgpdf.New(page.width, page.height)}
	page.draw(canvas)
	_, err := canvas.WriteTo(w)
	return err
}

// mendedPDF works around three faults of gonum's PDF canvas.
type mendedPDF struct{ *vgpdf.Canvas }

// SetColor keeps a tint from turning grey: gonum darkens it by its opacity, and PDF does so again.
func (c mendedPDF) SetColor(shade color.Color) {
	if tint, ok := shade.(color.NRGBA); ok {
		shade = color.RGBA(tint)
	}
	c.Canvas.SetColor(shade)
}

// DrawImage turns the image over, because gonum draws it upside down.
func (c mendedPDF) DrawImage(frame vg.Rectangle, picture image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: frame.Min.Y + frame.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(frame, picture)
}

// FillString draws text beyond ASCII as outlines, because gonum's fonts would garble it.
func (c mendedPDF) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		c.Canvas.FillString(face, at, text)
		return
	}
	for _, r := range text {
		if outline := glyphOutline(face, r, at); outline != nil {
			c.Fill(outline)
		}
		at.X += face.Width(string(r))
	}
}

func glyphOutline(face font.Face, r rune, origin vg.Point) (path vg.Path) {
	const em = 1000
	index, _ := face.Face.GlyphIndex(nil, r) // 0 is the box for a missing glyph
	segments, _ := face.Face.LoadGlyph(nil, index, fixed.I(em), nil)
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = origin.Add(vg.Point{X: vg.Length(arg.X), Y: -vg.Length(arg.Y)}.Scale(face.Font.Size / (64 * em)))
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(p[0])
		case sfnt.SegmentOpLineTo:
			path.Line(p[0])
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(p[0], p[1], p[2])
		}
		pen = path[len(path)-1].Pos
	}
	return path
}
