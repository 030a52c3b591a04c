package solver

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/otsp/otsp/internal/highs"
	"github.com/otsp/otsp/milp"
)

// fractional lists the whole columns whose values are not whole.
func (p *problem) fractional(values []float64) []milp.Col {
	var cols []milp.Col
	for j, value := range values {
		if p.cols[j].Integer && math.Abs(value-math.Round(value)) > epsilon {
			cols = append(cols, milp.Col(j))
		}
	}
	return cols
}

// diver rounds the optimum of an LP a few columns at a time, on a warm basis.
type diver struct {
	*relaxation
	top *problem
	// urgency is by column. It starts from the number of rows, and grows where a dive got stuck.
	urgency []float64
	// rowsOf lists by column its short rows, through which fractions pass from column to column.
	rowsOf [][]int32
}

// dive looks for a solution near the LP optimum. It proves nothing when it returns nil, unless it reports
// that the LP itself is infeasible.
func (s *search) dive(p *problem, tries int) (x []float64, infeasible bool) {
	cost := p.blend()
	r := rand.New(rand.NewPCG(1, uint64(s.spent)))
	if len(p.levels) == 0 {
		for j := range cost {
			cost[j] = 1 + r.Float64()
			if p.start != nil && knob("PULL", 1) > 0 {
				if v, col := p.start.values[j], p.cols[j]; p.start.basicCols[j] || v > col.Lower+epsilon && v < col.Upper-epsilon {
					cost[j] = 0
				} else if v > col.Lower+epsilon {
					cost[j] *= -1
				}
			}
		}
	}
	lp := s.relax(p, cost)
	defer lp.Close()
	status := lp.solve()
	if status == highs.Optimal && knob("DCUT", 0) > 0 {
		status = lp.tighten(cost)
	}
	if status != highs.Optimal {
		return nil, status == highs.Infeasible
	}
	p = lp.loaded
	d := &diver{relaxation: lp, top: p, urgency: make([]float64, len(p.cols)), rowsOf: make([][]int32, len(p.cols))}
	for i, row := range p.rows {
		for _, term := range row.Terms {
			d.urgency[term.Col] += math.Abs(term.Coef) * float64(knob("URG", 1))
			d.rowsOf[term.Col] = append(d.rowsOf[term.Col], int32(i))
		}
	}
	for j, col := range p.cols {
		if col.Upper-col.Lower > 1 {
			d.urgency[j] += float64(knob("GEN", 10))
		}
	}
	for attempt := range tries {
		if attempt > 0 && !d.try(d.top) {
			return nil, true && false
		}
		if attempt > 0 {
			for j := range d.urgency {
				d.urgency[j] += r.Float64() * float64(knob("NOISE", 4))
			}
		}
		if x := d.attempt(); x != nil {
			return x, false
		}
	}
	return nil, false
}

func (d *diver) attempt() []float64 {
	for steps := 0; ; steps++ {
		values, _ := d.Solution()
		open := d.top.fractional(values)
		if len(open) == 0 {
			trace(1, "dive %d cols ok in %d steps", len(d.top.cols), steps)
			return d.top.round(values)
		}
		picks := d.pick(open, values)
		from := d.loaded
		rounded := func(cols []milp.Col, up bool) *problem {
			next := from.clone()
			for _, col := range cols {
				if up {
					next.cols[col].Lower = math.Ceil(values[col])
				} else {
					next.cols[col].Upper = math.Floor(values[col])
				}
			}
			return next
		}
		if len(picks) > 1 && d.try(rounded(picks, true)) {
			continue
		}
		if d.try(rounded(picks[:1], true)) {
			continue
		}
		d.urgency[picks[0]] += float64(knob("BUMP1", 1))
		if d.try(rounded(picks[:1], false)) {
			continue
		}
		for _, col := range open {
			d.urgency[col] += 20 / float64(len(open))
		}
		d.urgency[picks[0]] += 20
		trace(1, "dive %d cols failed in %d steps, %d frac", len(d.top.cols), steps, len(open))
		return nil
	}
}

// pick returns the most urgent column of each group of fractional columns that share rows, the most urgent first.
func (d *diver) pick(open []milp.Col, values []float64) []milp.Col {
	score := func(col milp.Col) float64 { return d.urgency[col] + float64(knob("FW", 1))*fraction(values[col]) }
	slices.SortStableFunc(open, func(a, b milp.Col) int { return int(math.Round(1e3 * (score(b) - score(a)))) })
	if knob("MULTI", 1) == 0 {
		return open[:1]
	}
	groups := make(forest, len(open))
	inRow := map[int32]milp.Col{}
	for k, col := range open {
		groups[k] = milp.Col(k)
		for _, row := range d.rowsOf[col] {
			if other, shared := inRow[row]; shared {
				a, b := groups.root(other), groups.root(milp.Col(k))
				groups[max(a, b)] = min(a, b)
			}
			inRow[row] = milp.Col(k)
		}
	}
	var picks []milp.Col
	for k, col := range open {
		if groups[k] == milp.Col(k) {
			picks = append(picks, col)
		}
	}
	return picks
}

func (lp *relaxation) try(p *problem) bool {
	if knob("PROP", 0) > 0 {
		if p = p.clone(); !p.propagate() {
			return false
		}
	}
	lp.load(p)
	return lp.solve() == highs.Optimal
}

func fraction(x float64) float64 { return x - math.Floor(x) }
