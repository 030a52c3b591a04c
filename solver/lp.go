package solver

import (
	"math"

	"github.com/otsp/otsp/internal/highs"
	"github.com/otsp/otsp/milp"
)

// Values of the HiGHS option simplex_strategy.
const (
	chooseSimplex = 0
	dualSimplex   = 1
)

// relaxation is the LP of a problem. It keeps its basis while the problem is narrowed and widened.
type relaxation struct {
	*highs.Solver
	search *search
	// loaded is the problem that the solver holds now.
	loaded *problem
	cost   []float64
}

func (s *search) relax(p *problem, cost []float64) *relaxation {
	lp := &relaxation{Solver: s.instance.NewSolver(p.export(cost)), search: s, loaded: p, cost: cost}
	// Presolve costs more than it saves here, and would lose the basis.
	lp.SetString("presolve", "off")
	// The coefficients are small whole numbers already.
	lp.SetInt("simplex_scale_strategy", 0)
	lp.SetInt("simplex_strategy", dualSimplex)
	if p.start != nil {
		lp.SetBasis(p.start.places(p))
	}
	return lp
}

func (p *problem) export(cost []float64) *highs.Problem {
	out := &highs.Problem{Cost: cost, Lower: make([]float64, len(p.cols)), Upper: make([]float64, len(p.cols)), Rows: *exportRows(p.rows)}
	for j, col := range p.cols {
		out.Lower[j], out.Upper[j] = col.Lower, col.Upper
	}
	return out
}

func exportRows(rows []milp.Row) *highs.Rows {
	entries := 0
	for i := range rows {
		entries += len(rows[i].Terms)
	}
	out := &highs.Rows{Index: make([]int32, 0, entries), Value: make([]float64, 0, entries)}
	for _, row := range rows {
		out.Lower, out.Upper = append(out.Lower, row.Lower), append(out.Upper, row.Upper)
		out.Start = append(out.Start, int32(len(out.Index)))
		for _, term := range row.Terms {
			out.Index, out.Value = append(out.Index, int32(term.Col)), append(out.Value, term.Coef)
		}
	}
	return out
}

// load moves to a problem that differs from the loaded one in its bounds, and in rows added at the end.
func (lp *relaxation) load(p *problem) {
	var changed []int32
	var lower, upper []float64
	for j, col := range p.cols {
		if col != lp.loaded.cols[j] {
			changed, lower, upper = append(changed, int32(j)), append(lower, col.Lower), append(upper, col.Upper)
		}
	}
	if len(changed) > 0 {
		lp.SetBounds(changed, lower, upper)
	}
	changed, lower, upper = nil, nil, nil
	for i, old := range lp.loaded.rows {
		if row := p.rows[i]; row.Lower != old.Lower || row.Upper != old.Upper {
			changed, lower, upper = append(changed, int32(i)), append(lower, row.Lower), append(upper, row.Upper)
		}
	}
	if len(changed) > 0 {
		lp.SetRowBounds(changed, lower, upper)
	}
	if added := p.rows[len(lp.loaded.rows):]; len(added) > 0 {
		lp.AddRows(exportRows(added))
	}
	lp.loaded = p
}

// padded returns an earlier problem with the rows that the LP has gained since, set free.
func (lp *relaxation) padded(p *problem) *problem {
	p = p.clone()
	for _, row := range lp.loaded.rows[min(len(p.rows), len(lp.loaded.rows)):] {
		p.rows = append(p.rows, milp.Row{Terms: row.Terms, Lower: math.Inf(-1), Upper: math.Inf(1)})
	}
	return p
}

// Close frees the solver that is in use by then.
func (lp *relaxation) Close() { lp.Solver.Close() }

func (lp *relaxation) setCost(cost []float64) {
	lp.cost = cost
	lp.SetCost(cost)
}

// solve solves the loaded problem. If HiGHS cannot decide, which takes coefficients of very different sizes,
// it starts again with scaling and no basis.
func (lp *relaxation) solve() highs.Status {
	s := lp.search
	status := s.run(s.ctx, lp.Solver, 0)
	if status == highs.Stopped && !s.stopped() {
		lp.Close()
		lp.Solver = s.instance.NewSolver(lp.loaded.export(lp.cost))
		lp.SetString("presolve", "off")
		status = s.run(s.ctx, lp.Solver, 0)
	}
	lp.SetInt("simplex_strategy", chooseSimplex)
	return status
}
