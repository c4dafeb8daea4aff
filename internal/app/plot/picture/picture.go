// Package picture writes a figure as a file. It is apart from package plot
// because PNG and PDF need a font, which the web page does without.
package picture

import (
	"io"
	"path/filepath"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/sfnt"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/base/errs"
)

// WriterFor returns the function that writes a figure in the format that the extension of a file names.
func WriterFor(path string) (func(plot.Figure, io.Writer) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return writeSVG, nil
	case ".png":
		return writePNG, nil
	case ".pdf":
		return writePDF, nil
	}
	return nil, errs.Inputf("cannot tell what kind of picture %q is: end the name in .svg, .png or .pdf "+
		"(the nearest is %s), or give - for the terminal", path, errs.Nearest(filepath.Ext(path), ".svg", ".png", ".pdf"))
}

func writeSVG(f plot.Figure, w io.Writer) error {
	_, err := w.Write(f.SVG())
	return err
}

func parseFont() (*sfnt.Font, error) { return sfnt.Parse(liberationsansregular.TTF) }

// boxMissing shows a box for each character that the font lacks, which would otherwise be dropped.
func boxMissing(font *sfnt.Font, text string) string {
	return strings.Map(func(r rune) rune {
		if index, _ := font.GlyphIndex(nil, r); index == 0 {
			return '□'
		}
		return r
	}, text)
}
