package history

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/hashicorp/hcl/v2"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// slack is how many days a file may miss at the start of its first cycle or the end of its last, as over
// a long weekend.
const slack = 4

// boundaries returns the first day of each cycle that first..last covers, and then the day after the last
// cycle. Months start on the 1st, and weeks on a Monday.
func boundaries(first, last config.Date, cycle config.Period) []config.Date {
	start := first - slack
	if cycle.Days%7 != 0 {
		start = first
	}
	for cycle.Months > 0 && start.Time().Day() != 1 || cycle.Days > 0 && cycle.Days%7 == 0 && start.Weekday() != time.Monday {
		start++
	}
	bounds := []config.Date{start}
	for {
		next := cycle.Next(bounds[len(bounds)-1])
		if next-1-last > slack {
			return bounds
		}
		bounds = append(bounds, next)
	}
}

// covered returns the first and last day that the file, and --since and --until, cover.
func (r *reader) covered() (first, last config.Date) {
	days := r.sortedDays()
	first, last = max(days[0], r.options.Since), days[len(days)-1]
	if r.options.Until != 0 {
		last = min(last, r.options.Until)
	}
	return first, last
}

func (r *reader) fail(code schema.Code, summary, detail string) *hcl.Diagnostic {
	return code.Error(r.table.Range(r.table.Header()), summary, detail)
}

// finish turns the sums into a Fit.
func (r *reader) finish() *hcl.Diagnostic {
	fit := r.fit
	if len(fit.Subspecialties) == 0 {
		return r.fail(schema.EmptyTable, "No usable case", fmt.Sprintf("None of the %d rows that were kept has both a date under %q and a name under %q. Check the columns, and any --only, --since or --until.",
			fit.Rows-fit.Excluded, r.table.Headers[r.date], r.table.Headers[r.name]))
	}
	first, last := r.covered()
	bounds := boundaries(first, last, fit.Cycle)
	if fit.Cycles = len(bounds) - 1; fit.Cycles == 0 {
		return r.fail(schema.ShortHistory, "History covers no whole cycle", fmt.Sprintf(
			`Its dates run from %s to %s, and a cycle of %s counts only if they cover it to within four days. Use a longer history, or a shorter cycle such as --cycle "1 week".`, first, last, fit.Cycle))
	}
	fit.Start, fit.End = bounds[0], bounds[fit.Cycles]-1
	fit.Skipped, fit.SkippedCount, fit.theatres = r.skips.listed, r.skips.count, r.theatres.commonest()
	timed := r.skips.byProblem[tooShort].count
	for i, name := range r.subspecialties.commonest() {
		s := fit.Subspecialties[i]
		s.Name, timed = name, timed+s.Timed
		s.fitArrivals(bounds)
		s.fitDurations()
	}
	slices.SortFunc(fit.Subspecialties, func(a, b *Subspecialty) int { return names.Compare(a.Name, b.Name) })
	switch {
	case 2*r.brief > timed:
		return r.fail(schema.UnlikelyDurations, "Durations are not minutes",
			`Most cases would last under five minutes. If the column holds hours, add "(hours)" to its header; if it holds fractions of a day, format it as h:mm.`)
	case !slices.ContainsFunc(fit.Subspecialties, (*Subspecialty).measured):
		return r.fail(schema.EmptyTable, "No usable case",
			"No subspecialty has both a usable duration and a case in a whole cycle. Check --minutes-column, or --start-column and --end-column. "+r.table.Listing())
	}
	return nil
}

// clearly is how unlikely a spread must be under Poisson arrivals before they are given up.
const clearly = 0.01

func (s *Subspecialty) fitArrivals(bounds []config.Date) {
	s.Counts, s.Family = make([]int, len(bounds)-1), config.Poisson
	for date, cases := range s.byDate {
		if cycle := sort.Search(len(bounds), func(i int) bool { return bounds[i] > date }) - 1; 0 <= cycle && cycle < len(s.Counts) {
			s.Counts[cycle] += cases
		}
	}
	counts := make([]float64, len(s.Counts))
	for i, count := range s.Counts {
		counts[i] = float64(count)
	}
	s.ArrivalsMean = stat.Mean(counts, nil)
	if len(counts) < 2 || s.ArrivalsMean == 0 {
		return
	}
	// Fisher's dispersion test: (n-1)·variance/mean of Poisson counts is chi-squared with n-1 degrees of freedom.
	s.ArrivalsVariance = stat.Variance(counts, nil)
	freedom := float64(len(counts) - 1)
	if (distuv.ChiSquared{K: freedom}).Survival(freedom*s.ArrivalsVariance/s.ArrivalsMean) < clearly {
		s.Family = config.NegativeBinomial
	}
}

func (s *Subspecialty) fitDurations() {
	n, sum := float64(s.Timed), float64(s.sum)
	if s.Timed > 0 {
		s.DurationMean = sum / n / 100
	}
	if s.Timed > 1 {
		s.DurationSD = math.Sqrt(max(0, float64(s.squares)-sum*sum/n)/(n-1)) / 100
	}
}
