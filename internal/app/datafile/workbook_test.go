package datafile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/consec/consec/internal/base/errs"
)

// saved has another program write a workbook, from cell B2 on, with a number format on column C.
func saved(t *testing.T, format string, edit func(*excelize.File) error, rows ...[]any) string {
	t.Helper()
	book := excelize.NewFile()
	var err error
	for i, row := range rows {
		err = errors.Join(err, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &row))
	}
	if format != "" {
		style, styleErr := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
		err = errors.Join(err, styleErr, book.SetCellStyle("Sheet1", "C1", "C9", style))
	}
	if edit != nil {
		err = errors.Join(err, edit(book))
	}
	var file strings.Builder
	if err := errors.Join(err, book.Write(&file)); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func secondSheet(cell string, visible bool) func(*excelize.File) error {
	return func(book *excelize.File) error {
		_, err := book.NewSheet("More")
		return errors.Join(err, book.SetCellValue("More", "A1", cell), book.SetSheetVisible("More", visible))
	}
}

func TestWorkbooks(t *testing.T) {
	pumps := [][]any{{"Survey"}, {}, {"Name", "P"}, {"Süd", 0.97912345}, {7, "0,5"}}
	whole := saved(t, "", nil, pumps...)
	check(t, components, []example{
		{saved(t, `0.00" days"`, nil, pumps...), "p|0.97912345|0.5|Süd|7"},
		{saved(t, "0%", nil, []any{"name", "p (%)"}, []any{"A", 0.979}), "p|97.9%|A"},
		{saved(t, "d-mmm", nil, pumps...), `!sheet "Sheet1", row 5, column "P": "23:29:56.266" is a date`},
		{saved(t, "", secondSheet("notes", true), pumps...), "p|0.97912345|0.5|Süd|7"},
		{saved(t, "", secondSheet("q", false), pumps...), "p|0.97912345|0.5|Süd|7"},
		{saved(t, "", secondSheet("q", true), pumps...), `!"More"`},
		{saved(t, "", nil), "!is empty"},
		{whole[:len(whole)/2], "!not a sound xlsx"},
	})
	uncalculated := func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "C3", "B3+1") }
	check(t, life(""), []example{
		{saved(t, "", nil, []any{"time", "failed"}, []any{1.234, true}, []any{500, false}), "1.234 500+"},
		{saved(t, "", nil, []any{10}, []any{20}), "10 20"},
		{saved(t, "", nil, []any{"time"}, []any{30 * time.Hour}), "30"},
		{saved(t, "", uncalculated, []any{"start", "end"}, []any{1}), "!never calculated"},
	})
}

// packed wraps rows of XML in the least that makes a workbook. A size above 0 is declared for them.
func packed(rows string, size uint64) string {
	var file strings.Builder
	archive := zip.NewWriter(&file)
	add := func(name, content string) {
		part, _ := archive.Create(name)
		io.WriteString(part, content)
	}
	add("xl/workbook.xml", `<workbook><sheets><sheet name="a" id="1"/></sheets></workbook>`)
	add("xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Type="x/worksheet" Target="/xl/a.xml"/></Relationships>`)
	if size > 0 {
		archive.CreateRaw(&zip.FileHeader{Name: "xl/a.xml", Method: zip.Deflate, UncompressedSize64: size})
	} else {
		add("xl/a.xml", "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
	}
	archive.Close()
	return file.String()
}

const inlineRows = `<row><c t="inlineStr"><is><r><t>p</t></r><rPh><t>pi</t></rPh></is></c></row><row r="7"><c r="A7"><v>0.97899999999999998</v></c></row>`

func TestBareWorkbooks(t *testing.T) {
	check(t, components, []example{
		{packed(inlineRows, 0), "p|0.979"},
		{packed(inlineRows+`<row><c t="e"><v>#N/A</v></c></row>`, 0), "!row 8"},
		{packed(inlineRows+`<row><c t="s"><v>3</v></c></row>`, 0), "!not a sound xlsx"},
		{packed(inlineRows+`<row><c><v>0.5`, 0), "!not a sound xlsx"},
	})
	if _, err := components(t.Context(), packed("", 1<<40)); !errs.IsLimit(err) {
		t.Errorf("a workbook that unpacks to a terabyte: %v", err)
	}
}

func FuzzWorksheet(f *testing.F) {
	f.Add(inlineRows)
	f.Add(`<row><c r="XFD1" s="1" t="b"><f/><v>1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) { readsOrRefuses(t, packed(rows, 0), "") })
}
