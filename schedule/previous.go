package schedule

import (
	"fmt"
	"slices"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schema"
)

const daysPerWeek = 7

// overlay fills Before and Lost. An assignment is lost when its day has a counterpart in this cycle and its
// theatre, shift or weekday is no longer in use. A fifth Monday with no counterpart is no change.
func (in *Input) overlay(previous *Previous) hcl.Diagnostics {
	h, index := in.Hospital, namesOf(in.Hospital)
	in.Before = make([][]int, len(h.Theatres))
	for t := range in.Before {
		in.Before[t] = slices.Repeat([]int{Nobody}, h.Calendar.Slots())
	}
	start, end := previous.span(&h.Calendar)
	counterparts := counterparts(&h.Calendar, start, end)

	var diags hcl.Diagnostics
	var last Assignment
	for _, a := range slices.Compact(previous.Schedule.sorted()) {
		if a.Date == last.Date && a.Shift == last.Shift && a.Theatre == last.Theatre {
			diags = diags.Append(schema.PreviousDoubleBooked.Error(hcl.Range{}, "Previous schedule books a block twice",
				fmt.Sprintf("It gives %s on %s %s to both %q and %q, so there is no one holder to compare with. Remove one of them.",
					words.Theatres(a.Theatre), a.Date, a.Shift, last.Subspecialty, a.Subspecialty)))
			continue
		}
		last = a
		holder, declared := index.subspecialties[a.Subspecialty]
		if !declared {
			holder = Retired
		}
		theatre, hasTheatre := index.theatres[a.Theatre]
		shift, hasShift := index.shifts[a.Shift]
		for _, date := range counterparts[a.Date] {
			if day, hasDay := index.days[date]; hasDay && hasTheatre && hasShift {
				in.Before[theatre][h.Calendar.Slot(day, shift)] = holder
			} else {
				in.Lost++
			}
		}
	}
	return diags
}

// counterparts maps each date of the previous cycle to the dates of this one that are compared with it.
func counterparts(c *config.Calendar, start, end config.Date) map[config.Date][]config.Date {
	dates := map[config.Date][]config.Date{}
	for date := c.Start; date <= c.End; date++ {
		from := date
		if date < start || date > end {
			first := start + config.Date(date.Weekday()-start.Weekday()+daysPerWeek)%daysPerWeek
			from = first + (date-c.Start)/daysPerWeek*daysPerWeek
		}
		if from <= end {
			dates[from] = append(dates[from], date)
		}
	}
	return dates
}

// span returns the previous cycle. Where the file does not say, it is the cycle in step with this one that
// holds all its dates, so that a holiday on its first day does not shift the count of weekdays.
func (p *Previous) span(c *config.Calendar) (start, end config.Date) {
	if p.Start != 0 && p.End != 0 {
		return p.Start, p.End
	}
	if len(p.Schedule) == 0 {
		return c.Start, c.End
	}
	first, last := p.Schedule[0].Date, p.Schedule[0].Date
	for _, a := range p.Schedule {
		first, last = min(first, a.Date), max(last, a.Date)
	}
	if first >= c.Start && last <= c.End {
		return c.Start, c.End
	}
	cycleStart := func(n int) config.Date {
		return config.DateOf(c.Start.Time().AddDate(0, n*c.Cycle.Months, n*c.Cycle.Days))
	}
	n := 0
	for cycleStart(n) > first {
		n--
	}
	for cycleStart(n+1) <= first {
		n++
	}
	if last < cycleStart(n+1) {
		return cycleStart(n), cycleStart(n+1) - 1
	}
	return first, last
}
