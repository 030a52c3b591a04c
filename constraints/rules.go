package constraints

import (
	"math"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
)

// rules keeps each group of the hospital's own rules within its bounds.
func rules(m *Model) {
	for i := range m.Input.Evaluated.Rules {
		rule := &m.Input.Evaluated.Rules[i]
		kept := make([]bool, len(rule.Groups))
		for g := range kept {
			kept[g] = m.keeps(Member{Limit: rule.Name, Index: g})
		}
		if !slices.Contains(kept, true) {
			continue
		}
		sums := m.weightedSums
		if rule.Distinct {
			sums = m.distinctSums
		}
		for g, terms := range sums(rule, kept) {
			if kept[g] {
				m.boundGroup(rule.Name, &rule.Groups[g], terms)
			}
		}
	}
}

// weightedSums returns the weighted blocks of each kept group.
func (m *Model) weightedSums(rule *config.EvaluatedRule, kept []bool) [][]milp.Term {
	sums := make([][]milp.Term, len(rule.Groups))
	for col, choice := range m.Choices {
		for slot := range choice.Slots() {
			member, ok := rule.At(int(choice.Theatre), slot, int(choice.Subspecialty))
			if !ok || !kept[member.Group] {
				continue
			}
			if terms := sums[member.Group]; len(terms) > 0 && terms[len(terms)-1].Col == milp.Col(col) {
				terms[len(terms)-1].Coef = milp.Plus(terms[len(terms)-1].Coef, member.Weight)
			} else {
				sums[member.Group] = append(terms, milp.Term{Col: milp.Col(col), Coef: member.Weight})
			}
		}
	}
	for g := range sums {
		sums[g] = slices.DeleteFunc(sums[g], func(term milp.Term) bool { return term.Coef == 0 })
	}
	return sums
}

// boundGroup adds the rows of one group. Weights that have no common step get a row for each bound.
func (m *Model) boundGroup(limit schedule.Limit, group *config.Group, terms []milp.Term) {
	label, lower, upper := Label{string(limit), schedule.GroupSubject(group)}, group.Min, group.Max
	if m.scope.Soft(limit) && m.chargeInFull(limit, label, terms, 1, upper) {
		upper = math.Inf(1)
	}
	if m.scope.Soft(limit) && m.chargeInFull(limit, label, terms, -1, lower) {
		lower = math.Inf(-1)
	}
	if _, whole := unitOf(terms); whole {
		m.boundSum(limit, label, terms, lower, upper)
		return
	}
	if !math.IsInf(upper, 0) {
		terms, upper := m.compress(limit, label, m.trim(limit, terms, 1, upper), 1, upper)
		m.boundSum(limit, label, terms, math.Inf(-1), upper)
	}
	if !math.IsInf(lower, 0) {
		terms, lower := m.compress(limit, label, m.trim(limit, terms, -1, lower), -1, lower)
		m.boundSum(limit, label, terms, lower, math.Inf(1))
	}
}

// boundSum keeps a sum within bounds, counted in the greatest unit that makes its weights whole. Then a
// hard bound can be rounded, and no solver tolerance comes between the rule and the schedule.
func (m *Model) boundSum(limit schedule.Limit, label Label, terms []milp.Term, minimum, maximum float64) {
	unit, whole := unitOf(terms)
	for i := range terms {
		if terms[i].Coef /= unit; whole {
			terms[i].Coef = math.Round(terms[i].Coef)
		}
	}
	least, most := span(terms)
	soft := m.scope.Soft(limit)
	// side returns the bound on sign times the sum, and the columns that take up what a soft one is broken by.
	side := func(name string, sign, bound, reach float64) (float64, []milp.Term) {
		exact := sign * bound / unit
		// At the very edge of the slack, the scorer's rounding could go either way.
		rounded := exact + 0.99*Slack(bound)/unit
		if whole {
			// The slack is for rounding, and never lets in a whole further unit.
			rounded = math.Floor(min(rounded, exact+0.5))
		}
		switch {
		case math.IsInf(bound, 0) || reach <= rounded:
			return math.Inf(1), nil
		case whole:
		case soft:
			rounded = exact
		default:
			// The solver's own tolerance has to fit into the slack too.
			rounded = max(exact, rounded-4e-6)
		}
		if !soft {
			return rounded, nil
		}
		var slack []milp.Term
		for _, amount := range m.excess(Label{label.Name + name, label.Subject}, reach-rounded, rounded+1-exact, whole) {
			m.charge(limit, milp.Term{Col: amount.Col, Coef: amount.Coef * unit})
			slack = append(slack, milp.Term{Col: amount.Col, Coef: -sign})
		}
		return rounded, slack
	}
	upper, over := side(" over", 1, maximum, most)
	lower, under := side(" under", -1, minimum, -least)
	switch lower = -lower; {
	case lower > upper:
		m.AtMost(label, slices.Concat(terms, over), upper)
		m.AddRow(label, slices.Concat(terms, under), lower, math.Inf(1))
	case !math.IsInf(lower, 0) || !math.IsInf(upper, 0):
		m.AddRow(label, slices.Concat(terms, over, under), lower, upper)
	}
}

// unitOf returns the unit in which a sum is counted, and whether its weights are then whole.
func unitOf(terms []milp.Term) (unit float64, whole bool) {
	weights, largest := make([]float64, len(terms)), 0.0
	for i, term := range terms {
		weights[i], largest = term.Coef, max(largest, math.Abs(term.Coef))
	}
	if step := milp.Step(weights); step > 0 && largest/step <= 1e6 {
		return step, true
	}
	return largest / 1e4, false
}

// excess adds columns for up to most units past a bound, and returns what each breaks it by. Where the sum
// is whole but the bound was not, the first unit breaks it only by first.
func (m *Model) excess(label Label, most, first float64, whole bool) []milp.Term {
	var amounts []milp.Term
	if whole && first < 1-1e-9 {
		amounts = append(amounts, milp.Term{Col: m.AddColumn(Label{label.Name + " in part", label.Subject}, 1), Coef: first})
		most--
	}
	if most > 0 {
		col := m.AddColumn(label, most)
		m.Columns[col].Integer = whole
		amounts = append(amounts, milp.Term{Col: col, Coef: 1})
	}
	return amounts
}

// helpsRule reports whether a subspecialty's blocks could bring a kept group nearer to its bounds.
func (m *Model) helpsRule(rule *config.EvaluatedRule, subspecialty int) bool {
	h := m.Input.Hospital
	for t := range h.Theatres {
		for slot := range config.Slot(h.Calendar.Slots()) {
			member, ok := rule.At(t, slot, subspecialty)
			if !ok {
				continue
			}
			group := &rule.Groups[member.Group]
			helps := member.Weight > 0 && !math.IsInf(group.Min, 0) || member.Weight < 0 && !math.IsInf(group.Max, 0)
			if helps && m.keeps(Member{Limit: rule.Name, Index: member.Group}) {
				return true
			}
		}
	}
	return false
}
