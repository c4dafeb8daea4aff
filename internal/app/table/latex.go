package table

import (
	"fmt"
	"slices"
	"strings"
)

// latexOtherLetter prints a character if the document's engine or packages know it, and otherwise its
// code, so that the table compiles everywhere. It is defined above a table that needs it.
const latexOtherLetter = `\providecommand{\consecchar}[2]{\ifdefined\Umathchar#1\else` +
	`\ifcsname u8:\detokenize{#1}\endcsname#1\else\texttt{[U+#2]}\fi\fi}` + "\n"

func (t *Table) latex(digits int) layout {
	appendRow := t.delimited("", " & ", ` \\`+"\n", func(b []byte, cell Cell) []byte {
		switch shown := cell.Display(digits); {
		case cell.kind == KindEmpty:
			return b
		case cell.kind == KindWord && strings.Trim(shown, "<=>") == "" && shown != "", cell.kind == KindFraction:
			return append(b, "$"+shown+"$"...)
		case cell.kind.isText():
			return append(b, latexText(shown)...)
		default:
			return append(b, "$"+latexNumber(shown)+"$"...)
		}
	})
	const rule = "\\hline\n"
	head := `\begin{tabular}{` + t.alignments("r", "l") + "}\n" + rule + string(appendRow(nil, t.header())) + rule
	hasOther := func(text string) bool {
		return !isPlainASCII(text) && strings.Contains(latexText(Printable(text)), `\consecchar`)
	}
	if slices.ContainsFunc(t.texts, hasOther) || slices.ContainsFunc(t.names, hasOther) {
		head = latexOtherLetter + head
	}
	return layout{head: head, foot: rule + "\\end{tabular}\n", appendRow: appendRow}
}

func latexNumber(number string) string {
	mantissa, exponent, scientific := strings.Cut(number, "e")
	if !scientific {
		return strings.Replace(number, "Inf", `\infty`, 1)
	}
	return mantissa + `\times10^{` + strings.TrimPrefix(exponent[:1], "+") + strings.TrimLeft(exponent[1:], "0") + "}"
}

// latexText spells a user's text for LaTeX without any package.
func latexText(text string) string {
	var out strings.Builder
	for _, r := range text {
		out.WriteString(latexLetter(r))
	}
	return strings.ReplaceAll(out.String(), "--", "-{}-{}")
}

func latexLetter(r rune) string {
	const onlyInT1 = "«»ÐÞðþĄąĐđĘęĮįŊŋŲųǪǫ˛‚„‹›" // known to LaTeX, but not in its default font encoding
	letter := string(r)
	switch name := latexSymbol(r); {
	case name != "":
		return `\text` + name + "{}"
	case strings.ContainsRune(`{}$&#%_`, r):
		return `\` + letter
	case r == '[' || r == '*': // at the start of a row these would be an argument of the \\ before it
		return "{" + letter + "}"
	case strings.ContainsRune(onlyInT1, r):
		return `{\fontencoding{T1}\selectfont ` + letter + "}"
	case r <= 'ÿ':
		return letter
	case latexMath(r) != "":
		return `\ensuremath{` + latexMath(r) + "}"
	}
	return fmt.Sprintf(`\consecchar{%c}{%04X}`, r, r)
}

// latexSymbol names the ASCII signs that need a command.
func latexSymbol(r rune) string {
	names := [...]string{"backslash", "asciitilde", "asciicircum", "asciigrave", "less", "greater", "bar"}
	if at := strings.IndexRune("\\~^`<>|", r); at >= 0 {
		return names[at]
	}
	return ""
}

// latexMath spells the Greek letters, and the signs that engineers put in names.
func latexMath(r rune) string {
	const (
		small = `\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o ` +
			`\pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`
		capital = `A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P \Sigma \Sigma T \Upsilon \Phi X \Psi \Omega`
		signs   = "−≤≥≠≈∞∆∑√′ϕϵϑ"
		spelt   = `- \leq \geq \neq \approx \infty \Delta \sum \surd {}' \phi \epsilon \vartheta`
	)
	switch at := slices.Index([]rune(signs), r); {
	case r >= 'α' && r <= 'ω':
		return strings.Fields(small)[r-'α']
	case r >= 'Α' && r <= 'Ω':
		return `\mathrm{` + strings.Fields(capital)[r-'Α'] + "}"
	case r >= '₀' && r <= '₉':
		return "{}_" + string('0'+r-'₀')
	case at >= 0:
		return strings.Fields(spelt)[at]
	}
	return ""
}
