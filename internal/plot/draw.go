package plot

import (
	"image/color"
	"math"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points.
const (
	pageWidth   vg.Length = 480
	margin      vg.Length = 10
	panelHeight vg.Length = 270
	mapHeight   vg.Length = 380
	keyWidth    vg.Length = 90
	titleHeight vg.Length = 22
	fontSize    vg.Length = 10
)

// page is a figure laid out.
type page struct {
	title  string
	scenes []scene
	height vg.Length
}

func (f Figure) page() page {
	p := page{title: f.Title, height: margin}
	if f.Title != "" {
		p.height += titleHeight
	}
	for _, panel := range f.Panels {
		s := panel.scene()
		p.scenes, p.height = append(p.scenes, s), p.height+s.height()
	}
	return p
}

func (s scene) height() vg.Length {
	_, height := flow(s.legend)
	if s.title != "" {
		height += titleHeight
	}
	if s.key != nil {
		return height + mapHeight
	}
	return height + panelHeight
}

func lettering(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: color.Black, XAlign: x, YAlign: y, Handler: gonum.DefaultTextHandler,
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

// fitted shortens a name until it fits.
func fitted(style text.Style, name string, room vg.Length) string {
	most := 120
	for most > 10 && style.Width(shorten(name, most)) > room {
		most -= 2
	}
	return shorten(name, most)
}

func (p page) draw(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	c = draw.Crop(c, margin, -margin, 0, -margin)
	c = drawTitle(c, p.title, fontSize+3)
	// Stacked panels start at the same place, so that their axes line up.
	var indent vg.Length
	for _, s := range p.scenes {
		indent = max(indent, s.indent(c))
	}
	for _, s := range p.scenes {
		panel := c
		panel.Min.Y = c.Max.Y - s.height()
		s.draw(panel, indent-s.indent(c))
		c.Max.Y = panel.Min.Y
	}
}

// drawTitle returns the room below the title.
func drawTitle(c draw.Canvas, title string, size vg.Length) draw.Canvas {
	if title != "" {
		style := lettering(size, text.XCenter, text.YCenter)
		c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y - titleHeight/2 + 2}, fitted(style, title, c.Size().X))
		c.Max.Y -= titleHeight
	}
	return c
}

func (s scene) indent(c draw.Canvas) vg.Length {
	c.Min.Y = c.Max.Y - panelHeight
	return s.axes().DataCanvas(c).Min.X - c.Min.X
}

func (s scene) draw(c draw.Canvas, shift vg.Length) {
	c.Min.Y += margin
	c = drawLegend(drawTitle(c, s.title, fontSize+1), s.legend)
	if s.isEmpty() {
		c.FillText(lettering(fontSize, text.XCenter, text.YCenter), c.Center(), nothingToDraw)
		return
	}
	c = draw.Crop(c, shift, 0, margin/2, 0)
	if s.key != nil {
		key, bar := s.key.axes(), c
		key.HideX()
		c.Max.X -= keyWidth
		frame := s.axes().DataCanvas(c)
		bar.Min.X, bar.Min.Y, bar.Max.Y = c.Max.X+margin, frame.Min.Y, frame.Max.Y
		bar.Max.X = min(bar.Max.X+margin, key.DataCanvas(bar).Min.X+14)
		key.Draw(bar)
	}
	s.axes().Draw(c)
}

func (s scene) axes() *gonum.Plot {
	p := gonum.New()
	p.BackgroundColor = nil
	gap, room := "", pageWidth*0.75
	if s.key != nil {
		room -= keyWidth / 2
	}
	if s.x.labelsWidth() > room {
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, text.XRight, text.YCenter
		gap = "  " // gonum lets an upright label touch its tick
	}
	s.x.dress(&p.X, s.image == nil, gap)
	s.y.dress(&p.Y, s.image == nil, "")
	p.Add(s)
	return p
}

// labelsWidth is the room that the labels need side by side, evenly spaced.
func (s side) labelsWidth() vg.Length {
	var widest, count vg.Length
	for _, t := range s.ticks {
		if t.label != "" {
			widest, count = max(widest, entryStyle().Width(t.label)+3), count+1
		}
	}
	return widest * count
}

func (s side) dress(axis *gonum.Axis, padded bool, gap string) {
	if axis.Min, axis.Max, axis.Padding = 0, 1, 0; padded {
		axis.Min, axis.Max = -0.02, 1.02
	}
	axis.Label.Text, axis.Label.Padding = s.title, 4
	axis.Label.TextStyle.Font = lettering(fontSize, 0, 0).Font
	axis.Tick.Label.Font, axis.Tick.Length = lettering(fontSize-1, 0, 0).Font, 4
	var ticks gonum.ConstantTicks
	for _, t := range s.ticks {
		if t.label != "" {
			t.label += gap
		}
		ticks = append(ticks, gonum.Tick{Value: t.at, Label: t.label})
	}
	axis.Tick.Marker = ticks
}

// Plot draws the shapes inside the axes.
func (s scene) Plot(c draw.Canvas, p *gonum.Plot) {
	x, y := p.Transforms(&c)
	points := func(spots ...spot) (points []vg.Point) {
		for _, s := range spots {
			points = append(points, vg.Point{X: x(s.x), Y: y(s.y)})
		}
		return points
	}
	grid := draw.LineStyle{Color: color.Gray{0xe2}, Width: 0.5}
	for _, t := range s.x.ticks {
		if s.x.grid && t.label != "" {
			c.StrokeLine2(grid, x(t.at), c.Min.Y, x(t.at), c.Max.Y)
		}
	}
	for _, t := range s.y.ticks {
		if s.y.grid && t.label != "" {
			c.StrokeLine2(grid, c.Min.X, y(t.at), c.Max.X, y(t.at))
		}
	}
	if s.image != nil {
		c.DrawImage(c.Rectangle, s.image)
		c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 0.5}, points(spot{0, 0}, spot{0, 1}, spot{1, 1}, spot{1, 0}, spot{0, 0}))
	}
	for _, a := range s.areas {
		c.FillPolygon(a.color, points(a.outline...))
	}
	for _, dots := range s.dots {
		style := dots.pen.dot(len(dots.spots))
		for _, point := range points(dots.spots...) {
			c.DrawGlyph(style, point)
		}
	}
	for _, line := range s.strokes {
		c.StrokeLines(line.pen.line(), points(line.spots...))
	}
}

func (p pen) line() draw.LineStyle {
	return draw.LineStyle{Color: p.color(), Width: 1.5, Dashes: p.dashes()}
}

// dot is smaller among many.
func (p pen) dot(count int) draw.GlyphStyle {
	shapes := [...]draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}
	return draw.GlyphStyle{Color: p.color(), Shape: shapes[p%3], Radius: vg.Length(max(1.4, 2.8-float64(count)/150))}
}
