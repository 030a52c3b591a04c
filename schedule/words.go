package schedule

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/otsp/otsp/config"
)

// counted writes "no block", "1 block" or "2 blocks".
func counted(n int, noun string) string {
	switch n {
	case 0:
		return "no " + noun
	case 1:
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// listed writes "a, b and c", and cuts a long list short.
func listed(items []string) string {
	const most = 5
	switch n := len(items); {
	case n < 2:
		return strings.Join(items, "")
	case n > most+1:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), n-most)
	default:
		return strings.Join(items[:n-1], ", ") + " and " + items[n-1]
	}
}

func number(x float64) string {
	const digits = 10
	if x == 0 {
		return "0" // never -0
	}
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}

// theatreName keeps a theatre called "2" from reading as a count.
func theatreName(name string) string {
	if first, _ := utf8.DecodeRuneInString(name); unicode.IsDigit(first) || utf8.RuneCountInString(name) == 1 {
		return "theatre " + name
	}
	return name
}

// spoken writes a slot as "Tuesday 9 March, morning".
func spoken(c *config.Calendar, slot config.Slot) string {
	date, shift := c.When(slot)
	return date.Spoken() + ", " + shift
}

func wholeDayShifts(c *config.Calendar) string {
	shifts := make([]string, len(c.WholeDay))
	for i, shift := range c.WholeDay {
		shifts[i] = c.Shifts[shift].Name
	}
	return listed(shifts)
}
