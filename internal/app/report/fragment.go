package report

import "github.com/consec/consec/internal/app/query"

// Style returns the CSS of a report, which its drawings need wherever they stand.
func Style() string { return style }

// Markup returns a drawing as HTML.
func Markup(d Drawing) string {
	var m markup
	d.draw(&m)
	return m.String()
}

// Summary says in one sentence what a system is.
func Summary(o *query.Outline) string {
	_, summary := builder{Outline: o}.heading()
	return summary
}
