package history

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schema"
)

// Under these, a mean or a histogram is a rough guide only.
const (
	enoughCases  = 30
	enoughCycles = 6
)

// garbled matches what other code pages turn into when read as Windows-1252: a run of accented letters and
// signs, or a sign inside a word.
var garbled = regexp.MustCompile(`[\x{A1}-\x{FF}ŒœŠšŽžŸƒˆ˜‚„…†‡‰‹›•™€]{3}|\pL[¡-©«-´¶¸¹»-¿ƒˆ˜‚„†‡‰‹›™]\pL`)

// doubts warns of whatever makes a fit less trustworthy than its decimals suggest.
func (r *reader) doubts() (diags hcl.Diagnostics) {
	warn := func(code schema.Code, summary, detail string) {
		diags = append(diags, code.Warning(hcl.Range{}, summary, detail))
	}
	var few, unfitted, crowded []string
	for _, s := range r.fit.Subspecialties {
		switch name := strconv.Quote(s.Name); {
		case s.Timed == 0:
			unfitted = append(unfitted, name+" (no usable duration)")
		case !s.measured():
			unfitted = append(unfitted, name+" (no case in a whole cycle)")
		case s.crowded():
			crowded = append(crowded, name)
		case s.Timed < enoughCases:
			few = append(few, fmt.Sprintf("%s (%d)", name, s.Timed))
		}
	}
	if unfitted != nil {
		warn(schema.NoWorkload, "No workload for some subspecialties", "Nothing is written for "+words.Listed(unfitted)+". Use a longer history, or write a workload by hand.")
	}
	if crowded != nil {
		warn(schema.TableTooLarge, "More arrivals than a plan can take", fmt.Sprintf(
			"A workload may have at most %d arrivals a cycle, as mean and as standard deviation, so none is written for %s. Use a shorter --cycle, or pick one site with --only.", schema.MaxArrivals, words.Listed(crowded)))
	}
	if few != nil {
		warn(schema.FewCases, "Few cases", fmt.Sprintf("Fewer than %d durations stand behind %s, so long cases may be missing from them. Use a longer history if there is one.", enoughCases, words.Listed(few)))
	}
	if i := slices.IndexFunc(r.fit.Subspecialties, func(s *Subspecialty) bool { return garbled.MatchString(s.Name) }); i >= 0 {
		warn(schema.BadEncoding, "Names look garbled", fmt.Sprintf(
			"%q may come from a file in a code page other than Windows-1252. If it is not what you wrote, save the file as CSV UTF-8 or .xlsx.", r.fit.Subspecialties[i].Name))
	}
	if r.fit.Cycles < enoughCycles {
		warn(schema.FewCycles, "Few cycles", fmt.Sprintf(
			"It takes %d cycles to see how much arrivals vary, and the history covers only %d. A year's history also evens out the seasons.", enoughCycles, r.fit.Cycles))
	}
	if !r.columns.byListing() {
		warn(schema.DatesOfSurgery, "Dates of surgery measure capacity, not demand", fmt.Sprintf(
			"%q looks like the date of surgery, so arrivals are what was operated on. Where a queue grew, demand was higher. "+
				"Dates of listing measure demand: if the file has them, name them with --date-column.", r.table.Headers[r.date]))
	}
	if gap := r.gap(); gap != nil {
		diags = append(diags, gap)
	}
	return diags
}

// gap warns of the longest stretch without any row, which a mistyped year leaves.
func (r *reader) gap() *hcl.Diagnostic {
	const longestQuiet = 62
	first, last := r.covered()
	var before, after config.Date
	days := r.sortedDays()
	rowsBefore, rows := 0, r.days[days[0]].rows
	for i := 1; i < len(days); i++ {
		if min(days[i], last)-max(days[i-1], first) > max(longestQuiet, min(after, last)-max(before, first)) {
			before, after, rowsBefore = days[i-1], days[i], rows
		}
		rows += r.days[days[i]].rows
	}
	if after == 0 {
		return nil
	}
	stray, flag := r.days[after].first, "--until "+before.String()
	if 2*rowsBefore < rows {
		stray, flag = r.days[before].first, "--since "+after.String()
	}
	return r.table.Warning(schema.GapInHistory, stray, "Long gap in the history", fmt.Sprintf(
		"No row is dated between %s and %s. The cycles in between count as zero, which lowers every mean. If this row's date is a slip, correct it or add %s.", before, after, flag))
}
