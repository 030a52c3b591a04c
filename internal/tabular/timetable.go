package tabular

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

var (
	dateHeading    = heading{"date", "data", "fecha", "datum", "day"}
	shiftHeading   = heading{"shift", "session", "turno"}
	theatreHeading = heading{"theatre", "theater", "operatingtheatre", "operatingroom", "room", "or", "sala"}
	// asideHeading holds the columns of a timetable that are not theatres, unless a theatre is so named.
	asideHeading = heading{"day", "weekday", "week", "note", "notes", "comment", "comments", "remark", "remarks"}
)

// readTable reads a list with one assignment in a row, or a timetable with one slot in a row.
func (r *scheduleReader) readTable(sheet string) *draft {
	d, options := &draft{}, r.options
	options.Sheet = sheet
	table, diagnostic := r.file.Table(options, func(headers []string) (int, bool) {
		found := present(headers, dateHeading, shiftHeading, theatreHeading, subspecialtyHeading)
		return found, found == 4 || r.isTimetable(headers)
	})
	if d.add(diagnostic); diagnostic != nil {
		return d
	}
	d.table = table
	// Theatres may be named like the columns of a list, so the sheet's name has the first word.
	named := names.Fold(table.Sheet()) == names.Fold(TimetableSheet) && present(table.Headers, dateHeading, shiftHeading) == 2
	if r.isTimetable(table.Headers) || named && (table.found < 4 || r.file.book.properties[DigestProperty] != "") {
		r.readTimetable(d)
	} else {
		r.readList(d)
	}
	return d
}

func (r *scheduleReader) isTimetable(headers []string) bool {
	return present(headers, dateHeading, shiftHeading) == 2 && present(headers, theatreHeading, subspecialtyHeading) < 2 &&
		slices.ContainsFunc(headers, func(header string) bool { return r.theatres.match(header) != nil })
}

// eachRow calls visit with merged cells filled in. Merges across columns count from a given column on, since
// those to its left are headings.
func (r *scheduleReader) eachRow(d *draft, dateColumn, mergedFrom int, visit func(Row, config.Date)) {
	dates := d.table.Dates(dateColumn)
	if !r.options.Previous {
		dates.expected = func(date config.Date) bool { return r.calendar.Start <= date && date <= r.calendar.End }
	}
	merges := &merges{from: mergedFrom, width: len(d.table.Headers)}
	if d.table.grid.spans != nil {
		var err error
		if merges.waiting, err = d.table.grid.spans(); err != nil {
			d.add(r.file.fault(err))
			return
		}
		slices.SortStableFunc(merges.waiting, func(a, b span) int { return cmp.Compare(a.top, b.top) })
	}
	for row, diagnostic := range d.table.rows(merges.fill) {
		var moment Moment
		if diagnostic == nil {
			moment, diagnostic = dates.Read(row, dateColumn)
		}
		if diagnostic == nil && len(d.Schedule) > maxAssignments {
			diagnostic = r.file.fault(errTooManyAssignments)
		}
		if d.add(diagnostic); diagnostic != nil {
			return
		}
		if visit(row, moment.Date); d.full() {
			return
		}
	}
	d.add(dates.Check())
}

// merges copies the value of each merged range into all its cells, as the eye does.
type merges struct {
	waiting     []span
	open        []openSpan
	from, width int
}

type openSpan struct {
	span
	value Cell
}

func (m *merges) fill(row Row) Row {
	for ; len(m.waiting) > 0 && m.waiting[0].top <= row.Number; m.waiting = m.waiting[1:] {
		if s := m.waiting[0]; s.top == row.Number && (s.left == s.right || s.left >= m.from) && len(m.open) < m.width {
			m.open = append(m.open, openSpan{s, row.At(s.left)})
		}
	}
	if m.open = slices.DeleteFunc(m.open, func(s openSpan) bool { return s.bottom < row.Number }); len(m.open) == 0 {
		return row
	}
	cells := make([]Cell, max(m.width, len(row.Cells)))
	copy(cells, row.Cells)
	for _, s := range m.open {
		for column := s.left; column <= min(s.right, m.width-1); column++ {
			cells[column] = s.value
		}
	}
	row.Cells = cells
	return row
}

