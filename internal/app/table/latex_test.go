package table

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func latexOf(t *testing.T, names ...string) string {
	t.Helper()
	table := New("name", "λ")
	for _, name := range names {
		table.Add(Text(name), Float(1e-9))
	}
	var out strings.Builder
	if err := table.Write(&out, FormatLaTeX, DefaultDigits); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestLaTeXSpellsLettersThatItsFontsLack(t *testing.T) {
	for name, want := range map[string]string{
		"αω ΑΩ": `\ensuremath{\alpha}\ensuremath{\omega} \ensuremath{\mathrm{A}}\ensuremath{\mathrm{\Omega}}`,
		"!`x₂":  `!\textasciigrave{}x\ensuremath{{}_2}`,
		"Süd 泵": `Süd \consecchar{泵}{6CF5}`,
	} {
		got := latexOf(t, name)
		if !strings.Contains(got, "\n"+want+" & ") || strings.Contains(got, latexOtherLetter) != strings.Contains(name, "泵") {
			t.Errorf("%s: want %s in\n%s", name, want, got)
		}
	}
}

func TestLaTeXCompilesWithAnyLetters(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("there is no pdflatex on the PATH")
	}
	names := []string{"泵 🙂 ﬁ \ufeff", "[1]", "*a", "`a` ?` \\end{tabular}"}
	for first := ' '; first < 0x2c00; first += 32 {
		var name []rune
		for r := range rune(32) {
			name = append(name, first+r)
		}
		names = append(names, string(name))
	}
	command := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "table.tex")
	command.Dir = t.TempDir()
	document := "\\documentclass{article}\\begin{document}\n" + latexOf(t, names...) + latexOf(t, "ж") + "\\end{document}\n"
	if err := os.WriteFile(filepath.Join(command.Dir, "table.tex"), []byte(document), 0o666); err != nil {
		t.Fatal(err)
	}
	if log, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v:\n%s", err, bytes.Join(regexp.MustCompile(`(?m)^!.*`).FindAll(log, 20), []byte("\n")))
	}
}
