package datafile

import "strings"

// style is what a workbook's number format says about the meaning of a number.
type style uint8

const (
	plainStyle style = iota
	percentStyle
	dateStyle
)

func (w *workbook) style(index int) style {
	if index < 0 || index >= len(w.styles) {
		return plainStyle
	}
	return w.styles[index]
}

func (w *workbook) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := w.unmarshal(part, &styles); err != nil {
		return err
	}
	custom := make(map[int]style)
	for _, format := range styles.Custom {
		custom[format.ID] = styleOfCode(format.Code)
	}
	for _, format := range styles.Cells {
		style, isCustom := custom[format.ID]
		if !isCustom {
			style = builtInStyle(format.ID)
		}
		w.styles = append(w.styles, style)
	}
	return nil
}

func builtInStyle(id int) style {
	switch {
	case id == 9 || id == 10:
		return percentStyle
	case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 45 && id <= 47, id >= 50 && id <= 58:
		return dateStyle
	}
	return plainStyle
}

// styleOfCode reads a format such as 0.0% or [h]:mm, past literal text and colours.
func styleOfCode(code string) style {
	for code = strings.ToLower(code); code != ""; {
		first := code[0]
		switch code = code[1:]; first {
		case '"':
			_, code, _ = strings.Cut(code, `"`)
		case '\\', '_', '*':
			code = code[min(1, len(code)):]
		case '[':
			var inside string
			if inside, code, _ = strings.Cut(code, "]"); strings.Trim(inside, "hms") == "" {
				return dateStyle
			}
		case '%':
			return percentStyle
		case 'y', 'm', 'd', 'h', 's':
			return dateStyle
		}
	}
	return plainStyle
}
