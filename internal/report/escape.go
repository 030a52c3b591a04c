package report

import (
	"strings"
	"unicode"
)

// wordJoiner is invisible, and stops a forge from reading "@name" as a mention or "#1" as an issue.
const wordJoiner = "&#8288;"

// EscapeMarkdown makes text stand for itself on one line of Markdown, in a list, a heading or a table cell.
func EscapeMarkdown(text string) string {
	runes := []rune(Safe(strings.Join(strings.Fields(text), " ")))
	at := func(i int) rune {
		if i < 0 || i >= len(runes) {
			return ' '
		}
		return runes[i]
	}
	inWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
	var b strings.Builder
	onlyDigits := true
	for i, r := range runes {
		before, after := at(i-1), at(i+1)
		switch {
		case r == '<':
			b.WriteString("&lt;")
			onlyDigits = false
			continue
		case strings.ContainsRune("\\`*[]>|~&#$", r),
			r == '_' && (!inWord(before) || !inWord(after)),
			i == 0 && strings.ContainsRune("-+=", r) && !unicode.IsDigit(after),
			i > 0 && onlyDigits && (r == '.' || r == ')') && after == ' ':
			b.WriteByte('\\')
		}
		b.WriteRune(r)
		if r == '@' && inWord(after) || r == '#' && unicode.IsDigit(after) || r == ':' && after == '/' {
			b.WriteString(wordJoiner)
		}
		onlyDigits = onlyDigits && unicode.IsDigit(r)
	}
	return b.String()
}
