package solver

import (
	"cmp"
	"math"
	"slices"

	"github.com/otsp/otsp/milp"
)

// wideSpread is the ratio of coefficients from which a level is worth dividing.
const wideSpread = 1e4

// tiers divides a level whose large coefficients outweigh all that the small ones can add up to. Optimising
// the tiers in order is the same as optimising their sum, and none is lost in the tolerances of another.
func tiers(cols []milp.Column, level Level) []Level {
	rest := milp.Expr{Constant: level.Cost.Constant}
	least, most := math.Inf(1), 0.0
	for _, term := range level.Cost.Terms {
		if col := cols[term.Col]; col.Lower == col.Upper {
			rest.Constant += term.Coef * col.Lower
		} else if term.Coef != 0 {
			rest.Terms = append(rest.Terms, term)
			least, most = min(least, math.Abs(term.Coef)), max(most, math.Abs(term.Coef))
		}
	}
	if level.Tolerance != nil || most < wideSpread*least {
		return []Level{{Cost: rest, Tolerance: level.Tolerance}}
	}
	terms := rest.Terms
	slices.SortStableFunc(terms, func(a, b milp.Term) int { return cmp.Compare(math.Abs(b.Coef), math.Abs(a.Coef)) })
	// reach holds by how much the terms from each one on can vary.
	reach := make([]float64, len(terms)+1)
	for i, term := range slices.Backward(terms) {
		reach[i] = reach[i+1] + math.Abs(term.Coef)*(cols[term.Col].Upper-cols[term.Col].Lower)
	}
	var large []float64
	for i, term := range terms[:len(terms)-1] {
		if !cols[term.Col].Integer {
			break
		}
		if large = append(large, term.Coef); math.Abs(term.Coef) > 2*reach[i+1] && milp.Step(large) > 2*reach[i+1] {
			top := Level{Cost: milp.Expr{Terms: terms[:i+1], Constant: rest.Constant}}
			return append([]Level{top}, tiers(cols, Level{Cost: milp.Expr{Terms: terms[i+1:]}})...)
		}
	}
	return []Level{{Cost: rest}}
}

// gather turns a solution's bounds on tiers into bounds on the levels that own them.
func (s *Solution) gather(cols []milp.Column, stages []stage, levels int) {
	bounds, proved := make([]float64, levels), levels
	for i, st := range slices.Backward(stages) {
		if i >= s.Proved {
			proved = st.owner
		}
		bound := s.Bounds[i]
		if math.IsNaN(bound) && i > 0 && stages[i-1].owner == st.owner {
			bound = 0
			for _, term := range st.Cost.Terms {
				bound += min(term.Coef*cols[term.Col].Lower, term.Coef*cols[term.Col].Upper)
			}
		}
		bounds[st.owner] += bound
	}
	s.Bounds, s.Proved = bounds, proved
}
