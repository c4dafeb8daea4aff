package table

import "strings"

func (t *Table) latex(digits int) layout {
	// A bracket or star that starts a row would be an argument of the \\ before it.
	escape := strings.NewReplacer(
		`\`, `\textbackslash{}`, `~`, `\textasciitilde{}`, `^`, `\textasciicircum{}`,
		`<`, `\textless{}`, `>`, `\textgreater{}`, `|`, `\textbar{}`,
		`{`, `\{`, `}`, `\}`, `$`, `\$`, `&`, `\&`, `#`, `\#`, `%`, `\%`, `_`, `\_`,
		`[`, `{[}`, `*`, `{*}`, `--`, `-{}-{}`)
	appendRow := delimited("", " & ", ` \\`+"\n", func(b []byte, cell Cell) []byte {
		switch shown := cell.Display(digits); {
		case cell.kind == KindEmpty:
			return b
		case cell.kind == KindWord && strings.Trim(shown, "<=>") == "" && shown != "", cell.kind == KindFraction:
			return append(b, "$"+shown+"$"...)
		case cell.kind.isText():
			return append(b, escape.Replace(shown)...)
		default:
			return append(b, "$"+latexNumber(shown)+"$"...)
		}
	})
	const rule = "\\hline\n"
	return layout{
		head:      `\begin{tabular}{` + t.alignments("r", "l") + "}\n" + rule + string(appendRow(nil, t.header())) + rule,
		foot:      rule + "\\end{tabular}\n",
		appendRow: appendRow,
	}
}

func latexNumber(number string) string {
	mantissa, exponent, scientific := strings.Cut(number, "e")
	if !scientific {
		return strings.Replace(number, "Inf", `\infty`, 1)
	}
	return mantissa + `\times10^{` + strings.TrimPrefix(exponent[:1], "+") + strings.TrimLeft(exponent[1:], "0") + "}"
}
