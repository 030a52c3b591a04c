package config

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// grouping sorts the cells of one rule into groups.
type grouping struct {
	*table
	rule   *Rule
	groups []group
	// prefixes numbers each run of leading entries of per, so that a key of any length is one number.
	prefixes numbering[prefix]
	byKey    map[int32]int32
	values   numbering[*result]
	key      []*result
}

type prefix struct {
	before int32
	last   *result
}

type group struct {
	span
	key []*result
	// bounds holds min and max.
	bounds [2]float64
}

func (e *evaluation) rule(r *Rule) (EvaluatedRule, *hcl.Diagnostic) {
	t, problem := e.newTable(r.Range, append([]*formula{r.where, r.weight, r.distinct, r.min, r.max}, r.per...)...)
	if problem != nil {
		return EvaluatedRule{}, problem
	}
	g := &grouping{table: t, rule: r, prefixes: numbering[prefix]{}, byKey: map[int32]int32{}, values: numbering[*result]{}}
	members := make([]member, t.size())
	for cell := range members {
		if members[cell], problem = g.member(cell); problem != nil {
			return EvaluatedRule{}, problem
		}
	}
	return EvaluatedRule{Rule: r, Distinct: r.distinct != nil, Groups: g.sort(members), cells: t.grid, members: members}, nil
}

// number evaluates a numeric formula, which may be left out.
func (t *table) number(f *formula, cell int, otherwise float64) (float64, *hcl.Diagnostic) {
	if f == nil {
		return otherwise, nil
	}
	r, problem := t.value(f, cell)
	if problem != nil {
		return 0, problem
	}
	return r.number, nil
}

// member evaluates nothing else where the rule's where is false, so where can guard the other expressions.
func (g *grouping) member(cell int) (m member, problem *hcl.Diagnostic) {
	if passes, problem := g.number(g.rule.where, cell, 1); passes == 0 {
		return member{group: -1}, problem
	}
	if m.weight, problem = g.number(g.rule.weight, cell, 1); problem != nil {
		return m, problem
	}
	if g.rule.distinct != nil {
		r, problem := g.value(g.rule.distinct, cell)
		if problem != nil {
			return m, problem
		}
		m.value = g.values.of(r)
	}
	m.group, problem = g.join(cell)
	return m, problem
}

// join adds a cell to its group.
func (g *grouping) join(cell int) (int32, *hcl.Diagnostic) {
	key := int32(-1)
	g.key = g.key[:0]
	for _, f := range g.rule.per {
		r, problem := g.value(f, cell)
		if problem != nil {
			return 0, problem
		}
		key, g.key = g.prefixes.of(prefix{key, r}), append(g.key, r)
	}
	here, formulas := group{span: g.span(cell), bounds: [2]float64{math.Inf(-1), math.Inf(1)}}, [2]*formula{g.rule.min, g.rule.max}
	for i, f := range formulas {
		var problem *hcl.Diagnostic
		if here.bounds[i], problem = g.number(f, cell, here.bounds[i]); problem != nil {
			return 0, problem
		}
	}
	index, exists := g.byKey[key]
	if !exists {
		if len(g.groups) == schema.MaxElements {
			g.e.spent = true
			return 0, schema.LimitExceeded.Error(g.rule.Range, "Too many groups", fmt.Sprintf(
				"The limit is %s groups in one rule. Narrow it with where, or take an entry out of per.", expr.Thousands(schema.MaxElements)))
		}
		index, here.key = int32(len(g.groups)), slices.Clone(g.key)
		g.byKey[key], g.groups = index, append(g.groups, here)
	}
	existing := &g.groups[index]
	for i, f := range formulas {
		if existing.bounds[i] != here.bounds[i] {
			return 0, g.ambiguous(f, existing, &here, i)
		}
	}
	existing.add(here.span)
	return index, nil
}

