// Package report lays out one self-contained HTML page, without scripts or links
// to other files. Every string that it is given is text, and stays text.
//
// It uses no template package: calling one makes the linker keep every exported
// method of the program.
package report

import (
	_ "embed"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/consec/consec/internal/app/plot"
	"github.com/consec/consec/internal/app/query"
	"github.com/consec/consec/internal/app/table"
)

//go:embed style.css
var style string

// Page is a report.
type Page struct {
	Title, Summary string
	Sections       []Section
	// Program and Command say what wrote the page.
	Program, Command string
	Digits           int
}

// Section is one part of a page. It shows those of its fields that are set.
type Section struct {
	Title string
	// LeftOut is why there is no result. Such sections are listed at the end, with their command.
	LeftOut string
	Text    string
	Drawing Drawing
	Figure  plot.Figure
	Tables  []Table
	Notes   []query.Note
	Method  string
	Command string
}

// Drawing is a Row or CutSets.
type Drawing interface{ draw(*markup) }

// markup is HTML in the making.
type markup struct{ strings.Builder }

// put writes trusted markup, with the texts escaped in place of each %s.
func (m *markup) put(format string, texts ...string) {
	escaped := make([]any, len(texts))
	for i, text := range texts {
		escaped[i] = escape(text)
	}
	fmt.Fprintf(m, format+"\n", escaped...)
}

func escape(text string) string { return html.EscapeString(table.Printable(text)) }

const head = `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>Reliability report: %s</title>`

// Write writes the page.
func (p Page) Write(w io.Writer) error {
	var m markup
	m.put(head, p.Title)
	m.WriteString("<style>\n" + style + "</style>\n</head>\n<body>\n")
	m.put(`<header><p class="kind">Reliability report</p><h1>%s</h1><p class="summary">%s</p></header>`, p.Title, p.Summary)
	m.put("<main>")
	var leftOut []Section
	for _, s := range p.Sections {
		if s.LeftOut != "" {
			leftOut = append(leftOut, s)
		} else {
			m.section(s, p.Digits)
		}
	}
	m.leftOut(leftOut)
	m.put("</main>\n<footer><p>Written by %s with</p><pre>%s</pre></footer>\n</body>\n</html>", p.Program, p.Command)
	_, err := io.WriteString(w, m.String())
	return err
}

func (m *markup) section(s Section, digits int) {
	m.put("<section>\n<h2>%s</h2>", s.Title)
	if s.Drawing != nil {
		s.Drawing.draw(m)
	}
	if s.Text != "" {
		m.put("<p>%s</p>", s.Text)
	}
	m.put(`<div class="results">`)
	for _, tile := range s.Figure.Tiles() {
		m.Write(tile)
	}
	for _, t := range s.Tables {
		t.write(m, digits)
	}
	m.put("</div>")
	for _, note := range s.Notes {
		kind := "Note"
		if note.Warns {
			kind = "Warning"
		}
		m.put(`<p class="small"><b>%s:</b> %s</p>`, kind, note.Text)
	}
	m.put(`<div class="source">`)
	if s.Method != "" {
		m.put(`<p class="small"><b>Method.</b> %s</p>`, s.Method)
	}
	m.command(s.Command)
	m.put("</div>\n</section>")
}

func (m *markup) command(command string) {
	if command != "" {
		m.put("<pre>%s</pre>", command)
	}
}

func (m *markup) leftOut(sections []Section) {
	if sections == nil {
		return
	}
	m.put("<section>\n<h2>Left out</h2>")
	for _, s := range sections {
		m.put(`<div class="source"><p><b>%s:</b> %s.</p>`, s.Title, s.LeftOut)
		m.command(s.Command)
		m.put("</div>")
	}
	m.put("</section>")
}
