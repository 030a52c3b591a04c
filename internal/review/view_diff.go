package review

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/otsp/otsp/compiler"
	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/report"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schema"
	"github.com/otsp/otsp/strategy"
)

// section is a part of a comparison, laid out once for both text and Markdown.
type section struct {
	title string
	// paragraphs, items and rows follow each other in this order.
	paragraphs []string
	items      []item
	header     []string
	rows       [][]report.Cell
}

type item struct {
	text    string
	details []string
}

var topicTitles = map[Topic]string{
	TopicCalendar: "Calendar", TopicTheatres: "Theatres", TopicSubspecialties: "Subspecialties", TopicStaff: "Staff",
	TopicDemand: "Demand and policy", TopicRules: "Rules and objectives", TopicHierarchy: "Hierarchy", TopicHospital: "Hospital",
}

func (c *Comparison) headline() string {
	cycle := longDate(c.Start) + " to " + longDate(c.End)
	switch {
	case !c.Differs():
		return "No change in meaning for the cycle of " + cycle
	case len(c.Changes) == 0:
		return "Bounds change for the cycle of " + cycle
	}
	return count(len(c.Changes), "change") + " for the cycle of " + cycle
}

func (c *Comparison) sections() []section {
	var sections []section
	for _, change := range c.Changes {
		if title := topicTitles[change.Topic]; len(sections) == 0 || sections[len(sections)-1].title != title {
			sections = append(sections, section{title: title})
		}
		text := change.Message
		if change.Topic == TopicTheatres && len(change.Subjects) > 0 && !strings.HasPrefix(text, change.Subjects[0]) {
			text = string(unicode.ToUpper(rune(text[0]))) + text[1:]
		}
		last := &sections[len(sections)-1]
		last.items = append(last.items, item{text, change.Details})
	}
	if len(c.Bounds) > 0 {
		sections = append(sections, boundsSection(c.Bounds))
	}
	if len(c.Later) > 0 {
		var dates []string
		for _, date := range c.Later {
			dates = append(dates, longDate(date))
		}
		sections = append(sections, section{title: "After this cycle", paragraphs: []string{
			"The change adds or removes later dates: " + words.Listed(dates) + ". To see what it does then, compare that cycle with --start.",
		}})
	}
	if c.Effects != nil {
		sections = append(sections, c.Effects.sections()...)
	}
	return sections
}

func boundsSection(changes []BoundsChange) section {
	designed := func(show func(*strategy.Design) string) func(*strategy.Output) string {
		return func(o *strategy.Output) string {
			if o.Design == nil {
				return none
			}
			return show(o.Design)
		}
	}
	columns := []struct {
		title string
		show  func(*strategy.Output) string
	}{
		{"Batch", designed(func(d *strategy.Design) string { return between(d.BatchMin, d.BatchMax) })},
		{"Threshold", designed(func(d *strategy.Design) string { return strconv.Itoa(d.Threshold) })},
		{"Cases a session", designed(func(d *strategy.Design) string { return strconv.Itoa(d.PlannedCases) })},
		{"Triggered", func(o *strategy.Output) string { return map[bool]string{true: "yes", false: "no"}[o.Triggered] }},
		{"Blocks", func(o *strategy.Output) string { return between(o.MinBlocks, o.MaxBlocks) }},
	}
	s := section{title: "Bounds", header: []string{"Subspecialty"}}
	for _, change := range changes {
		s.rows = append(s.rows, []report.Cell{{Text: change.Name}})
	}
	for i, column := range columns {
		cells, shown := make([]string, len(changes)), i == len(columns)-1
		for row, change := range changes {
			before, after := none, none
			if change.Before != nil {
				before = column.show(change.Before)
			}
			if change.After != nil {
				after = column.show(change.After)
			}
			cells[row], shown = arrow(before, after), shown || before != after
		}
		if shown {
			s.header = append(s.header, column.title)
			for row, text := range cells {
				s.rows[row] = append(s.rows[row], report.Cell{Text: text})
			}
		}
	}
	return s
}

// none stands for a figure that one side does not have.
const none = "–"

func between(low, high int) string {
	switch high {
	case config.Unlimited:
		return fmt.Sprintf("%d or more", low)
	case low:
		return strconv.Itoa(low)
	}
	return fmt.Sprintf("%d to %d", low, high)
}

func arrow(before, after string) string {
	if before == after {
		return after
	}
	return before + " → " + after
}

func show(x *float64) string {
	if x == nil {
		return none
	}
	return words.Number(*x)
}

// rounded keeps one decimal, for expected values.
func (f Figure) rounded() Figure {
	round := func(x *float64) *float64 {
		if x == nil {
			return nil
		}
		return new(math.Round(*x*10) / 10)
	}
	return Figure{round(f.Before), round(f.After)}
}

