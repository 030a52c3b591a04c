package history

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/tabular"
	"github.com/otsp/otsp/schema"
)

// A case of a day or more is taken for a slip. So is one that lasts most of a day only because its end reads
// a little earlier than its start.
const (
	longestCase      = 24 * time.Hour
	longestOvernight = 16 * time.Hour
)

// reader adds up the rows of a history.
type reader struct {
	table   *tabular.Table
	options *Options
	columns *chooser
	fit     *Fit

	name, date, minutes, start, end, theatre, workedOn int

	dates                    *tabular.Dates
	lengths                  *tabular.Numbers
	filters                  []*columnFilter
	subspecialties, theatres *spellings
	skips                    skips
	// days holds every date in the file, also of rows that are filtered out, since they show what it covers.
	days map[config.Date]dayOfFile
	// brief counts the durations above 0 that are shorter than any operation.
	brief int
}

type dayOfFile struct {
	rows  int
	first tabular.Row
}

func newReader(c *chooser) *reader {
	r := &reader{
		table: c.table, options: c.options, columns: c, filters: c.filters(), days: map[config.Date]dayOfFile{},
		fit:  &Fit{Sheet: c.table.Sheet(), Columns: c.used(), Cycle: c.options.Cycle, Unit: time.Minute},
		name: c.column(SubspecialtyColumn), date: c.column(DateColumn), minutes: c.column(MinutesColumn),
		start: c.column(StartColumn), end: c.column(EndColumn), theatre: c.column(TheatreColumn), workedOn: c.surgeryDate(),
		subspecialties: newSpellings(schema.MaxSubspecialties), theatres: newSpellings(schema.MaxTheatres),
	}
	r.dates = c.table.Dates(r.date, r.start, r.end, r.workedOn)
	if r.minutes != tabular.Absent {
		r.lengths, r.fit.Unit = c.table.Numbers(r.minutes), c.headers[r.minutes].unit()
	}
	return r
}

func (r *reader) readRows() *hcl.Diagnostic {
	for row, diagnostic := range r.table.Rows() {
		if diagnostic == nil {
			diagnostic = r.row(row)
		}
		if diagnostic != nil {
			return diagnostic
		}
	}
	for _, filter := range r.filters {
		if diagnostic := filter.check(r.table); diagnostic != nil {
			return diagnostic
		}
	}
	return r.dates.Check()
}

func (r *reader) row(row tabular.Row) *hcl.Diagnostic {
	moment, diagnostic := r.dates.Read(row, r.date)
	date := moment.Date
	if diagnostic != nil || date == 0 && row.IsTotal() {
		return diagnostic
	}
	r.fit.Rows++
	if date != 0 {
		day, seen := r.days[date]
		if !seen {
			day.first, day.first.Cells = row, nil
		}
		day.rows++
		r.days[date] = day
	}
	switch {
	case !r.keeps(row) || date != 0 && (date < r.options.Since || r.options.Until != 0 && date > r.options.Until):
		r.fit.Excluded++
		return nil
	case date == 0 && row.At(r.date).Empty():
		r.skips.add(row, noDate, "")
		return nil
	case date == 0:
		r.skips.add(row, badDate, row.At(r.date).Quoted())
		return nil
	}
	index, fits := r.subspecialties.index(row.At(r.name).Text())
	if !fits {
		return r.tooMany(row, SubspecialtyColumn, schema.MaxSubspecialties)
	} else if index == nobody {
		r.skips.add(row, noSubspecialty, "")
		return nil
	}
	if index == len(r.fit.Subspecialties) {
		r.fit.Subspecialties = append(r.fit.Subspecialties, &Subspecialty{
			byDate: map[config.Date]int{}, minutes: map[int]int{}, byTheatre: map[int]int{}, worked: map[workday]struct{}{},
		})
	}
	s := r.fit.Subspecialties[index]
	s.Cases++
	s.byDate[date]++
	if diagnostic := r.addDuration(row, s); diagnostic != nil || !r.options.Theatres {
		return diagnostic
	}
	return r.addPlace(row, s)
}

func (r *reader) keeps(row tabular.Row) bool {
	keeps := true
	for _, filter := range r.filters {
		keeps = filter.matches(row) && keeps // Each must see every row, to notice a value that none has.
	}
	return keeps
}

func (r *reader) tooMany(row tabular.Row, role Role, limit int) *hcl.Diagnostic {
	return r.table.Error(schema.TableTooLarge, row, fmt.Sprintf("Too many %s names", role),
		fmt.Sprintf("The column %q holds more than %d different names, which is the limit. Name the right column with --%s.",
			r.table.Headers[r.columns.column(role)], limit, role.Flag()))
}

func (r *reader) addDuration(row tabular.Row, s *Subspecialty) *hcl.Diagnostic {
	minutes, problem, diagnostic := r.duration(row)
	if diagnostic != nil {
		return diagnostic
	}
	const briefest = 5
	if minutes > 0 && minutes < briefest {
		r.brief++
	}
	switch {
	case problem != usable:
	case minutes < 0:
		problem = negative
	case minutes == 0:
		problem = zero
	case minutes < 1:
		problem = tooShort
	case minutes >= longestCase.Minutes():
		problem = tooLong
	default:
		hundredths := int64(math.Round(100 * minutes))
		s.Timed, s.sum, s.squares = s.Timed+1, s.sum+hundredths, s.squares+hundredths*hundredths
		s.minutes[int(hundredths+50)/100]++
		return nil
	}
	switch {
	case problem == noDuration:
		r.skips.add(row, problem, "")
	case r.lengths != nil:
		r.skips.add(row, problem, row.At(r.minutes).Quoted())
	default:
		r.skips.add(row, problem, row.At(r.start).Quoted()+" to "+row.At(r.end).Quoted())
	}
	return nil
}

func (r *reader) duration(row tabular.Row) (minutes float64, _ problem, _ *hcl.Diagnostic) {
	if r.lengths != nil {
		if row.At(r.minutes).Empty() {
			return 0, noDuration, nil
		}
		minutes, diagnostic := r.lengths.Minutes(row, r.fit.Unit)
		if math.IsNaN(minutes) {
			return 0, badDuration, diagnostic
		}
		return minutes, usable, diagnostic
	}
	if row.At(r.start).Empty() || row.At(r.end).Empty() {
		return 0, noDuration, nil
	}
	start, diagnostic := r.dates.Read(row, r.start)
	if diagnostic != nil {
		return 0, usable, diagnostic
	}
	end, diagnostic := r.dates.Read(row, r.end)
	if !start.HasClock || !end.HasClock {
		return 0, badDuration, diagnostic
	}
	elapsed, overnight := start.Until(end)
	if overnight && elapsed > longestOvernight {
		return 0, negative, nil
	}
	return elapsed.Minutes(), usable, nil
}

func (r *reader) addPlace(row tabular.Row, s *Subspecialty) *hcl.Diagnostic {
	theatre, fits := r.theatres.index(row.At(r.theatre).Text())
	if !fits {
		return r.tooMany(row, TheatreColumn, schema.MaxTheatres)
	} else if theatre != nobody {
		s.byTheatre[theatre]++
	}
	moment, diagnostic := r.dates.Read(row, r.workedOn)
	if moment.Date != 0 {
		s.worked[workday{moment.Date, int32(theatre)}] = struct{}{}
		s.byWeekday[moment.Date.Weekday()]++
	}
	return diagnostic
}

// sortedDays returns the file's dates.
func (r *reader) sortedDays() []config.Date {
	return slices.Sorted(maps.Keys(r.days))
}
