package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/otsp/otsp/internal/simulate"
)

// simRow is one figure under every policy.
type simRow struct {
	Label string
	Cells []simCell
}

// simCell is a mean, and its 10th to 90th percentile unless those show the same.
type simCell struct{ Mean, Range string }

func simWhole(x float64) string {
	digits := strconv.FormatFloat(x, 'f', 0, 64)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func simTenths(x float64) string { return strconv.FormatFloat(x, 'f', 1, 64) }

func simPercent(x float64) string { return simTenths(100*x) + "%" }

func newSimCell(s simulate.Spread, format func(float64) string) simCell {
	cell := simCell{Mean: format(s.Mean)}
	if low, high := format(s.P10), format(s.P90); low != cell.Mean || high != cell.Mean {
		cell.Range = strings.TrimSuffix(low, "%") + "-" + high
	}
	return cell
}

// simTotals is the table that opens both the terminal summary and the page.
func simTotals(r *simulate.Result) []simRow {
	var rows []simRow
	for _, p := range r.Policies {
		missed := float64(len(simMisses(&p)))
		for i, figure := range []struct {
			label  string
			spread simulate.Spread
			format func(float64) string
		}{
			{"Waiting at the start", p.Queue[0], simWhole},
			{"Arrived", p.Arrived, simWhole},
			{"Treated", p.Treated, simWhole},
			{"Waiting at the end", p.WaitingAtEnd, simWhole},
			{"Mean wait, in cycles", p.Wait, simTenths},
			{"Over target", p.OverTarget, simPercent},
			{"Over target, new arrivals", p.OverTargetNew, simPercent},
			{"Lists that miss their target", simulate.Spread{Mean: missed, P10: missed, P90: missed}, simWhole},
			{"Cancellations", p.Cancellations, simWhole},
			{"Occupancy", p.Occupancy, simPercent},
			{"Subspecialties served a cycle", p.Served, simTenths},
			{"Unused sessions", p.UnusedSessions, simWhole},
			{"Extra anaesthetist shifts", p.ExtraAnaesthetists, simWhole},
			{"Extra team shifts", p.ExtraTeams, simWhole},
		} {
			if i == len(rows) {
				rows = append(rows, simRow{Label: figure.label})
			}
			rows[i].Cells = append(rows[i].Cells, newSimCell(figure.spread, figure.format))
		}
	}
	return rows
}

// simMisses returns the lists that miss their target, the worst first.
func simMisses(p *simulate.PolicyResult) []simulate.ListResult {
	missed := slices.DeleteFunc(slices.Clone(p.Subspecialties), func(l simulate.ListResult) bool { return !l.MissesTarget })
	slices.SortStableFunc(missed, func(a, b simulate.ListResult) int { return cmp.Compare(b.OverTarget.Mean, a.OverTarget.Mean) })
	return missed
}

// simInherited says how many lists would meet their target but for the patients who were already waiting.
func simInherited(p *simulate.PolicyResult) string {
	missed := simMisses(p)
	all := len(missed)
	// In a simulation no longer than the target, no new arrival has had the time to miss it.
	notCleared := func(l simulate.ListResult) bool { return l.OverTargetNew.Mean > l.Risk || len(l.Queue)-1 <= l.MaxWait }
	switch n := len(slices.DeleteFunc(missed, notCleared)); {
	case n == 0:
		return ""
	case all == 1:
		return "Only its starting queue misses; new arrivals meet the target."
	case n == all:
		return "Only their starting queues miss; new arrivals meet the target."
	default:
		return fmt.Sprintf("In %d of them, only the starting queue misses.", n)
	}
}

// simScope says what was simulated.
func simScope(r *simulate.Result) string {
	return fmt.Sprintf("%s of %s, %s to %s, seed %d",
		Count(r.Runs, "run"), Count(len(r.Cycles), "cycle"), r.Cycles[0].Start, r.Cycles[len(r.Cycles)-1].End, r.Seed)
}

// simCaveats lists what a reader must know before trusting the figures.
func simCaveats(r *simulate.Result) []string {
	var caveats []string
	if r.Runs < r.Requested {
		caveats = append(caveats, fmt.Sprintf("Interrupted: %d of %s finished.", r.Runs, Count(r.Requested, "run")))
	}
	for _, p := range r.Policies {
		if p.Unproved > 0 {
			caveats = append(caveats, fmt.Sprintf("Under %s, %d of %s used a valid schedule that was not proved optimal.",
				p.Name, p.Unproved, Count(r.Runs*len(r.Cycles), "cycle")))
		}
	}
	if len(r.WithoutWorkload) > 0 {
		caveats = append(caveats, "These have no workload, so they take blocks but have no patients to follow: "+
			Safe(strings.Join(r.WithoutWorkload, ", "))+".")
	}
	return caveats
}

// SimulationText is the terminal summary.
func SimulationText(term Terminal, r *simulate.Result) string {
	var b strings.Builder
	b.WriteString(prose(term, Bold, Safe(cmp.Or(r.Hospital.Name, "Simulation"))+": "+simScope(r)))
	for _, caveat := range simCaveats(r) {
		b.WriteString(prose(term, Yellow, caveat))
	}
	if r.Runs == 0 {
		return b.String()
	}

	totals := simTotalsTable(r, r.Runs > 1)
	tooWide := func(line string) bool { return term.Width > 0 && Width(line) > term.Width }
	if slices.ContainsFunc(strings.Split(totals.Text(Terminal{}), "\n"), tooWide) {
		totals = simTotalsTable(r, false)
	}
	b.WriteString("\n" + totals.Text(term))

	b.WriteString("\n" + term.Paint(Bold, "Mean queue at the end, and share of patients over target") + "\n" + simListsTable(r).Text(term))
	for _, p := range r.Policies {
		var names []string
		for _, l := range simMisses(&p) {
			names = append(names, Safe(l.Name))
		}
		b.WriteString("\n")
		switch len(names) {
		case 0:
			b.WriteString(prose(term, Green, fmt.Sprintf("Under %s, every list meets its target.", p.Name)))
		case 1:
			b.WriteString(prose(term, Plain, fmt.Sprintf("Under %s, 1 list misses its target (!): %s. %s",
				p.Name, names[0], simInherited(&p))))
		default:
			b.WriteString(prose(term, Plain, fmt.Sprintf("Under %s, %d lists miss their target (!), worst first: %s. %s",
				p.Name, len(names), strings.Join(names, ", "), simInherited(&p))))
		}
	}
	b.WriteString("\n" + prose(term, Faint, "A list misses its target when the share of patients who wait longer than "+
		"max_wait is above its risk. Those still waiting past it count, and so does the starting queue."))
	return b.String()
}

func simTotalsTable(r *simulate.Result, withRanges bool) *Table {
	totals := &Table{Header: []string{"Mean"}}
	if withRanges {
		totals.Header[0] += " (10th-90th percentile)"
	}
	for i, p := range r.Policies {
		totals.Header, totals.Right = append(totals.Header, string(p.Name), ""), append(totals.Right, 2*i+1)
	}
	for _, row := range simTotals(r) {
		cells := []Cell{{Text: row.Label}}
		for _, cell := range row.Cells {
			spread := Cell{Tone: Faint}
			if withRanges && cell.Range != "" {
				spread.Text = "(" + cell.Range + ")"
			}
			cells = append(cells, Cell{Text: cell.Mean}, spread)
		}
		totals.AddCells(cells...)
	}
	return totals
}

func simListsTable(r *simulate.Result) *Table {
	lists := &Table{Header: []string{"Subspecialty", "Threshold", "Start"}, Right: []int{1, 2}}
	for i, p := range r.Policies {
		lists.Header, lists.Right = append(lists.Header, string(p.Name), "over"), append(lists.Right, 3+2*i, 4+2*i)
	}
	for n, l := range r.Policies[0].Subspecialties {
		cells := toned(Plain, []string{l.Name, simWhole(float64(l.Threshold)), simWhole(l.Queue[0].Mean)})
		for _, p := range r.Policies {
			under := &p.Subspecialties[n]
			over := Cell{Text: simWhole(100*under.OverTarget.Mean) + "%"}
			if under.MissesTarget {
				over = Cell{"!" + over.Text, Red}
			}
			cells = append(cells, Cell{Text: simWhole(under.WaitingAtEnd.Mean)}, over)
		}
		lists.AddCells(cells...)
	}
	return lists
}

// SimulationStopText says which cycle has no schedule, with what queues, and why.
func SimulationStopText(term Terminal, stop *simulate.Stop, sources Sources) string {
	var queues []string
	for i := range stop.Hospital.Subspecialties {
		if s := &stop.Hospital.Subspecialties[i]; s.Queue.Set {
			queues = append(queues, fmt.Sprintf("%s=%d", Safe(s.Name), s.Queue.Value))
		}
	}
	text := prose(term, Red, "The simulation stopped in "+stop.Where()+".") +
		prose(term, Plain, "The queues were then: "+strings.Join(queues, ", ")+".")
	if stop.Result == nil {
		return text
	}
	if len(stop.Result.Conflict) > 0 {
		return text + "\n" + PlanText(term, &Plan{Result: stop.Result, Sources: sources})
	}
	// The plan's own advice is to raise a time limit, which a simulation does not have.
	return text + prose(term, Plain, fmt.Sprintf("No schedule was found, and the search used up its work before it "+
		"found a conflict. To search for longer, run otsp plan --start %s with these queues.", stop.Hospital.Calendar.Start))
}
