package history

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/internal/tabular"
	"github.com/otsp/otsp/schema"
)

// Role is the purpose of a column. Its flag is --ROLE-column.
type Role string

// The roles.
const (
	SubspecialtyColumn Role = "subspecialty"
	DateColumn         Role = "date"
	MinutesColumn      Role = "minutes"
	StartColumn        Role = "start"
	EndColumn          Role = "end"
	TheatreColumn      Role = "theatre"
)

// Flag names the flag that chooses the column.
func (r Role) Flag() string { return string(r) + "-column" }

var roles = []Role{SubspecialtyColumn, DateColumn, MinutesColumn, StartColumn, EndColumn, TheatreColumn}

// Column is a column that was used.
type Column struct {
	Role    Role   `json:"role"`
	Header  string `json:"header"`
	Guessed bool   `json:"guessed"`
}

// guess says how a role's column is recognised, by its header and by most of its cells.
type guess struct {
	rank  func(header) int
	holds func(header, tabular.Cell) bool
}

func holdsDate(_ header, cell tabular.Cell) bool {
	date, _ := cell.Shape()
	return date
}

func holdsClock(_ header, cell tabular.Cell) bool {
	_, clock := cell.Shape()
	return clock
}

// holdsLength trusts a clear header. Under a vague one, 9:30 and 930 may be times of day.
func holdsLength(h header, cell tabular.Cell) bool {
	const earliestClock = 600
	value, err := strconv.ParseFloat(strings.Replace(cell.Text(), ",", ".", 1), 64)
	return h.minutesRank() != vagueLength || err == nil && 1 <= value && value < earliestClock
}

var guesses = map[Role]guess{
	SubspecialtyColumn: {rank: header.subspecialtyRank},
	DateColumn:         {header.dateRank, holdsDate},
	MinutesColumn:      {header.minutesRank, holdsLength},
	StartColumn:        {header.startRank, holdsClock},
	EndColumn:          {header.endRank, holdsClock},
	TheatreColumn:      {rank: header.theatreRank},
}

// layout recognises the header row of a history.
func (o *Options) layout(headers []string) (found int, complete bool) {
	has := map[Role]bool{}
	for _, text := range headers {
		h := header(tabular.Words(text))
		for role, g := range guesses {
			has[role] = has[role] || len(h) > 0 && g.rank(h) > 0
		}
	}
	for role, name := range o.Columns {
		has[role] = tabular.Columns(headers, name) != nil
	}
	for _, present := range has {
		if present {
			found++
		}
	}
	return found, has[SubspecialtyColumn] && (has[DateColumn] || has[StartColumn]) && (has[MinutesColumn] || has[StartColumn] && has[EndColumn])
}

// chooser settles which column has which role.
type chooser struct {
	table   *tabular.Table
	options *Options
	headers []header
	// sample holds the first values of each column.
	sample [][]tabular.Cell
	chosen map[Role]int
	diags  hcl.Diagnostics
}

func chooseColumns(table *tabular.Table, options *Options) (*chooser, hcl.Diagnostics) {
	c := &chooser{table: table, options: options, chosen: map[Role]int{}}
	for _, text := range table.Headers {
		c.headers = append(c.headers, tabular.Words(text))
	}
	if diagnostic := c.takeSample(); diagnostic != nil {
		return nil, hcl.Diagnostics{diagnostic}
	}
	for _, role := range roles {
		if name, given := options.Columns[role]; given {
			c.chosen[role] = c.named(name, "--"+role.Flag())
		}
	}
	if !c.diags.HasErrors() {
		c.choose(SubspecialtyColumn, c.candidates(guesses[SubspecialtyColumn]), "the subspecialty of each case")
		c.chooseDuration()
		c.chooseDate()
		if theatres := c.candidates(guesses[TheatreColumn]); options.Theatres && theatres != nil {
			c.choose(TheatreColumn, theatres, "the theatre")
		}
	}
	return c, c.diags
}

// takeSample looks well past the first rows, which may all be of patients who are still waiting.
func (c *chooser) takeSample() *hcl.Diagnostic {
	const values, depth = 200, 20_000
	c.sample = make([][]tabular.Cell, len(c.headers))
	rows := 0
	for row, diagnostic := range c.table.Rows() {
		if diagnostic != nil {
			return diagnostic
		}
		full := true
		for column, sample := range c.sample {
			if len(sample) == values || len(c.headers[column]) == 0 {
				continue
			}
			if full = false; !row.At(column).Empty() {
				c.sample[column] = append(sample, row.At(column))
			}
		}
		if rows++; full || rows == depth {
			break
		}
	}
	if rows == 0 {
		return c.table.Error(schema.EmptyTable, c.table.Header(), "Empty table", "No case stands under the header. Add a row for each.")
	}
	return nil
}

// column returns the column of a role, or tabular.Absent.
func (c *chooser) column(role Role) int {
	if column, found := c.chosen[role]; found {
		return column
	}
	return tabular.Absent
}

