package constraints

import (
	"math"
	"slices"

	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
)

// Slack is by how much the scorer lets a rule's sum pass a bound.
func Slack(bound float64) float64 { return 1e-9 * max(1, math.Abs(bound)) }

// span returns the least and the greatest sum of terms whose columns are 0 or 1.
func span(terms []milp.Term) (least, most float64) {
	for _, term := range terms {
		least, most = least+min(0, term.Coef), most+max(0, term.Coef)
	}
	return least, most
}

// chargeInFull charges a soft bound that every schedule breaks, and reports whether it is one. It needs no
// row, however far away it is. sign is 1 for a maximum and -1 for a minimum.
func (m *Model) chargeInFull(limit schedule.Limit, label Label, terms []milp.Term, sign, bound float64) bool {
	var past milp.Expr
	past.Add(sign, milp.Expr{Terms: terms})
	if least, _ := span(past.Terms); least <= sign*bound+Slack(bound) || math.IsInf(bound, 0) {
		return false
	}
	one := m.AddColumn(Label{label.Name + " out of reach", label.Subject}, 1)
	m.Columns[one].Lower = 1
	m.charge(limit, append(past.Terms, milp.Term{Col: one, Coef: -sign * bound})...)
	return true
}

// trim shrinks the weights that break or keep a bound whatever else is given, so that the others are not lost
// beside them in the solver's tolerances. A soft rule is charged directly for what comes off.
func (m *Model) trim(limit schedule.Limit, terms []milp.Term, sign, bound float64) []milp.Term {
	terms = slices.Clone(terms)
	for _, direction := range []float64{sign, -sign} {
		least, most := span(terms)
		// No weight in this direction needs to be larger than room.
		room := max(0, most-bound) + Slack(bound)
		if direction > 0 {
			room = max(0, bound-least) + Slack(bound)
		}
		other := 0.0
		for _, term := range terms {
			if direction*term.Coef <= room {
				other = max(other, math.Abs(term.Coef))
			}
		}
		// A multiple of another weight keeps their common step.
		enough := math.Ceil(2 * room)
		if other > 0 {
			enough = other * (math.Ceil(room/other) + 1)
		}
		for i, term := range terms {
			if off := direction*term.Coef - enough; off > 0 {
				if terms[i].Coef = direction * enough; direction == sign && m.scope.Soft(limit) {
					m.charge(limit, milp.Term{Col: term.Col, Coef: off})
				}
			}
		}
	}
	return terms
}
