// Package names compares the free-text names that hospitals choose.
package names

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// NFC returns the form in which names are compared: accents composed with their letters.
func NFC(name string) string { return norm.NFC.String(name) }

// Compare puts names in natural order: "OR 2" before "OR 10", and letter case only as a tie-break.
// It returns 0 only for equal strings.
func Compare(a, b string) int {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		if isDigit(a[i]) && isDigit(b[j]) {
			var x, y string
			x, i = number(a, i)
			y, j = number(b, j)
			if c := cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y)); c != 0 {
				return c
			}
			continue
		}
		x, n := utf8.DecodeRuneInString(a[i:])
		y, m := utf8.DecodeRuneInString(b[j:])
		if x != y {
			if c := cmp.Compare(base(x), base(y)); c != 0 {
				return c
			}
		}
		i, j = i+n, j+m
	}
	return cmp.Or(cmp.Compare(len(a)-i, len(b)-j), strings.Compare(a, b))
}

// Sort puts names in natural order.
func Sort[S ~string](list []S) {
	slices.SortFunc(list, func(a, b S) int { return Compare(string(a), string(b)) })
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

// number returns the digits that start at an offset, without leading zeros, and where they end.
func number(s string, start int) (digits string, end int) {
	for end = start; end < len(s) && isDigit(s[end]); {
		end++
	}
	return strings.TrimLeft(s[start:end], "0"), end
}

// base returns a letter in lower case and without its accent.
func base(r rune) rune {
	if r >= utf8.RuneSelf {
		if parts := norm.NFD.PropertiesString(string(r)).Decomposition(); parts != nil {
			r, _ = utf8.DecodeRune(parts)
		}
	}
	return unicode.ToLower(r)
}

// Fold returns a key under which names match loosely: it drops letter case, accents, invisible characters
// and outer spaces, and turns each inner run of spaces into one.
func Fold(name string) string {
	var key strings.Builder
	key.Grow(len(name))
	space := false
	for _, r := range norm.NFKD.String(name) {
		switch {
		case unicode.IsSpace(r):
			space = key.Len() > 0
		case r >= utf8.RuneSelf && (0x300 <= r && r <= 0x36F || unicode.Is(unicode.Cf, r)):
		default:
			if space {
				key.WriteByte(' ')
				space = false
			}
			key.WriteRune(unicode.ToLower(unicode.ToUpper(r)))
		}
	}
	return key.String()
}