// named finds a column by its header or, failing that, by its number.
func (c *chooser) named(name, flag string) int {
	columns := tabular.Columns(c.table.Headers, name)
	number, _ := strconv.Atoi(name)
	switch {
	case len(columns) == 1:
		return columns[0]
	case len(columns) > 1:
		c.fail(schema.AmbiguousColumn, "Doubled column", fmt.Sprintf("Columns %d and %d are both headed %q. Give %s the number of the one that is meant.", columns[0]+1, columns[1]+1, name, flag))
	case 1 <= number && number <= len(c.headers):
		return number - 1
	default:
		hint := ""
		if nearest, found := names.Nearest(name, c.table.Headers); found {
			hint = fmt.Sprintf(" Did you mean %q?", nearest)
		}
		c.fail(schema.MissingColumn, "Missing column", fmt.Sprintf("%s names %q, but no column is so headed.%s %s", flag, name, hint, c.table.Listing()))
	}
	return tabular.Absent
}

func (c *chooser) fail(code schema.Code, summary, detail string) {
	c.diags = append(c.diags, c.table.Error(code, c.table.Header(), summary, detail))
}

// candidates returns the columns that share the best rank.
func (c *chooser) candidates(g guess) (best []int) {
	bestRank := 0
	for column, h := range c.headers {
		rank := g.rank(h)
		if len(h) == 0 || rank == 0 || bestRank != 0 && rank > bestRank || g.holds != nil && !c.mostly(column, g.holds) {
			continue
		}
		if rank != bestRank {
			best, bestRank = nil, rank
		}
		best = append(best, column)
	}
	return best
}

func (c *chooser) mostly(column int, holds func(header, tabular.Cell) bool) bool {
	fitting := 0
	for _, cell := range c.sample[column] {
		if holds(c.headers[column], cell) {
			fitting++
		}
	}
	return fitting > 0 && 2*fitting >= len(c.sample[column])
}

// choose takes the one candidate, unless a flag has named the column.
func (c *chooser) choose(role Role, candidates []int, meaning string) {
	if _, given := c.chosen[role]; given {
		return
	}
	switch len(candidates) {
	case 0:
		flags := "--" + role.Flag()
		if role == MinutesColumn {
			flags += ", or name two times with --start-column and --end-column"
		}
		c.fail(schema.MissingColumn, fmt.Sprintf("No %s column", role),
			fmt.Sprintf("No column clearly holds %s. Name it with %s. %s", meaning, flags, c.table.Listing()))
	case 1:
		c.chosen[role] = candidates[0]
	default:
		var quoted []string
		for _, column := range candidates[:min(len(candidates), 10)] {
			quoted = append(quoted, strconv.Quote(c.table.Headers[column]))
		}
		c.fail(schema.AmbiguousColumn, fmt.Sprintf("Several %s columns", role),
			fmt.Sprintf("%s could each hold %s. Choose one with --%s. %s", names.List(quoted, "and"), meaning, role.Flag(), c.table.Listing()))
	}
}

func (c *chooser) chooseDuration() {
	if c.column(StartColumn) != tabular.Absent || c.column(MinutesColumn) != tabular.Absent {
		return
	}
	if lengths := c.candidates(guesses[MinutesColumn]); lengths == nil {
		// Entering the room goes with leaving it, and the operation's start with its end.
		for rank := 1; rank <= 2; rank++ {
			starts, ends := c.candidates(guesses[StartColumn].at(rank)), c.candidates(guesses[EndColumn].at(rank))
			if starts != nil && ends != nil && !slices.Equal(starts, ends) {
				c.choose(StartColumn, starts, "the time at which a case started")
				c.choose(EndColumn, ends, "the time at which a case ended")
				return
			}
		}
	}
	c.choose(MinutesColumn, c.candidates(guesses[MinutesColumn]), "how long each case really took")
}

// at narrows a guess to one rank.
func (g guess) at(rank int) guess {
	return guess{holds: g.holds, rank: func(h header) int {
		if g.rank(h) != rank {
			return 0
		}
		return rank
	}}
}

func (c *chooser) chooseDate() {
	candidates := c.candidates(guesses[DateColumn])
	if candidates == nil {
		candidates = c.datedStarts()
	}
	c.choose(DateColumn, candidates, "the date on which a case counts (a date of listing measures demand, and a date of surgery what was done)")
}

// datedStarts returns the columns that could be a case's start and hold its date too.
func (c *chooser) datedStarts() []int {
	if start := c.column(StartColumn); start != tabular.Absent && c.mostly(start, holdsDate) {
		return []int{start}
	}
	return c.candidates(guess{header.startRank, holdsDate})
}

// byListing reports whether cases count on the day that they joined the waiting list.
func (c *chooser) byListing() bool { return c.headers[c.column(DateColumn)].mentions(listing) }

// surgeryDate returns the column that says on which day a team worked, or tabular.Absent.
func (c *chooser) surgeryDate() int {
	if !c.byListing() {
		return c.column(DateColumn)
	}
	for _, candidates := range [][]int{c.candidates(guess{header.surgeryDateRank, holdsDate}), c.datedStarts()} {
		if len(candidates) == 1 {
			return candidates[0]
		}
	}
	return tabular.Absent
}

func (c *chooser) used() (columns []Column) {
	for _, role := range roles {
		if column := c.column(role); column != tabular.Absent {
			_, given := c.options.Columns[role]
			columns = append(columns, Column{Role: role, Header: c.table.Headers[column], Guessed: !given})
		}
	}
	return columns
}
