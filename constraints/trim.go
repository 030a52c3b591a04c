package constraints

import (
	"cmp"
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

// compress closes the gap between huge weights that can cancel and the small ones that then decide. The huge
// ones are whole numbers of a step that the small ones never add up to, so a smaller step keeps the same
// schedules within the bound. A soft rule is charged for the difference on each step past it.
func (m *Model) compress(limit schedule.Limit, label Label, terms []milp.Term, sign, bound float64) ([]milp.Term, float64) {
	sorted := slices.SortedStableFunc(slices.Values(terms), func(a, b milp.Term) int { return cmp.Compare(math.Abs(a.Coef), math.Abs(b.Coef)) })
	count, step := smallOnes(sorted)
	// Under a bound as large as the weights, the solver's tolerance is within the slack.
	if count == 0 || 2*math.Abs(bound) > math.Abs(sorted[len(sorted)-1].Coef) {
		return terms, bound
	}
	var small, steps milp.Expr
	small.Add(sign, milp.Expr{Terms: sorted[:count]})
	for _, term := range sorted[count:] {
		steps.Terms = append(steps.Terms, milp.Term{Col: term.Col, Coef: math.Round(sign * term.Coef / step)})
	}
	least, most := span(small.Terms)
	other := math.Abs(sorted[count-1].Coef)
	shorter := other * (math.Ceil((most-least)/other) + 3)
	// Only at this number of steps can the small weights matter, and rest is what the bound leaves them.
	at := math.Round(sign * bound / step)
	rest := sign*bound - at*step
	near := min(max(rest, least-other), most+other)

	if m.scope.Soft(limit) {
		free, first := at, step-shorter-(rest-near)
		if near > rest {
			free, first = at-1, near-rest
		}
		if _, reach := span(steps.Terms); reach > free {
			past := Label{label.Name + " steps", label.Subject}
			one, more := m.AddColumn(past, 1), m.AddColumn(past, reach-free-1)
			m.charge(limit, milp.Term{Col: one, Coef: first}, milp.Term{Col: more, Coef: step - shorter})
			m.AtMost(past, weighted(slices.Clone(steps.Terms), []milp.Col{one, more}, -1), free)
		}
	}
	compressed := milp.Expr{Terms: sorted[:count:count]}
	compressed.Add(sign*shorter, steps)
	return compressed.Terms, sign * (at*shorter + near)
}

// smallOnes counts the leading terms, of a list in order of size, that together come nowhere near the common
// step of the others, and returns that step. It returns 0 if there are none.
func smallOnes(sorted []milp.Term) (count int, step float64) {
	// gap is where a solver's tolerances begin to matter.
	const gap = 1e3
	weights := make([]float64, len(sorted))
	for i, term := range sorted {
		weights[i] = math.Abs(term.Coef)
	}
	reach := 0.0
	for i, weight := range weights {
		if i > 0 && weight > gap*reach {
			if common := milp.Step(weights[i:]); common > gap*reach {
				count, step = i, common
			}
		}
		reach += weight
	}
	return count, step
}