func (f Figure) cell() report.Cell { return report.Cell{Text: arrow(show(f.Before), show(f.After))} }

// changeCell shows the difference with its sign, in green where it goes the way of sense.
func (f Figure) changeCell(sense schema.Sense) report.Cell {
	change := f.change()
	if change == 0 {
		return report.Cell{}
	}
	cell := report.Cell{Text: words.Number(change), Tone: report.Red}
	if change > 0 {
		cell.Text = "+" + cell.Text
	}
	if (change > 0) == (sense == schema.Maximize) {
		cell.Tone = report.Green
	}
	return cell
}

// sentence says "Blocks given go from 427 to 559 (+132)".
func (f Figure) sentence(what string) string {
	switch {
	case f.Before == nil || f.After == nil:
		return fmt.Sprintf("%s: %s", what, arrow(show(f.Before), show(f.After)))
	case f.change() == 0:
		return fmt.Sprintf("%s: %s, unchanged", what, show(f.After))
	}
	return fmt.Sprintf("%s: from %s to %s (%s)", what, show(f.Before), show(f.After), f.changeCell("").Text)
}

func (e *Effects) sections() []section {
	summary := section{title: "Effect on the plan", paragraphs: e.caveats()}
	if !e.after.HasSchedule() {
		return append([]section{summary}, infeasibleSections(e.after)...)
	}
	say := func(text string) { summary.items = append(summary.items, item{text: text}) }
	say(e.Blocks.sentence("Blocks given"))
	say(e.Short.sentence("Blocks short of the minimums"))
	hasPatients := e.Patients != Figure{}
	if hasPatients {
		say(e.Patients.rounded().sentence("Patients expected"))
	}
	say(e.ExtraStaff.sentence("Extra staff needed, summed over slots"))
	if e.Moved != nil {
		say("Blocks that must change hands: " + show(e.Moved))
	}

	levels := section{title: "Levels", header: []string{"Level", "Old", "New", "Change"}}
	for _, l := range e.Levels {
		row := []report.Cell{{Text: string(l.Name)}, {Text: show(l.Before)}, {Text: show(l.After)}, {}}
		if l.Before != nil && l.After != nil && l.change() != 0 {
			row[3] = l.changeCell(l.Sense)
			row[3].Text += map[report.Tone]string{report.Green: ", better", report.Red: ", worse"}[row[3].Tone]
		}
		levels.rows = append(levels.rows, row)
	}

	gains := section{title: "Gains and losses", header: []string{"Subspecialty", "Blocks", "Change", "Short"}}
	if hasPatients {
		gains.header = append(gains.header, "Patients expected", "Change")
	}
	for _, s := range e.Subspecialties {
		patients := s.Patients.rounded()
		row := []report.Cell{{Text: s.Name}, s.Blocks.cell(), s.Blocks.changeCell(schema.Maximize), s.Short.cell(), patients.cell(), patients.changeCell(schema.Maximize)}
		gains.rows = append(gains.rows, row[:len(gains.header)])
	}

	needs := section{title: "New staff needs"}
	for _, s := range e.Staff {
		if more := int(s.change()); more > 0 {
			who := "more anaesthetist"
			if s.Limit == schema.TeamShortage {
				who = "more " + s.Subspecialty + " team"
			}
			needs.items = append(needs.items, item{text: fmt.Sprintf("%s on %s (%s)", count(more, who), s.Date.Spoken(), s.Shift)})
		}
	}
	return []section{summary, levels, gains, needs}
}

func (e *Effects) caveats() []string {
	var notes []string
	for _, side := range []struct {
		name   string
		status compiler.Status
	}{{"old", e.OldStatus}, {"new", e.NewStatus}} {
		switch side.status {
		case compiler.Infeasible:
			notes = append(notes, fmt.Sprintf("The hard limits of the %s hospital admit no schedule.", side.name))
		case compiler.Unknown:
			notes = append(notes, fmt.Sprintf("The search stopped before it found a schedule for the %s hospital.", side.name))
		case compiler.Feasible:
			notes = append(notes, fmt.Sprintf("The %s plan is not proved the best, so some differences may come from the search and not from the change.", side.name))
		}
	}
	if len(notes) == 0 && e.OldStatus != "" && e.Moved == nil {
		notes = append(notes, "The order ranks changes from --previous, so the new plan keeps close to that schedule and not to the old plan. Some differences between subspecialties may be ties.")
	}
	return notes
}

func infeasibleSections(result *compiler.Result) []section {
	sections := []section{{title: "Limits that clash"}, {title: "What would admit a schedule"}}
	for i, findings := range [][]compiler.Finding{result.Conflict, result.Remedies} {
		for _, finding := range findings {
			sections[i].items = append(sections[i].items, item{text: withPlace(finding)})
		}
	}
	return sections
}