func (d *draft) invalid(row Row, what string, cell Cell, fix string) {
	d.add(d.table.Error(schema.InvalidCell, row, "Invalid "+what, fmt.Sprintf("The %s is %s. %s", what, cell.shown(), fix)))
}

// slot reports whether a row that gives a block has a date and a shift.
func (d *draft) slot(row Row, date config.Date, dateColumn, shiftColumn int) bool {
	switch {
	case date == 0 && (row.IsTotal() || row.isComment()):
	case date == 0:
		d.invalid(row, "date", row.At(dateColumn), "Write a real date with its year, such as 2027-03-01.")
	case row.At(shiftColumn).Empty():
		d.invalid(row, "shift", Cell{}, "Name the shift.")
	default:
		return true
	}
	return false
}

func (r *scheduleReader) readList(d *draft) {
	t := d.table
	columns, diagnostics := t.require(dateHeading, shiftHeading, theatreHeading, subspecialtyHeading)
	if d.list = diagnostics; diagnostics.HasErrors() {
		return
	}
	r.eachRow(d, columns[0], len(t.Headers), func(row Row, date config.Date) {
		shift, theatre, subspecialty := row.At(columns[1]), row.At(columns[2]), row.At(columns[3])
		switch {
		case shift.Empty() && theatre.Empty() && subspecialty.Empty() && date == 0: // A heading or a note.
		case !d.slot(row, date, columns[0], columns[1]):
		case theatre.Empty():
			d.invalid(row, "theatre", theatre, "Name the theatre, or remove the row.")
		case subspecialty.Empty():
			if len(d.list) < maxFindings {
				d.add(t.Warning(schema.InvalidCell, row, "Block without a subspecialty", "The row names no subspecialty, so the block counts as free. Remove the row if that is meant."))
			}
		default:
			d.assign(row, schedule.Assignment{Date: date, Shift: t.name(shift), Theatre: t.name(theatre), Subspecialty: t.name(subspecialty)})
		}
	})
}

func (r *scheduleReader) readTimetable(d *draft) {
	t := d.table
	dateColumn, shiftColumn := dateHeading.columns(t.Headers)[0], shiftHeading.columns(t.Headers)[0]
	last := max(dateColumn, shiftColumn)
	aside := map[int]bool{dateColumn: true, shiftColumn: true}
	for column, header := range t.Headers {
		if slices.Contains(asideHeading, Key(header)) && (column < last || r.theatres.match(header) == nil) {
			aside[column] = true
		}
	}
	r.eachRow(d, dateColumn, last+1, func(row Row, date config.Date) {
		checked := false
		for column, cell := range row.Cells {
			if aside[column] || cell.Empty() {
				continue
			}
			if t.header.At(column).Empty() {
				r.checkStray(d, row, date, cell)
				continue
			}
			if !checked && !d.slot(row, date, dateColumn, shiftColumn) {
				return
			}
			checked = true
			d.assign(row, schedule.Assignment{Date: date, Shift: t.name(row.At(shiftColumn)), Theatre: t.name(t.header.At(column)), Subspecialty: t.name(cell)})
		}
	})
}

// checkStray lets a note stand in a column without a header, but not a subspecialty.
func (r *scheduleReader) checkStray(d *draft, row Row, date config.Date, cell Cell) {
	if date != 0 && r.subspecialties.match(cell.raw) != nil {
		d.add(d.table.Error(schema.InvalidCell, row, "Subspecialty under no theatre",
			fmt.Sprintf("%s stands in a column without a header. Head the column with its theatre, or clear the cell.", cell.Quoted())))
	}
}
