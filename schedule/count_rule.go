package schedule

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schema"
)

// countRule reports the groups of a rule whose bounds no schedule reaches. The empty schedule counts 0, so
// only a positive min or a negative max can be out of reach.
func (c *counter) countRule(rule *config.EvaluatedRule) {
	c.countBound(rule, 1, "at least", "more", func(g *config.Group) float64 { return g.Min })
	c.countBound(rule, -1, "at most", "less", func(g *config.Group) float64 { return g.Max })
}

// countBound checks the bound that lies in one direction from 0: 1 for min, -1 for max.
func (c *counter) countBound(rule *config.EvaluatedRule, direction float64, asks, further string, bound func(*config.Group) float64) {
	if !slices.ContainsFunc(rule.Groups, func(g config.Group) bool { return direction*bound(&g) > 0 }) {
		return
	}
	var finding string
	var others []string
	for i, most := range c.furthest(rule, direction) {
		group := &rule.Groups[i]
		switch {
		case !beyond(direction*bound(group)-most, bound(group)):
		case finding != "":
			others = append(others, groupName(group))
		default:
			allowed := "none"
			if most != 0 {
				allowed = fmt.Sprintf("no %s than %s", further, words.Number(direction*most))
			}
			finding = fmt.Sprintf("Rule %q asks for %s %s%s, but the theatres, opening times, block bounds and hard rotas allow %s.",
				rule.Name, asks, words.Number(bound(group)), words.ForGroup(group), allowed)
		}
	}
	if finding == "" {
		return
	}
	if len(others) > 0 {
		finding += fmt.Sprintf(" The same goes for %s.", words.Listed(others))
	}
	c.report(schema.RuleOutOfReach, rule.Name, rule.Range, "Rule out of reach", words.Described(rule.Rule, finding),
		"Change the bound or narrow the rule's where")
}

// groupName writes a group for a list, where a comma would part a date from its shift.
func groupName(group *config.Group) string {
	if when, dated := strings.CutPrefix(words.ForGroup(group), " on "); dated {
		return strings.Replace(when, ", ", " ", 1)
	}
	return strconv.Quote(group.Label)
}

// furthest bounds how far each group's count can go in a direction. A block has one holder, and a
// subspecialty has at most its maximum; each gives a bound, and the smaller holds.
func (c *counter) furthest(rule *config.EvaluatedRule, direction float64) []float64 {
	h := c.Hospital
	type share struct{ group, subspecialty int }
	byBlock := make([]float64, len(rule.Groups))
	heaviest := map[share]float64{}
	values := map[groupValue]bool{}
	best := map[int]float64{}
	for t := range h.Theatres {
		for slot := range config.Slot(h.Calendar.Slots()) {
			clear(best)
			for i := range h.Subspecialties {
				if !c.possible(t, slot, i) {
					continue
				}
				if member, counts := rule.At(t, slot, i); counts && direction*member.Weight > 0 {
					weight, key := direction*member.Weight, share{member.Group, i}
					best[member.Group] = max(best[member.Group], weight)
					heaviest[key] = max(heaviest[key], weight)
					if rule.Distinct {
						values[groupValue{member.Group, member.Value}] = true
					}
				}
			}
			for group, weight := range best {
				byBlock[group] += weight
			}
		}
	}

	shares := make([][]float64, len(rule.Groups))
	for key, weight := range heaviest {
		session := h.SessionBlocks(key.subspecialty)
		shares[key.group] = append(shares[key.group], weight*float64(c.Strategy[key.subspecialty].MaxBlocks/session*session))
	}
	distinct := make([]float64, len(rule.Groups))
	for key := range values {
		distinct[key.group]++
	}
	for group := range byBlock {
		// Sorted, so that the sum does not depend on the order of a map.
		slices.Sort(shares[group])
		var bySubspecialty sum
		for _, most := range shares[group] {
			bySubspecialty.add(most)
		}
		byBlock[group] = min(byBlock[group], bySubspecialty.value())
		if rule.Distinct {
			byBlock[group] = min(byBlock[group], distinct[group])
		}
	}
	return byBlock
}

// possible reports whether the hard limits, each taken alone, let a subspecialty have a block.
func (c *counter) possible(theatre int, slot config.Slot, i int) bool {
	h := c.Hospital
	sub := &h.Subspecialties[i]
	if !c.workable[i][slot] || !sub.Compatibility.Theatres[theatre] || !h.Theatres[theatre].Open[slot] ||
		c.Strategy[i].MaxBlocks < h.SessionBlocks(i) {
		return false
	}
	day, _ := h.Calendar.Split(slot)
	return !sub.WholeDay || c.openIn(theatre, day, h.Calendar.WholeDay)
}
