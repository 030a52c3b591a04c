package report

import "strings"

// UnifiedDiff colours a unified diff for a terminal. Anywhere else it stays as it is, so that patch can apply it.
func UnifiedDiff(term Terminal, diff string) string {
	if term == (Terminal{}) {
		return diff
	}
	tones := map[byte]Tone{'+': Green, '-': Red, '@': Cyan}
	var b strings.Builder
	for line := range strings.Lines(diff) {
		b.WriteString(term.Paint(tones[line[0]], strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")) + "\n")
	}
	return b.String()
}
