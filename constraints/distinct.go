package constraints

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
)

// use is one way of putting a value of a distinct rule in use.
type use struct {
	value, block int
	col          milp.Col
}

// distinctSums returns, for each kept group, a column for each value that says whether it is in use.
func (m *Model) distinctSums(rule *config.EvaluatedRule, kept []bool) [][]milp.Term {
	uses := make([][]use, len(rule.Groups))
	for col, choice := range m.Choices {
		for slot := range choice.Slots() {
			if member, ok := rule.At(int(choice.Theatre), slot, int(choice.Subspecialty)); ok && kept[member.Group] {
				block := int(slot)*len(m.Input.Hospital.Theatres) + int(choice.Theatre)
				uses[member.Group] = append(uses[member.Group], use{member.Value, block, milp.Col(col)})
			}
		}
	}
	sums := make([][]milp.Term, len(rule.Groups))
	for g := range uses {
		slices.SortFunc(uses[g], func(a, b use) int { return cmp.Or(a.value-b.value, a.block-b.block, int(a.col-b.col)) })
		values := runs(uses[g], func(u use) int { return u.value })
		group := &rule.Groups[g]
		for i, ways := range values {
			label := Label{fmt.Sprintf("%s value %d", rule.Name, i+1), schedule.GroupSubject(group)}
			inUse := m.AddColumn(label, 1)
			sums[g] = append(sums[g], milp.Term{Col: inUse, Coef: 1})
			if float64(len(values)) > group.Max {
				m.markIfUsed(label, inUse, ways)
			}
			if group.Min > 0 {
				m.markOnlyIfUsed(label, inUse, ways)
			}
		}
	}
	return sums
}

// markIfUsed has one row a block, since a block's choices exclude each other.
func (m *Model) markIfUsed(label Label, inUse milp.Col, ways []use) {
	for _, block := range runs(ways, func(u use) int { return u.block }) {
		m.AtMost(label, useTerms(inUse, block), 0)
	}
}

func (m *Model) markOnlyIfUsed(label Label, inUse milp.Col, ways []use) {
	ways = slices.Clone(ways)
	slices.SortFunc(ways, func(a, b use) int { return cmp.Compare(a.col, b.col) })
	ways = slices.CompactFunc(ways, func(a, b use) bool { return a.col == b.col })
	m.AddRow(label, useTerms(inUse, ways), 0, math.Inf(1))
}

func useTerms(inUse milp.Col, ways []use) []milp.Term {
	terms := make([]milp.Term, 0, len(ways)+1)
	for _, way := range ways {
		terms = append(terms, milp.Term{Col: way.col, Coef: 1})
	}
	return append(terms, milp.Term{Col: inUse, Coef: -1})
}
