package tabular

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// ReadSchedule reads a schedule saved as JSON, CSV or a workbook, with names spelt as the hospital does.
// Assignments that break limits are kept, for the scorer to report. The result is nil if there are errors.
func ReadSchedule(h *config.Hospital, path string, options Options) (*schedule.Previous, hcl.Diagnostics) {
	file, diagnostic := Open(path)
	if diagnostic != nil {
		return nil, hcl.Diagnostics{diagnostic}
	}
	defer file.Close()
	return file.schedule(h, options)
}

// maxAssignments is above the blocks of the largest hospital's longest cycle.
const maxAssignments = 500_000

const errTooManyAssignments = sizeError("it has more than 500,000 assignments")

// draft is a schedule with its names as written.
type draft struct {
	findings
	schedule.Previous
	// table is nil for JSON.
	table *Table
	// rows is parallel to the schedule.
	rows []Row
}

func (d *draft) assign(row Row, a schedule.Assignment) {
	d.Schedule, d.rows = append(d.Schedule, a), append(d.rows, Row{Number: row.Number, line: row.line})
}

// scheduleReader holds what all forms of a schedule are read with.
type scheduleReader struct {
	file                             *File
	calendar                         *config.Calendar
	options                          Options
	shifts, theatres, subspecialties *matcher
}

func (f *File) schedule(h *config.Hospital, options Options) (*schedule.Previous, hcl.Diagnostics) {
	var shifts, theatres []string
	for _, shift := range h.Calendar.Shifts {
		shifts = append(shifts, shift.Name)
	}
	for i := range h.Theatres {
		theatres = append(theatres, h.Theatres[i].Name)
	}
	r := &scheduleReader{
		file: f, calendar: &h.Calendar, options: options, subspecialties: subspecialtyMatcher(h),
		shifts: newMatcher("shift", schema.UnknownShift, shifts), theatres: newMatcher("theatre", schema.UnknownTheatre, theatres),
	}
	d := r.read()
	if !d.list.HasErrors() {
		r.resolve(d)
	}
	if d.list.HasErrors() {
		return nil, d.list
	}
	return &d.Previous, d.list
}

func (r *scheduleReader) read() *draft {
	f := r.file
	if f.book == nil {
		if bytes.HasPrefix(f.start(), []byte("{")) || strings.HasSuffix(strings.ToLower(f.path), ".json") {
			return f.readJSON()
		}
		return r.readTable(r.options.Sheet)
	}
	_, hasTimetable := f.sheet(TimetableSheet)
	_, hasList := f.sheet(AssignmentsSheet)
	var d *draft
	switch {
	case r.options.Sheet != "" || !hasTimetable && !hasList:
		d = r.readTable(r.options.Sheet)
	case !hasList:
		d = r.readTable(TimetableSheet)
	case !hasTimetable:
		d = r.readTable(AssignmentsSheet)
	default:
		d = r.reconcile(r.readTable(TimetableSheet), r.readTable(AssignmentsSheet))
	}
	start, _ := config.ParseDate(f.book.properties[StartProperty]) // Other programs may drop the properties.
	end, _ := config.ParseDate(f.book.properties[EndProperty])
	d.setCycle(start, end)
	return d
}

// setCycle keeps a file's stated cycle unless the dates were since moved to another.
func (d *draft) setCycle(start, end config.Date) {
	inside := len(d.Schedule) == 0
	for _, a := range d.Schedule {
		inside = inside || start <= a.Date && a.Date <= end
	}
	if inside && start != 0 && start <= end {
		d.Start, d.End = start, end
	}
}

// reconcile chooses between the two sheets of a plan's workbook, either of which may have been edited.
func (r *scheduleReader) reconcile(timetable, list *draft) *draft {
	for _, d := range []*draft{timetable, list} {
		if d.list.HasErrors() {
			return d
		}
	}
	inTimetable, inList, saved := Digest(timetable.Schedule), Digest(list.Schedule), r.file.book.properties[DigestProperty]
	chosen, other, why := timetable, list, "it was edited after the plan was saved"
	switch {
	case inTimetable == inList:
		return list
	case inList == saved:
	case inTimetable == saved:
		chosen, other = list, timetable
	case saved == "":
		why = "the workbook does not show which was edited"
	default:
		why = "both were edited"
	}
	row, example := chosen.table.header, ""
	if i := firstExtra(chosen.Schedule, other.Schedule); i >= 0 {
		row, example = chosen.rows[i], fmt.Sprintf("only %s gives %s", quote(chosen.table.Sheet()), spoken(chosen.Schedule[i]))
	} else {
		example = fmt.Sprintf("only %s gives %s", quote(other.table.Sheet()), spoken(other.Schedule[firstExtra(other.Schedule, chosen.Schedule)]))
	}
	chosen.add(schema.SheetsDisagree.Warning(r.file.at(row.line), fmt.Sprintf("Sheets disagree: %s was used", quote(chosen.table.Sheet())),
		fmt.Sprintf("The two sheets hold different schedules; for example, %s. The sheet %s was used, since %s. To use the other, add --sheet %s.",
			example, quote(chosen.table.Sheet()), why, other.table.Sheet())))
	return chosen
}

// firstExtra returns the index of the first assignment of a that b lacks, or -1.
func firstExtra(a, b schedule.Schedule) int {
	left := map[string]int{}
	for _, assignment := range b {
		left[digestLine(assignment)]++
	}
	for i, assignment := range a {
		line := digestLine(assignment)
		if left[line]--; left[line] < 0 {
			return i
		}
	}
	return -1
}

func spoken(a schedule.Assignment) string {
	return fmt.Sprintf("theatre %s to %s on %s, %s", quote(a.Theatre), quote(a.Subspecialty), a.Date.Spoken(), a.Shift)
}

// resolve respells the draft's names, and reports each unknown one at its first row.
func (r *scheduleReader) resolve(d *draft) {
	type written struct {
		matcher *matcher
		name    string
	}
	spellings := map[written]string{}
	respell := func(row Row, m *matcher, name *string) {
		key := written{m, *name}
		if _, seen := spellings[key]; !seen {
			spellings[key] = r.spelling(d, row, m, *name)
		}
		*name = spellings[key]
	}
	for i := range d.Schedule {
		a := &d.Schedule[i]
		respell(d.rows[i], r.shifts, &a.Shift)
		respell(d.rows[i], r.theatres, &a.Theatre)
		if respell(d.rows[i], r.subspecialties, &a.Subspecialty); d.full() {
			return
		}
	}
}

func (r *scheduleReader) spelling(d *draft, row Row, m *matcher, name string) string {
	matches := m.match(name)
	if len(matches) == 1 {
		return matches[0]
	}
	retired := r.options.Previous && len(matches) == 0
	if !retired || len(d.list) < maxFindings {
		code, summary, detail := m.problem(name)
		report := code.Error
		if retired {
			report, detail = code.Warning, detail+" It is taken for one that the hospital no longer has."
		}
		if d.table != nil {
			detail = d.table.locate(row, detail)
		}
		d.add(report(r.file.at(row.line), summary, detail))
	}
	return names.NFC(strings.TrimSpace(name))
}
