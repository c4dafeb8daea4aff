package plot

import (
	"image/color"
	"math"
	"slices"

	gonum "gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lengths are in points.
const (
	margin      vg.Length = 10
	rowHeight   vg.Length = 34
	axisHeight  vg.Length = 48
	keyWidth    vg.Length = 90
	titleHeight vg.Length = 22
	fontSize    vg.Length = 10
)

// paper is the width of a page, and the height on it of a panel and of a heat map.
type paper struct{ width, panel, heatMap vg.Length }

func fullPaper() paper { return paper{480, 270, 380} }

// tilePaper keeps the lettering legible across a phone, or half a page.
func tilePaper() paper { return paper{320, 225, 250} }

// page is a figure laid out.
type page struct {
	title         string
	scenes        []scene
	width, height vg.Length
}

func (f Figure) page(size paper) page {
	p := page{title: f.Title, width: size.width, height: margin}
	if f.Title != "" {
		p.height += titleHeight
	}
	for i, panel := range f.Panels {
		s := panel.scene()
		if s.paper = size; i > 0 && slices.Equal(p.scenes[i-1].legend, s.legend) {
			p.scenes[i-1].legend = nil // one legend serves both
		}
		p.scenes = append(p.scenes, s)
	}
	for _, s := range p.scenes {
		p.height += s.height()
	}
	return p
}

func (s scene) height() vg.Length {
	_, height := flow(s.legend, s.paper.width-2*margin)
	if s.title != "" {
		height += titleHeight
	}
	if widest, _ := s.x.measure(); s.hasUprightLabels() {
		height += widest - fontSize
	}
	if s.key != nil {
		return height + s.paper.heatMap
	}
	if s.rows > 0 {
		return height + axisHeight + rowHeight*vg.Length(s.rows)
	}
	return height + s.paper.panel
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
	c.Min.Y = c.Max.Y - s.paper.panel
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
	gap := ""
	if s.x.grid {
		s.x = s.x.thinned(s.labelRoom())
	} else if s.hasUprightLabels() {
		p.X.Tick.Label.Rotation, p.X.Tick.Label.XAlign, p.X.Tick.Label.YAlign = math.Pi/2, text.XRight, text.YCenter
		gap = "  " // gonum lets an upright label touch its tick
	}
	s.x.dress(&p.X, s.image == nil, gap)
	s.y.dress(&p.Y, s.image == nil, "")
	if s.rows > 0 {
		p.HideY()
		p.Y.Min, p.Y.Max = 0, 1
	}
	p.Add(s)
	return p
}

// labelRoom is about the length of the horizontal axis.
func (s scene) labelRoom() vg.Length {
	if s.key != nil {
		return s.paper.width*0.75 - keyWidth/2
	}
	return s.paper.width * 0.75
}

func (s scene) hasUprightLabels() bool { return !s.x.grid && s.x.labelsWidth() > s.labelRoom() }

// thinned drops every other label of a scale until the rest have room.
func (s side) thinned(room vg.Length) side {
	s.ticks = slices.Clone(s.ticks)
	for s.labelsWidth() > room {
		keep := false
		for i, t := range s.ticks {
			if t.label != "" {
				if keep = !keep; !keep {
					s.ticks[i].label = ""
				}
			}
		}
	}
	return s
}

// labelsWidth is the room that the labels need side by side, evenly spaced.
func (s side) labelsWidth() vg.Length {
	widest, count := s.measure()
	return widest * count
}

func (s side) measure() (widest, count vg.Length) {
	for _, t := range s.ticks {
		if t.label != "" {
			widest, count = max(widest, entryStyle().Width(t.label)+3), count+1
		}
	}
	return widest, count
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
	for _, edge := range s.edges {
		c.StrokeLines(draw.LineStyle{Color: edge.pen.color(), Width: 0.75}, points(edge.spots...))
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
	for _, label := range s.captions {
		c.FillText(entryStyle(), vg.Point{X: c.Min.X, Y: y(label.y)}, fitted(entryStyle(), label.text, c.Size().X))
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
