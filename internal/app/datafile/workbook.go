package datafile

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/consec/consec/internal/base/errs"
)

// workbook reads the few parts of an xlsx file (ECMA-376) that hold values.
// A spreadsheet library would add milliseconds to the start of every command.
type workbook struct {
	name     string
	parts    map[string]*zip.File // by path, in lower case
	unpacked uint64
	strings  []string
	styles   []style
}

type tab struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
}

func readWorkbook(ctx context.Context, name string, data []byte, want schema) (*sheet, error) {
	grids, err := (&workbook{name: name}).read(ctx, data)
	if err != nil {
		if errs.IsLimit(err) || ctx.Err() != nil {
			return nil, err
		}
		return nil, errs.Inputf("%s is not a sound xlsx workbook (%q): save it again as xlsx or CSV", name, errs.Excerpt(err.Error()))
	}
	if want.sheet != "" {
		grids = slices.DeleteFunc(grids, func(g *grid) bool { return !strings.HasSuffix(g.name, fmt.Sprintf("sheet %q", want.sheet)) })
	}
	fitting := slices.DeleteFunc(slices.Clone(grids), func(g *grid) bool {
		_, score := want.findHeader(g)
		return score == 0
	})
	if len(fitting) == 0 {
		fitting = slices.DeleteFunc(slices.Clone(grids), func(g *grid) bool { return g.firstData() < 0 })
	}
	if len(fitting) > 1 {
		return nil, errs.Inputf("both %s and %s could hold the table: hide one sheet, or save the other as a file of its own", fitting[0].name, fitting[1].name)
	}
	return &sheet{grid: slices.Concat(fitting, grids, []*grid{newGrid(name)})[0]}, nil
}

// read returns the sheets that are neither hidden nor empty.
func (w *workbook) read(ctx context.Context, data []byte) ([]*grid, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	w.parts = make(map[string]*zip.File)
	for _, file := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	var book struct {
		Tabs []tab `xml:"sheets>sheet"`
	}
	if err := w.unmarshal("xl/workbook.xml", &book); err != nil {
		return nil, err
	}
	sheets, err := w.readLinks(ctx)
	if err != nil {
		return nil, err
	}
	var grids []*grid
	cells := 0
	for _, tab := range book.Tabs {
		part, isSheet := sheets[tab.ID]
		if !isSheet || tab.State == "hidden" || tab.State == "veryHidden" {
			continue
		}
		g := newGrid(fmt.Sprintf("%s, sheet %q", w.name, errs.Excerpt(tab.Name)))
		if err := w.readRows(ctx, part, g); err != nil {
			return nil, err
		}
		// Shared strings and gaps let a small part stand for a large sheet, so count the result too.
		if cells += len(g.ends); cells > MaxCells || !w.allow(uint64(g.text.Len())) {
			return nil, tooLarge(w.name)
		}
		if len(g.rows) > 0 {
			grids = append(grids, g)
		}
	}
	return grids, nil
}

// readLinks loads the strings and styles, and returns the part of each worksheet by its id.
func (w *workbook) readLinks(ctx context.Context) (map[string]string, error) {
	var links struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	err := w.unmarshal("xl/_rels/workbook.xml.rels", &links)
	sheets := make(map[string]string)
	for _, link := range links.All {
		if err != nil {
			break
		}
		part, absolute := strings.CutPrefix(link.Target, "/")
		if !absolute {
			part = path.Join("xl", part)
		}
		switch path.Base(link.Type) {
		case "worksheet":
			sheets[link.ID] = part
		case "sharedStrings":
			err = w.readStrings(ctx, part)
		case "styles":
			err = w.readStyles(part)
		}
	}
	return sheets, err
}

func (w *workbook) allow(size uint64) bool {
	w.unpacked += min(size, MaxBytes+1)
	return w.unpacked <= MaxBytes
}

// open trusts the size that a part declares, because archive/zip refuses to read past it.
func (w *workbook) open(part string, most uint64) (io.ReadCloser, error) {
	file := w.parts[strings.ToLower(part)]
	switch {
	case file == nil:
		return nil, fmt.Errorf("it has no part %s", part)
	case !w.allow(file.UncompressedSize64):
		return nil, tooLarge(w.name + ", once unpacked,")
	case file.UncompressedSize64 > most:
		return nil, errs.Limitf("%s has a part %q past the limit of %d MiB: save the table as CSV", w.name, errs.Excerpt(part), most>>20)
	}
	return file.Open()
}

// maxIndexBytes limits the parts that are held whole: the list of sheets, the links and the styles.
const maxIndexBytes = 16 << 20

func (w *workbook) unmarshal(part string, into any) error {
	content, err := w.open(part, maxIndexBytes)
	if err != nil {
		return err
	}
	defer content.Close()
	return xml.NewDecoder(content).Decode(into)
}

// maxDepth is far more than the nesting of any worksheet.
const maxDepth = 64

// walk calls visit for each token of a part, with the name of the innermost open element.
func (w *workbook) walk(ctx context.Context, part string, visit func(inside string, token xml.Token) error) error {
	content, err := w.open(part, MaxBytes)
	if err != nil {
		return err
	}
	defer content.Close()
	decoder, open := xml.NewDecoder(content), []string{""}
	for count := 0; count%4096 != 0 || ctx.Err() == nil; count++ {
		token, err := decoder.Token()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		if start, ok := token.(xml.StartElement); ok {
			if open = append(open, start.Name.Local); len(open) > maxDepth {
				return fmt.Errorf("%s is nested too deeply", part)
			}
		}
		if isPhonetic := slices.Contains(open, "rPh"); !isPhonetic {
			if err := visit(open[len(open)-1], token); err != nil {
				return err
			}
		}
		if _, ok := token.(xml.EndElement); ok {
			open = open[:len(open)-1]
		}
	}
	return ctx.Err()
}

func (w *workbook) readStrings(ctx context.Context, part string) error {
	var text []byte
	return w.walk(ctx, part, func(inside string, token xml.Token) error {
		switch token := token.(type) {
		case xml.CharData:
			if inside == "t" {
				text = append(text, token...)
			}
		case xml.EndElement:
			if inside == "si" {
				w.strings, text = append(w.strings, trim(string(text))), text[:0]
			}
		}
		return nil
	})
}
