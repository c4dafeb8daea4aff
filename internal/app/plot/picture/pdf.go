package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/sfnt"

	"github.com/consec/consec/internal/app/plot"
)

const pdfFont = "LiberationSans"

func writePDF(f plot.Figure, w io.Writer) error {
	font, err := parseFont()
	if err != nil {
		return err
	}
	page := f.Page()
	pdf := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: page.Width, Ht: page.Height}})
	pdf.AddUTF8FontFromBytes(pdfFont, "", bytes.Clone(liberationsansregular.TTF))
	pdf.AddPage()
	pdf.SetLineJoinStyle("round")
	page.Draw(pdfCanvas{pdf, font})
	return pdf.Output(w)
}

type pdfCanvas struct {
	pdf  *fpdf.Fpdf
	font *sfnt.Font
}

// setColor is for both fills and strokes.
func (c pdfCanvas) setColor(shade color.Color) {
	rgb := color.NRGBAModel.Convert(shade).(color.NRGBA)
	c.pdf.SetFillColor(int(rgb.R), int(rgb.G), int(rgb.B))
	c.pdf.SetDrawColor(int(rgb.R), int(rgb.G), int(rgb.B))
	c.pdf.SetAlpha(float64(rgb.A)/0xff, "Normal")
}

func (c pdfCanvas) trace(path []plot.Point, shade color.Color) {
	c.setColor(shade)
	c.pdf.MoveTo(path[0].X, path[0].Y)
	for _, p := range path[1:] {
		c.pdf.LineTo(p.X, p.Y)
	}
}

func (c pdfCanvas) Fill(outline []plot.Point, shade color.Color) {
	c.trace(outline, shade)
	c.pdf.DrawPath("F")
}

func (c pdfCanvas) Disc(centre plot.Point, radius float64, shade color.Color) {
	c.setColor(shade)
	c.pdf.Circle(centre.X, centre.Y, radius, "F")
}

func (c pdfCanvas) Stroke(path []plot.Point, style plot.LineStyle) {
	c.pdf.SetLineWidth(style.Width)
	c.pdf.SetDashPattern(style.Dashes, 0)
	c.trace(path, style.Color)
	c.pdf.DrawPath("D")
}

func (c pdfCanvas) Text(t plot.Text) {
	text := boxMissing(c.font, t.Text)
	c.setColor(color.Black)
	c.pdf.SetFont(pdfFont, "", t.Size)
	c.pdf.TransformBegin()
	if t.Upright {
		c.pdf.TransformRotate(90, t.At.X, t.At.Y)
	}
	c.pdf.Text(t.At.X-t.Align*c.pdf.GetStringWidth(text), t.At.Y, text)
	c.pdf.TransformEnd()
}

func (c pdfCanvas) Image(frame plot.Box, picture image.Image) {
	var file bytes.Buffer
	c.pdf.SetError(png.Encode(&file, picture))
	name, options := fmt.Sprint(frame), fpdf.ImageOptions{ImageType: "png"}
	c.setColor(color.Black) // or the image would take the opacity of the last shape
	c.pdf.RegisterImageOptionsReader(name, options, &file)
	c.pdf.ImageOptions(name, frame.Left, frame.Top, frame.Width(), frame.Height(), false, options, 0, "")
}
