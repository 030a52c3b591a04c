package compiler

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/internal/words"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
)

// mostListed is how many things are told one by one before they are summed up.
const mostListed = 3

// describe words the members of one declaration that are part of a conflict.
func describe(in *schedule.Input, d declaration) []Finding {
	h, first := in.Hospital, d[0]
	switch first.Limit {
	case schema.AnaesthetistShortage:
		return describeStaff(&h.Calendar, d, h.Anaesthetists, "", "The hospital", "anaesthetist")
	case schema.TeamShortage:
		s := &h.Subspecialties[first.Index]
		return describeStaff(&h.Calendar, d, s.Teams, s.Name, s.Title, "team")
	}
	if rule := ruleNamed(in, first.Limit); rule >= 0 {
		return describeRule(&in.Evaluated.Rules[rule], d)
	}
	return []Finding{describeSubspecialty(in, first)}
}

func ruleNamed(in *schedule.Input, name schedule.Limit) int {
	return slices.IndexFunc(in.Evaluated.Rules, func(rule config.EvaluatedRule) bool { return rule.Name == name })
}

func describeSubspecialty(in *schedule.Input, member constraints.Member) Finding {
	h := in.Hospital
	s, bounds := &h.Subspecialties[member.Index], &in.Strategy[member.Index]
	var text string
	var at hcl.Range
	switch member.Limit {
	case schema.Shortfall:
		text, at = "must have at least "+words.Counted(bounds.MinBlocks, "block"), bounds.MinRange
		if bounds.Design != nil && !s.MinBlocks.Set && !s.MaxBlocks.Set {
			text += ", to treat " + words.Counted(bounds.Design.BatchMin, "patient")
		}
	case schedule.MaxBlocks:
		text, at = "may have at most "+words.Counted(bounds.MaxBlocks, "block"), bounds.MaxRange
		if bounds.MaxBlocks == 0 {
			text = "may have no block"
		}
		if underThreshold(in, member.Index) {
			text += fmt.Sprintf(" while its queue of %d is under its threshold of %d", bounds.Queue.Value, bounds.Design.Threshold)
		}
	case schedule.WholeDay:
		text, at = "works only whole days ("+words.WholeDay(&h.Calendar)+")", s.WholeDayRange
	case schedule.TheatresAtOnce:
		text, at = fmt.Sprintf("works in %d theatres at once", s.TheatresAtOnce), s.TheatresAtOnceRange
	default:
		text, at = describeTheatres(h, s), s.Compatibility.Range
	}
	return Finding{Limit: member.Limit, Subject: schedule.Subject{Subspecialty: s.Name}, Message: s.Title + " " + text + ".", Range: at}
}

func underThreshold(in *schedule.Input, subspecialty int) bool {
	bounds := &in.Strategy[subspecialty]
	return bounds.Design != nil && !bounds.Triggered && bounds.MaxBlocks == 0 && !in.Hospital.Subspecialties[subspecialty].MaxBlocks.Set
}

func describeTheatres(h *config.Hospital, s *config.Subspecialty) string {
	var usable []string
	open := 0
	for t, theatre := range h.Theatres {
		if s.Compatibility.Theatres[t] {
			usable, open = append(usable, theatre.Name), open+countTrue(theatre.Open)
		}
	}
	if len(usable) == 0 {
		return "has no compatible theatre"
	}
	return fmt.Sprintf("can work only in %s, open for %s in all", words.Theatres(usable...), words.Counted(open, "block"))
}

func countTrue(flags []bool) int {
	count := 0
	for _, flag := range flags {
		if flag {
			count++
		}
	}
	return count
}

func describeStaff(c *config.Calendar, d declaration, staff []config.Staff, subspecialty, who, noun string) []Finding {
	onlyCounted := func(count int) string {
		if count == 0 {
			return words.Counted(0, noun)
		}
		return "only " + words.Counted(count, noun)
	}
	findings := make([]Finding, len(d))
	byCount := map[int][]config.Slot{}
	for i, member := range d {
		count := config.Available(staff, member.Slot)
		byCount[count] = append(byCount[count], member.Slot)
		date, shift := c.When(member.Slot)
		findings[i] = Finding{
			Limit: member.Limit, Subject: schedule.Subject{Subspecialty: subspecialty, Date: date, Shift: shift},
			Message: fmt.Sprintf("%s has %s on %s.", who, onlyCounted(count), words.Slot(c, member.Slot)), Range: staff[0].Range,
		}
	}
	during := func(slots []config.Slot) string {
		when := words.Slots(c, slots)
		if !strings.HasPrefix(when, "every ") {
			when = "on " + when
		}
		return when
	}
	var clauses []string
	var all []config.Slot
	total, counts := 0, slices.Sorted(maps.Keys(byCount))
	for _, count := range slices.Backward(counts) {
		clauses = append(clauses, onlyCounted(count)+" "+during(byCount[count]))
		total, all = total+count*len(byCount[count]), append(all, byCount[count]...)
	}
	if len(counts) > mostListed {
		clauses = []string{fmt.Sprintf("only %d to %s %s", counts[0], words.Counted(counts[len(counts)-1], noun), during(all))}
	}
	summary := fmt.Sprintf("%s has %s", who, strings.Join(clauses, "; "))
	if total > 0 {
		summary += fmt.Sprintf(": enough for %s in these %d slots", words.Counted(total, "block"), len(all))
	}
	return summarised(findings, summary+".")
}

