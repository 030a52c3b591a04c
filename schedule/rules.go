package schedule

import (
	"fmt"
	"math"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/words"
)

// beyond reports whether a bound is missed by more than the rounding of fractional weights explains.
func beyond(amount, bound float64) bool {
	const slack = 1e-9
	return amount > slack*max(1, math.Abs(bound))
}

// groupValue is one value of distinct within one group.
type groupValue struct{ group, value int }

func (s *scorer) checkRule(rule *config.EvaluatedRule) {
	totals := make([]sum, len(rule.Groups))
	inUse := map[groupValue]bool{}
	for _, b := range s.bookings {
		member, counts := rule.At(b.theatre, b.slot, b.subspecialty)
		if !counts {
			continue
		}
		if rule.Distinct {
			key := groupValue{member.Group, member.Value}
			if inUse[key] {
				continue
			}
			inUse[key] = true
		}
		totals[member.Group].add(member.Weight)
	}

	var violation sum
	for i := range rule.Groups {
		group, total := &rule.Groups[i], totals[i].value()
		miss := func(high, low, bound float64, side string) {
			if !beyond(high-low, bound) {
				return
			}
			var gap sum
			gap.add(high)
			gap.add(-low)
			violation.add(gap.value())
			s.ranked(Violation{
				Limit: rule.Name, Subject: GroupSubject(group), Amount: gap.value(), Range: rule.Range,
				Message: words.Described(rule.Rule, fmt.Sprintf("Rule %s counts %s%s, %s %s of %s.",
					rule.Name, words.Number(total), words.ForGroup(group), words.Number(gap.value()), side, words.Number(bound))),
			})
		}
		miss(group.Min, total, group.Min, "short of its minimum")
		miss(total, group.Max, group.Max, "over its maximum")
	}
	s.values[rule.Name] = violation.value()
}
