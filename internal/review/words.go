package review

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/internal/report"
)

// longestList is how many items a sentence names before it counts the rest.
const longestList = 8

func listed(items []string) string {
	if len(items) > longestList {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:longestList-1], ", "), len(items)-longestList+1)
	}
	return names.List(items, "and")
}

// theatreList says "theatres 1 and 2" where the names would not read as theatres by themselves.
func theatreList(theatres []string) string {
	switch {
	case !slices.ContainsFunc(theatres, func(name string) bool { return strings.IndexFunc(name, unicode.IsLetter) != 0 || len(name) == 1 }):
		return listed(theatres)
	case len(theatres) == 1:
		return "theatre " + theatres[0]
	}
	return "theatres " + listed(theatres)
}

func plural(verb string) string {
	if verb == "is" {
		return "are"
	}
	if adverb, ok := strings.CutSuffix(verb, "has"); ok {
		return adverb + "have"
	}
	return strings.TrimSuffix(verb, "s")
}

var count = report.Count

// number writes a figure with enough digits to tell it from any other that a person would type.
func number(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 10, 64), 64)
	return strconv.FormatFloat(rounded+0, 'f', -1, 64)
}

func percent(share float64) string { return number(100*share) + "%" }

func longDate(d config.Date) string { return d.Time().Format("2 January 2006") }

func clock(minutes int) string { return fmt.Sprintf("%02d:%02d", minutes/60%24, minutes%60) }

// span gathers the values that a figure takes.
type span struct {
	low, high float64
	seen      bool
}

func (s *span) include(x float64) {
	if !s.seen {
		*s = span{x, x, true}
	}
	s.low, s.high = min(s.low, x), max(s.high, x)
}

func (s span) String() string {
	if s.low == s.high {
		return bound(s.low)
	}
	return "between " + bound(s.low) + " and " + bound(s.high)
}

func bound(x float64) string {
	if text := number(x); !strings.HasSuffix(text, "Inf") {
		return text
	}
	return "none"
}

// membersOf returns the members of a map or an object, and nothing for any other value.
func membersOf(v cty.Value) map[string]cty.Value {
	if v == cty.NilVal || v.IsNull() || !expr.IsMap(v) {
		return nil
	}
	return v.AsValueMap()
}
