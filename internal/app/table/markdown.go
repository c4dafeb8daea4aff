package table

import "strings"

func (t *Table) markdown(digits int) layout {
	appendRow := t.delimited("| ", " | ", " |\n", func(b []byte, cell Cell) []byte {
		switch cell.kind {
		case KindText:
			return appendMarkdown(b, Printable(cell.text))
		case KindWord:
			return append(b, strings.ReplaceAll(Printable(cell.text), "|", `\|`)...)
		}
		return cell.appendDisplay(b, digits)
	})
	return layout{head: string(appendRow(nil, t.header())) + t.alignments("|--:", "|:--") + "|\n", appendRow: appendRow}
}

func appendMarkdown(b []byte, text string) []byte {
	inWord := func(i int) bool {
		return i >= 0 && i < len(text) && ('a' <= text[i]|0x20 && text[i]|0x20 <= 'z' || '0' <= text[i] && text[i] <= '9')
	}
	for i := range len(text) {
		switch c := text[i]; {
		case c == '<': // not every dialect takes \<
			b = append(b, "&lt;"...)
		case c == '&':
			b = append(b, "&amp;"...)
		case strings.IndexByte("\\`*[]|~$", c) >= 0, c == '_' && !(inWord(i-1) && inWord(i+1)):
			b = append(b, '\\', c)
		default:
			b = append(b, c)
		}
	}
	return b
}
