package history

import (
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/internal/tabular"
	"github.com/otsp/otsp/schema"
)

// problem is why a row cannot be used in full. From noDuration on, it still counts as an arrival.
type problem int

const (
	usable problem = iota
	noDate
	badDate
	noSubspecialty
	noDuration
	badDuration
	negative
	zero
	tooShort
	tooLong
	problems
)

func (p problem) String() string {
	return [problems]string{
		noDate:         "no date",
		badDate:        "a date that cannot be read",
		noSubspecialty: "no subspecialty",
		noDuration:     "no duration",
		badDuration:    "a duration that cannot be read",
		negative:       "a negative duration",
		zero:           "a duration of zero",
		tooShort:       "a duration under a minute",
		tooLong:        "a duration of 24 hours or more",
	}[p]
}

// How many skipped rows are listed in JSON, and in the warning for each problem.
const (
	maxListed = 10_000
	maxShown  = 40
)

// skips gathers the rows that could not be used in full.
type skips struct {
	listed    []Skip
	count     int
	byProblem [problems]struct {
		count int
		first tabular.Row
		shown []string
	}
}

// add notes a row. The value is what it holds, if that helps to see the problem.
func (s *skips) add(row tabular.Row, p problem, value string) {
	group := &s.byProblem[p]
	if s.count, group.count = s.count+1, group.count+1; group.count == 1 {
		group.first, group.first.Cells = row, nil
	}
	if value != "" {
		value = " (" + value + ")"
	}
	if s.count <= maxListed {
		s.listed = append(s.listed, Skip{Row: row.Number, Reason: p.String() + value, Arrival: p >= noDuration})
	}
	const withValue = 3
	if group.count > withValue {
		value = ""
	}
	if group.count <= maxShown {
		group.shown = append(group.shown, fmt.Sprint(row.Number, value))
	}
}

func (s *skips) warnings(table *tabular.Table) (diags hcl.Diagnostics) {
	for p := range problems {
		group := &s.byProblem[p]
		if group.count == 0 {
			continue
		}
		summary, rows := fmt.Sprintf("%d rows have %s", group.count, p), "Rows "+strings.Join(group.shown, ", ")
		if group.count == 1 {
			summary, rows = "1 row has "+p.String(), "Row "+group.shown[0]
		} else if group.count > maxShown {
			rows += fmt.Sprintf(" and %d more, which --format json lists", group.count-maxShown)
		}
		effect := "Such a row is left out."
		if p >= noDuration {
			effect = "Such a row counts as an arrival, and is left out of the durations."
		}
		diags = append(diags, schema.SkippedRows.Warning(table.Range(group.first), summary, rows+". "+effect))
	}
	return diags
}
