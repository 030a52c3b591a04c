package tabular

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/otsp/otsp/schedule"
)

// The sheets and custom document properties by which a plan's workbook is read back.
const (
	TimetableSheet   = "Timetable"
	AssignmentsSheet = "Assignments"

	// StartProperty and EndProperty hold the cycle as YYYY-MM-DD text, and DigestProperty the Digest.
	StartProperty  = "otsp.start"
	EndProperty    = "otsp.end"
	DigestProperty = "otsp.digest"
)

// Digest is a fingerprint of a schedule, which tells later which sheet of a workbook was edited. It ignores
// what sorting or saving again may change: the order of assignments, stray spaces and composed accents.
func Digest(s schedule.Schedule) string {
	lines := make([]string, len(s))
	for i, a := range s {
		lines[i] = digestLine(a)
	}
	slices.Sort(lines)
	sum := sha256.Sum256([]byte(strings.Join(lines, "\n")))
	return hex.EncodeToString(sum[:])
}

func digestLine(a schedule.Assignment) string {
	tidy := func(name string) string { return norm.NFC.String(strings.Join(strings.Fields(name), " ")) }
	return fmt.Sprintf("%s\t%s\t%s\t%s", a.Date, tidy(a.Shift), tidy(a.Theatre), tidy(a.Subspecialty))
}

// Guard puts an apostrophe before CSV text that a spreadsheet would take for a formula. Text that starts
// with an apostrophe gets one too, so that reading can undo the guard exactly.
func Guard(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

func needsGuard(text string) bool { return text != "" && strings.IndexByte("=+-@\t\r'", text[0]) >= 0 }

func unguard(text string) string {
	if rest, found := strings.CutPrefix(text, "'"); found && needsGuard(rest) {
		return rest
	}
	return text
}
