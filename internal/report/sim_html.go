package report

import (
	"cmp"
	"fmt"
	"html/template"
	"io"
	"math"

	"github.com/otsp/otsp/internal/simulate"
)

var simPage = newHTMLPage("sim.html", template.FuncMap{
	"whole": simWhole, "tenths": simTenths, "percent": simPercent, "count": Count, "title": simTitle,
})

// simView is all that sim.html shows.
type simView struct {
	*simulate.Result
	Name, Scope, Cycle string
	Caveats            []string
	Totals             []simRow
	Verdicts           []simVerdict
	// Overall holds the charts of the whole hospital, and Shares is parallel to the policies.
	Overall []simFigure
	Shares  []*simChart
	Lists   []simList
	// WaitScale is the number of cycles that a full bar stands for.
	WaitScale int
}

type simVerdict struct {
	*simulate.PolicyResult
	Change, Inherited string
	Misses            []simulate.ListResult
}

type simFigure struct {
	Title string
	Chart *simChart
}

// simList is one waiting list under every policy.
type simList struct {
	*simulate.ListResult
	Chart *simChart
	Under []simOutcome
	// Target is the place of max_wait on the bar, in percent.
	Target float64
}

type simOutcome struct {
	*simulate.ListResult
	Policy simulate.Policy
	// Bar is the length of Wait90 in percent.
	Bar float64
}

// WriteSimulationHTML writes the self-contained page. At least one run must have finished.
func WriteSimulationHTML(w io.Writer, r *simulate.Result) error {
	v := simView{
		Result: r, Name: cmp.Or(r.Hospital.Name, "Waiting lists"), Scope: simScope(r), Cycle: simCycleLength(r),
		Caveats: simCaveats(r), Totals: simTotals(r), Shares: simShareCharts(r),
	}
	for i := range r.Policies {
		p := &r.Policies[i]
		v.Verdicts = append(v.Verdicts, simVerdict{PolicyResult: p, Change: simChange(p), Inherited: simInherited(p), Misses: simMisses(p)})
		for _, l := range p.Subspecialties {
			v.WaitScale = max(v.WaitScale, l.MaxWait+1, int(math.Ceil(l.Wait90.Mean)))
		}
	}
	for _, figure := range []struct {
		title, unit string
		floor       float64
		of          simSeries
	}{
		{"Patients waiting", "", 0, func(p *simulate.PolicyResult) []simulate.Spread { return p.Queue }},
		{"Occupancy: open blocks given", "%", 100, func(p *simulate.PolicyResult) []simulate.Spread { return p.OccupancyByCycle }},
		{"Subspecialties given blocks", "", 0, func(p *simulate.PolicyResult) []simulate.Spread { return p.ServedByCycle }},
		{"Extra staff, in shifts", "", 5, func(p *simulate.PolicyResult) []simulate.Spread { return p.ExtraStaffByCycle }},
	} {
		v.Overall = append(v.Overall, simFigure{figure.title, simPolicyChart(r, figure.title+", by cycle", figure.unit, figure.floor, figure.of)})
	}
	for n := range r.Policies[0].Subspecialties {
		v.Lists = append(v.Lists, newSimList(r, n, float64(v.WaitScale)))
	}
	return simPage.write(w, v)
}

func newSimList(r *simulate.Result, n int, waitScale float64) simList {
	l := simList{ListResult: &r.Policies[0].Subspecialties[n]}
	l.Target = simRound(100 * float64(l.MaxWait) / waitScale)
	l.Chart = simPolicyChart(r, "Patients waiting for "+simTitle(l.ListResult)+", by cycle", "", float64(l.Threshold),
		func(p *simulate.PolicyResult) []simulate.Spread { return p.Subspecialties[n].Queue })
	l.Chart.Rule = &simTick{At: l.Chart.y(float64(l.Threshold))}
	for _, p := range r.Policies {
		under := &p.Subspecialties[n]
		l.Under = append(l.Under, simOutcome{ListResult: under, Policy: p.Name, Bar: simRound(100 * under.Wait90.Mean / waitScale)})
	}
	return l
}

func simChange(p *simulate.PolicyResult) string {
	start, end := p.Queue[0].Mean, p.WaitingAtEnd.Mean
	switch {
	case start == 0:
		return "from none"
	case end < start:
		return fmt.Sprintf("down %.0f%% from %s", 100*(1-end/start), simWhole(start))
	}
	return fmt.Sprintf("up %.0f%% from %s", 100*(end/start-1), simWhole(start))
}

func simCycleLength(r *simulate.Result) string {
	switch cycle := r.Hospital.Calendar.Cycle; {
	case cycle.Months > 0:
		return Count(cycle.Months, "month")
	case cycle.Days%7 == 0:
		return Count(cycle.Days/7, "week")
	default:
		return Count(cycle.Days, "day")
	}
}
