package table

import "fmt"

func (t *Table) json() layout {
	if t.rows == 0 {
		return layout{head: "[]\n"}
	}
	keys := make([][]byte, len(t.names))
	for j, name := range t.names {
		keys[j] = append(appendJSONString(nil, name), ": "...)
	}
	memos := make([]memo, len(t.names))
	return layout{head: "[\n", between: ",\n", foot: "\n]\n", appendRow: func(b []byte, cells []Cell) []byte {
		b = append(b, "  {"...)
		for j := range cells {
			if j > 0 {
				b = append(b, ", "...)
			}
			b = append(b, keys[j]...)
			b = append(b, memos[j].of(&cells[j], appendJSON)...)
		}
		return append(b, '}')
	}}
}

func appendJSON(b []byte, cell Cell) []byte {
	switch {
	case cell.kind == KindEmpty:
		return append(b, "null"...)
	case cell.kind.isText():
		return appendJSONString(b, cell.text)
	case !cell.value.P.IsFinite():
		return appendJSONString(b, cell.String())
	}
	return cell.appendFull(b)
}

// appendJSONString escapes more controls than encoding/json does, and leaves "<=" readable.
func appendJSONString(b []byte, text string) []byte {
	b = append(b, '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case isControl(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = append(b, string(r)...)
		}
	}
	return append(b, '"')
}
