package solver

import (
	"math"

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

// dive rounds the LP optimum one column at a time, on a warm basis. It proves nothing when it returns nil,
// unless it reports that the LP itself is infeasible.
func (s *search) dive(p *problem) (x []float64, infeasible bool) {
	lp := s.relax(p, p.blend())
	defer lp.Close()
	if status := lp.solve(); status != highs.Optimal {
		return nil, status == highs.Infeasible
	}
	for steps := 0; ; steps++ {
		values, _ := lp.Solution()
		open := p.fractional(values)
		if len(open) == 0 {
			trace(1, "dive %d cols ok in %d steps", len(p.cols), steps)
			return p.round(values), false
		}
		col := open[0]
		for _, other := range open {
			if fraction(values[other]) > fraction(values[col])+epsilon {
				col = other
			}
		}
		from := lp.loaded
		up, down := from.clone(), from.clone()
		up.cols[col].Lower, down.cols[col].Upper = math.Ceil(values[col]), math.Floor(values[col])
		if !lp.try(up) && !lp.try(down) {
			trace(1, "dive %d cols failed in %d steps, %d frac", len(p.cols), steps, len(open))
			return nil, false
		}
	}
}

func (lp *relaxation) try(p *problem) bool {
	lp.load(p)
	return lp.solve() == highs.Optimal
}

func fraction(x float64) float64 { return x - math.Floor(x) }