func (g *grouping) ambiguous(f *formula, one, other *group, bound int) *hcl.Diagnostic {
	show := func(of *group) string {
		text := "null"
		if !math.IsInf(of.bounds[bound], 0) {
			text = expr.ShowNumber(of.bounds[bound])
		}
		return text + " where " + g.e.describe(of.first, f.reads)
	}
	var missing []string
	for a := range axes {
		if f.reads&(1<<a) != 0 && one.first[a] != other.first[a] {
			missing = append(missing, usualAttribute(objectNames[a]))
		}
	}
	within := "one group"
	if label := g.label(one.key); label != "" {
		within = fmt.Sprintf("the group %q", label)
	}
	return schema.AmbiguousBound.Error(f.syntax.Range(), "Bound varies within a group", fmt.Sprintf(
		"In %s, %s is %s but %s. A group has one bound, so add %s to per.", within, f.spec.Name, show(one), show(other), names.List(missing, "and")))
}

// sort puts the groups in natural order of their keys, and renumbers the members to match.
func (g *grouping) sort(members []member) []Group {
	order := make([]int32, len(g.groups))
	for i := range order {
		order[i] = int32(i)
	}
	ranks := g.ranks()
	slices.SortFunc(order, func(a, b int32) int {
		return slices.CompareFunc(g.groups[a].key, g.groups[b].key, func(x, y *result) int { return ranks[x] - ranks[y] })
	})
	sorted, position := make([]Group, len(order)), make([]int32, len(order))
	for i, old := range order {
		sorted[i], position[old] = g.export(&g.groups[old]), int32(i)
	}
	for i := range members {
		if m := &members[i]; m.group >= 0 {
			m.group = position[m.group]
		}
	}
	return sorted
}

// ranks orders the values of each entry of per: numbers by size, weekdays and shifts by time, others by name.
func (g *grouping) ranks() map[*result]int {
	ranks := map[*result]int{}
	for _, f := range g.rule.per {
		object, name := f.reference()
		position := func(r *result) float64 {
			switch {
			case object == "day" && name == "weekday":
				return float64((slices.Index(weekdayNames[:], r.label) + daysPerWeek - 1) % daysPerWeek)
			case object == "shift":
				return float64(slices.Index(shiftNames(g.e.h.Calendar.Shifts), r.label))
			}
			if number, err := strconv.ParseFloat(r.key, 64); err == nil {
				return number
			}
			return math.Inf(1)
		}
		var values []*result
		for _, r := range g.memos[f].shared {
			values = append(values, r)
		}
		slices.SortFunc(values, func(a, b *result) int {
			return cmp.Or(cmp.Compare(position(a), position(b)), names.Compare(a.label, b.label), strings.Compare(a.key, b.key))
		})
		for i, r := range values {
			ranks[r] = i
		}
	}
	return ranks
}

func (g *grouping) export(from *group) Group {
	h := g.e.h
	to := Group{Label: g.label(from.key), Min: from.bounds[0], Max: from.bounds[1]}
	shared := func(a axis) bool { return from.mixed&(1<<a) == 0 }
	if shared(theatreAxis) {
		to.Theatre = h.Theatres[from.first[theatreAxis]].Name
	}
	if shared(subspecialtyAxis) {
		to.Subspecialty = h.Subspecialties[from.first[subspecialtyAxis]].Name
	}
	if shared(dayAxis) {
		to.Date = h.Calendar.Days[from.first[dayAxis]].Date
	}
	if shared(shiftAxis) {
		to.Shift = h.Calendar.Shifts[from.first[shiftAxis]].Name
	}
	return to
}

// label shows a key. A value that says nothing alone, such as 2 or true, follows the name that it was read by.
func (g *grouping) label(key []*result) string {
	var text strings.Builder
	afterDay := false
	for i, r := range key {
		object, name := g.rule.per[i].reference()
		if afterDay && object == "shift" {
			text.WriteString(" ")
		} else if i > 0 {
			text.WriteString(", ")
		}
		afterDay = object == "day" && name != "week"
		if object == "theatre" && name == "name" && startsWithDigit(r.label) {
			text.WriteString("theatre ")
		} else if name != "" && !strings.HasPrefix(r.key, `"`) {
			text.WriteString(name + " ")
		}
		text.WriteString(r.label)
	}
	return text.String()
}