func describeRule(rule *config.EvaluatedRule, d declaration) []Finding {
	findings := make([]Finding, len(d))
	var kinds []string
	labels := map[string][]string{}
	for i, member := range d {
		group := &rule.Groups[member.Index]
		bounds := describeBounds(group)
		if labels[bounds] == nil {
			kinds = append(kinds, bounds)
		}
		labels[bounds] = append(labels[bounds], group.Label)
		sentence := fmt.Sprintf("Rule %s %s%s.", rule.Name, bounds, words.ForGroup(group))
		findings[i] = Finding{Limit: rule.Name, Subject: schedule.GroupSubject(group), Message: words.Described(rule.Rule, sentence), Range: rule.Range}
	}
	for i, bounds := range kinds {
		each := " for "
		if len(labels[bounds]) > 1 {
			each = " for each of "
		}
		kinds[i] += each + words.Listed(labels[bounds])
	}
	return summarised(findings, words.Described(rule.Rule, fmt.Sprintf("Rule %s %s.", rule.Name, strings.Join(kinds, "; "))))
}

func describeBounds(group *config.Group) string {
	switch {
	case math.IsInf(group.Min, 0):
		return "allows at most " + words.Number(group.Max)
	case math.IsInf(group.Max, 0):
		return "asks for at least " + words.Number(group.Min)
	case group.Min == group.Max:
		return "asks for exactly " + words.Number(group.Min)
	}
	return fmt.Sprintf("asks for %s to %s", words.Number(group.Min), words.Number(group.Max))
}

func summarised(findings []Finding, summary string) []Finding {
	for i := range findings {
		if len(findings) > mostListed {
			findings[i].Summary = summary
		}
	}
	return findings
}

// remedy words the change that makes a hard violation of the board's schedule none.
func (b *board) remedy(v schedule.Violation) Finding {
	f := Finding{Limit: v.Limit, Subject: v.Subject, Amount: v.Amount, Range: v.Range}
	more := func(noun string) string {
		if v.Amount == 1 {
			return "One more " + noun
		}
		return words.Counted(int(v.Amount), "more "+noun)
	}
	when := v.Subject.Date.Spoken() + ", " + v.Subject.Shift
	s := b.subspecialties[v.Subject.Subspecialty]
	switch v.Limit {
	case schema.AnaesthetistShortage:
		f.Message = fmt.Sprintf("%s on %s.", more("anaesthetist"), when)
	case schema.TeamShortage:
		f.Message = fmt.Sprintf("%s for %s on %s.", more("team"), b.Hospital.Subspecialties[s].Title, when)
	case schema.Shortfall:
		f.Message = fmt.Sprintf("Lower the minimum of %s from %s to %d.",
			b.Hospital.Subspecialties[s].Title, words.Counted(b.Strategy[s].MinBlocks, "block"), b.blocks[s])
	default:
		f.Message = b.ruleRemedy(v)
	}
	return f
}

func (b *board) ruleRemedy(v schedule.Violation) string {
	r := ruleNamed(b.Input, v.Limit)
	if r < 0 {
		return v.Message
	}
	for g := range b.Evaluated.Rules[r].Groups {
		group, total := &b.Evaluated.Rules[r].Groups[g], b.sums[r][g]
		if schedule.GroupSubject(group) != v.Subject {
			continue
		}
		change, from := "Raise the maximum", group.Max
		if math.Abs(group.Min-total-v.Amount) < math.Abs(total-group.Max-v.Amount) {
			change, from = "Lower the minimum", group.Min
		}
		return fmt.Sprintf("%s of rule %s%s from %s to %s.", change, v.Limit, words.ForGroup(group), words.Number(from), words.Number(total))
	}
	return v.Message
}
