package constraints

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// use is one way of putting a value of a distinct rule in use.
type use struct {
	value, subspecialty, theatre int
	slot                         config.Slot
	col                          milp.Col
}

// distinctSums returns, for each kept group, a column for each value that says whether it is in use.
func (m *Model) distinctSums(rule *config.EvaluatedRule, kept []bool) [][]milp.Term {
	uses := make([][]use, len(rule.Groups))
	for col, choice := range m.Choices {
		for slot := range choice.Slots() {
			if member, ok := rule.At(int(choice.Theatre), slot, int(choice.Subspecialty)); ok && kept[member.Group] {
				uses[member.Group] = append(uses[member.Group], use{member.Value, int(choice.Subspecialty), int(choice.Theatre), slot, milp.Col(col)})
			}
		}
	}
	sums := make([][]milp.Term, len(rule.Groups))
	for g := range uses {
		slices.SortFunc(uses[g], func(a, b use) int {
			return cmp.Or(a.value-b.value, a.subspecialty-b.subspecialty, int(a.slot-b.slot), a.theatre-b.theatre, int(a.col-b.col))
		})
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
				m.AddRow(label, useTerms(ways, inUse, 1), 0, math.Inf(1))
			}
		}
	}
	return sums
}

// markIfUsed ties a value's column to its uses. One row for each subspecialty is enough for that; the others
// only tighten the LP, and are kept to the slots with a team, where nearly all blocks go.
func (m *Model) markIfUsed(label Label, inUse milp.Col, ways []use) {
	h := m.Input.Hospital
	for _, own := range runs(ways, func(u use) int { return u.subspecialty }) {
		s, blocks := own[0].subspecialty, 0
		for _, inSlot := range runs(own, func(u use) int { return int(u.slot) }) {
			slot, theatres := inSlot[0].slot, runs(inSlot, func(u use) int { return u.theatre })
			blocks += len(theatres)
			teams := config.Available(h.Subspecialties[s].Teams, slot)
			if teams == 0 {
				continue
			}
			if extra, limited := m.extraTeams[Member{schema.TeamShortage, s, slot}]; limited && teams < len(theatres) {
				row := milp.Expr{Terms: useTerms(inSlot, inUse, teams)}
				row.Add(-1, milp.Expr{Terms: extra})
				m.AtMost(label, row.Terms, 0)
				if teams == 1 {
					continue
				}
			}
			for _, block := range theatres {
				m.AtMost(label, useTerms(block, inUse, 1), 0)
			}
		}
		m.AtMost(label, useTerms(own, inUse, min(blocks, m.shapes[s].maxBlocks)), 0)
	}
}

// useTerms counts the blocks of some uses, less a multiple of the value's column.
func useTerms(ways []use, inUse milp.Col, multiple int) []milp.Term {
	ways = slices.Clone(ways)
	slices.SortFunc(ways, func(a, b use) int { return cmp.Compare(a.col, b.col) })
	var terms []milp.Term
	for _, same := range runs(ways, func(u use) int { return int(u.col) }) {
		terms = append(terms, milp.Term{Col: same[0].col, Coef: float64(len(same))})
	}
	return append(terms, milp.Term{Col: inUse, Coef: -float64(multiple)})
}
