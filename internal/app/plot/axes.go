package plot

import (
	"image/color"
	"slices"
	"strconv"
)

const (
	tickLength = 4.0
	// labelOffset is from an axis to the labels of its ticks.
	labelOffset = tickLength + 3
	// axisTitleRoom is taken by the title of an axis, beyond the labels.
	axisTitleRoom = fontSize + 7
)

func axisLine() LineStyle { return LineStyle{Color: color.Black, Width: 0.5} }

// indent is the room that the vertical axis needs to its left.
func (s scene) indent() float64 {
	if s.rows > 0 {
		return s.overhang()
	}
	widest, _ := s.y.measure()
	return axisTitleRoom + widest + labelOffset
}

// overhang is how far a label at an end of the horizontal axis may reach past it.
func (s scene) overhang() float64 {
	if s.hasUprightLabels() {
		return 0
	}
	widest, _ := s.x.measure()
	return max(0, widest/2-margin)
}

// footing is the room that the horizontal axis needs below it.
func (s scene) footing() float64 { return labelOffset + s.labelHeight() + axisTitleRoom + 3 }

func (s scene) labelHeight() float64 {
	if !s.hasUprightLabels() {
		return labelSize
	}
	widest, _ := s.x.measure()
	return widest
}

// labelRoom is about the length of the horizontal axis.
func (s scene) labelRoom() float64 {
	if s.key != nil {
		return s.paper.width*0.75 - keyWidth/2
	}
	return s.paper.width * 0.75
}

func (s scene) hasUprightLabels() bool { return !s.x.grid && s.x.labelsWidth() > s.labelRoom() }

// isNumbered reports whether the labels count up evenly, so that the eye can fill in any that are left out.
func (s side) isNumbered() bool {
	numbers := make([]int, len(s.ticks))
	for i, t := range s.ticks {
		number, err := strconv.Atoi(t.label)
		if err != nil || i > 1 && number-numbers[i-1] != numbers[1]-numbers[0] {
			return false
		}
		numbers[i] = number
	}
	return true
}

// thinned drops every other label of a scale until the rest have room.
func (s side) thinned(room float64) side {
	s.ticks = slices.Clone(s.ticks)
	for s.labelsWidth() > room {
		keep := true
		for i, t := range s.ticks {
			if t.label == "" {
				continue
			}
			if !keep {
				s.ticks[i].label = ""
			}
			keep = !keep
		}
	}
	return s
}

// labelsWidth is the room that the labels need side by side, evenly spaced.
func (s side) labelsWidth() float64 {
	const gap = 3
	widest, count := s.measure()
	return (widest + gap) * count
}

func (s side) measure() (widest, count float64) {
	for _, t := range s.ticks {
		if t.label != "" {
			widest = max(widest, TextWidth(t.label, labelSize))
			count++
		}
	}
	return widest, count
}

// length is less for a tick without a label.
func (t tick) length() float64 {
	if t.label == "" {
		return tickLength / 2
	}
	return tickLength
}

func (s scene) drawGrid(c Canvas, frame Box) {
	grid := LineStyle{Color: color.Gray{0xe2}, Width: 0.5}
	for _, t := range s.x.ticks {
		if s.x.grid && t.label != "" {
			x := s.place(frame, spot{x: t.at}).X
			c.Stroke([]Point{{x, frame.Top}, {x, frame.Bottom}}, grid)
		}
	}
	for _, t := range s.y.ticks {
		if s.y.grid && t.label != "" {
			y := s.place(frame, spot{y: t.at}).Y
			c.Stroke([]Point{{frame.Left, y}, {frame.Right, y}}, grid)
		}
	}
}

func (s scene) drawXAxis(c Canvas, frame Box) {
	y, upright := frame.Bottom, s.hasUprightLabels()
	c.Stroke([]Point{{frame.Left, y}, {frame.Right, y}}, axisLine())
	for _, t := range s.x.ticks {
		x := s.place(frame, spot{x: t.at}).X
		c.Stroke([]Point{{x, y}, {x, y + t.length()}}, axisLine())
		label := Text{Text: t.label, Size: labelSize, At: Point{x, y + labelOffset + labelSize/2}, Align: fromMiddle}
		if upright {
			label.At.Y, label.Align, label.Upright = y+labelOffset, fromEnd, true
		}
		write(c, label)
	}
	at := Point{frame.centre().X, y + labelOffset + s.labelHeight() + axisTitleRoom - fontSize/2 - 1}
	write(c, Text{Text: s.x.title, Size: fontSize, At: at, Align: fromMiddle})
}

func (s scene) drawYAxis(c Canvas, frame Box, indent float64) {
	x := frame.Left
	c.Stroke([]Point{{x, frame.Top}, {x, frame.Bottom}}, axisLine())
	for _, t := range s.y.ticks {
		y := s.place(frame, spot{y: t.at}).Y
		c.Stroke([]Point{{x, y}, {x - t.length(), y}}, axisLine())
		write(c, Text{Text: t.label, Size: labelSize, At: Point{x - labelOffset, y}, Align: fromEnd})
	}
	at := Point{x - indent + fontSize/2, frame.centre().Y}
	write(c, Text{Text: s.y.title, Size: fontSize, At: at, Align: fromMiddle, Upright: true})
}
