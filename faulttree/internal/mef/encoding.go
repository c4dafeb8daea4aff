package mef

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/consec/consec/internal/base/errs"
)

// wideEncoding knows UTF-16 and UTF-32 by a byte-order mark, or by the zero bytes of the first character.
func wideEncoding(data []byte) encoding.Encoding {
	switch start := string(data[:min(len(data), 4)]); {
	case len(start) < 4:
		return nil
	case start[2:] == "\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case start[:2] == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case start[:2] == "\xff\xfe" || start[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case start[:2] == "\xfe\xff" || start[0] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	}
	return nil
}

// narrow returns the bytes in an encoding that agrees with ASCII, without a byte-order mark or padding.
func narrow(data []byte) []byte {
	if wide := wideEncoding(data); wide != nil {
		data, _ = wide.NewDecoder().Bytes(data) // which replaces what is not valid
	}
	const padding = "\x00\x1a" // DOS ends a file with Ctrl-Z
	return bytes.TrimRight(bytes.TrimLeft(data, "\ufeff"), padding)
}

// IsXML reports whether a file begins as XML does, and as no expression can.
func IsXML(data []byte) bool {
	const start = 1 << 16
	return bytes.HasPrefix(bytes.TrimSpace(narrow(data[:min(len(data), start)])), []byte("<"))
}

// Decode returns a file as UTF-8, with only line feeds and with its XML declaration blanked.
//
// Editors often save a file in another encoding and leave the declaration as it was. So the
// bytes decide where they can, and the declaration only says which code page it is.
func Decode(data []byte) (string, error) {
	data = narrow(data)
	var declaration []byte
	if rest := bytes.TrimSpace(data); bytes.HasPrefix(rest, []byte("<?xml")) && !bytes.HasPrefix(rest, []byte("<?xml-")) {
		if end := bytes.Index(rest, []byte("?>")); end >= 0 {
			declaration = rest[:end+2]
		}
	}
	if !utf8.Valid(data) {
		page, err := codePage(string(declaration))
		if err != nil {
			return "", err
		}
		data, _ = page.NewDecoder().Bytes(data) // every byte is some character
	}
	blanks := strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return r
		}
		return -1
	}, string(declaration))
	text := strings.Replace(string(data), string(declaration), blanks, 1)
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), nil
}

// codePage returns the one that a declaration names. If it names none, that of Windows in western Europe is assumed.
func codePage(declaration string) (encoding.Encoding, error) {
	_, rest, _ := strings.Cut(declaration, "encoding")
	name := strings.TrimLeft(rest, "= \t\"'")
	name = name[:max(0, strings.IndexAny(name, `"'`))]
	switch key := pageKey(name); key {
	case "", "utf8", "utf16", "ascii", "usascii", "latin1", "iso88591":
		return charmap.Windows1252, nil
	default:
		for _, page := range charmap.All {
			if page, is := page.(*charmap.Charmap); is && pageKey(page.String()) == key {
				return page, nil
			}
		}
	}
	return nil, errs.Inputf("line 1: the encoding %q is not read: save the file as UTF-8", errs.Excerpt(name))
}

// pageKey is the same for the spellings of one code page, such as "Windows 1251" and "cp1251".
func pageKey(name string) string {
	return strings.NewReplacer("-", "", "_", "", " ", "", "cp", "windows").Replace(strings.ToLower(name))
}
