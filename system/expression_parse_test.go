package system

import "testing"

func TestTextsOfBothKindsParse(t *testing.T) {
	for text, want := range map[string]string{
		"\uFEFF# a line (of four)\r\nconsecutive-2-out-of-4:F # done": "consecutive-2-out-of-4:F",
		"consecutive-2-out-of-4:F(a, b, parallel(c, d), e)":           "consecutive-2-out-of-4:F(a, b, parallel(c, d), e)",
		"a = b; a": "a = b; a",
	} {
		if got, err := parseAny(text); err != nil || got.String() != want {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
}
