package config_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/tryfunc"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/schema"
)

func ruleNamed(t *testing.T, evaluated *config.Evaluated, name schema.LevelName) *config.EvaluatedRule {
	t.Helper()
	return &evaluated.Rules[slices.IndexFunc(evaluated.Rules, func(r config.EvaluatedRule) bool { return r.Name == name })]
}

func sampleRule(t *testing.T, body string) *config.EvaluatedRule {
	t.Helper()
	_, evaluated := mustLoad(t, sample(t)+"rule \"r\" {\n"+body+"\n}", config.Options{})
	return ruleNamed(t, evaluated, "r")
}

func TestGroupLabels(t *testing.T) {
	for per, want := range map[string][]string{
		"[]":                            {""},
		"[day.date, shift.name]":        {"2027-03-01 morning", "2027-03-01 afternoon", "2027-03-02 morning"},
		"[subspecialty.name, day.week]": {"ent, week 1", "ent, week 2", "ent, week 3"},
		"[day.weekday]":                 {"mon", "tue", "wed"},
		"[theatre.name]":                {"OR 1", "OR 2", "OR 10"},
		"[theatre.data.floor]":          {"floor 1", "floor 2", "floor 10"},
		"[1 - theatre.data.floor]":      {"-9", "-1", "0"},
		"[subspecialty.priority]":       {"priority false", "priority true"},
		"true ? [day.week] : []":        {"1", "2", "3"},
	} {
		var labels []string
		for _, g := range sampleRule(t, "max = 1\nper = "+per).Groups {
			labels = append(labels, g.Label)
		}
		same(t, per, labels[:min(len(labels), 3)], want)
	}
}

func TestGroupsHoldIncompatiblePairs(t *testing.T) {
	r := sampleRule(t, `where = subspecialty.name == "ent" && theatre.name == "OR 10" && day.week == 4`+"\nper = [day.date]\nmin = 1")
	// The Friday is closed, and the theatre opens only in the morning.
	same(t, "groups", len(r.Groups), 4)
	same(t, "first", r.Groups[0], config.Group{
		Label: "2027-03-22", Date: date(t, "2027-03-22"), Shift: "morning", Theatre: "OR 10", Subspecialty: "ent", Min: 1, Max: math.Inf(1),
	})
}

func TestWhereGuardsTheOtherExpressions(t *testing.T) {
	r := sampleRule(t, "where = subspecialty.queue != null\nweight = subspecialty.queue / 100\nper = [day.week]\nmax = day.week == 1 ? null : 5")
	member, ok := r.At(0, 0, 0)
	_, unqueued := r.At(0, 0, 1)
	same(t, "member", member, config.Member{Weight: 3.3})
	same(t, "kept", []bool{ok, unqueued}, []bool{true, false})
	same(t, "bounds", []float64{r.Groups[0].Max, r.Groups[1].Max}, []float64{math.Inf(1), 5})
}

func TestEvaluateFollowsTheDemand(t *testing.T) {
	h := hospital(t, edit(t, small, `"s" {}`, `"s" { queue = 1 }`)+"rule \"r\" {\nweight = subspecialty.queue\nmax = subspecialty.max_blocks - subspecialty.min_blocks\n}")
	for _, queue := range []int{5, 8} {
		evaluated, _ := h.Evaluate([]config.Demand{{Queue: config.Optional{Value: queue, Set: true}, MinBlocks: 1, MaxBlocks: queue}})
		member, _ := evaluated.Rules[0].At(0, 0, 0)
		same(t, "weight and bound", []float64{member.Weight, evaluated.Rules[0].Groups[0].Max}, []float64{float64(queue), float64(queue - 1)})
	}
}

func TestLookupsDoNotAllocate(t *testing.T) {
	_, evaluated := mustLoad(t, sample(t), config.Options{})
	same(t, "allocations", testing.AllocsPerRun(10, func() {
		evaluated.Rules[0].At(1, 3, 1)
		evaluated.Objectives["late"].At(1, 3, 1)
	}), 0)
}

// Evaluating this for each of its 2.4 million assignments would be past the limit on work.
func TestPinningScalesWithObjectsNotAssignments(t *testing.T) {
	text := edit(t, small, "1 week", "4 weeks") + numbered(149, `theatre "%[1]d" {}`) +
		numbered(399, "subspecialty \"%[1]d\" {}\nteam \"%[1]d\" {\nsubspecialty = %[1]d\navailable = 1\n}") + `
rule "pin" {
  where = theatre.name == "7" && subspecialty.name == "9" && day.date == "2027-03-02" && shift.name == "morning"
  min   = 1
}`
	_, evaluated := mustLoad(t, text, config.Options{})
	same(t, "groups", evaluated.Rules[0].Groups, []config.Group{
		{Date: date(t, "2027-03-02"), Shift: "morning", Theatre: "7", Subspecialty: "9", Min: 1, Max: math.Inf(1)},
	})
}

func TestCanonicalExpressions(t *testing.T) {
	one := sampleRule(t, `where = (contains(local.main, theatre["name"]))&&(day.week>var.anaesthetists -1) # comment`+"\nweight = 2/2\nper = [ day.date, ]\nmax = local.beds")
	same(t, "expressions", one.Expressions(), []config.Expression{
		{Attribute: "where", Text: `contains(["OR 1", "OR 2"], theatre.name) && day.week > 2`}, {Attribute: "per", Text: "[day.date]"}, {Attribute: "max", Text: "6"},
	})
}

// grammar writes random expressions of an assignment in the sample hospital.
type grammar struct{ *rand.Rand }

func (g grammar) pick(options ...string) string { return options[g.IntN(len(options))] }

// expand replaces N with a number, B with a condition and K with a key.
func (g grammar) expand(pattern string, depth int) string {
	var text strings.Builder
	for _, r := range pattern {
		switch {
		case r == 'N' && depth > 0:
			text.WriteString(g.expand(g.pick("N", "(N + N)", "(N - N * N)", "(B ? N : N)", "max(N, N)", "-(N)", "[N, N][day.week % 2]",
				"length([for x in [1, 2, 3] : x if x * N > N])", "max([for day in [N, 1] : day + theatre.data.floor]...)",
				"max([{ a = N }, { a = N }][*].a...)", "try(1 + [N][subspecialty.data.icu_beds], N)"), depth-1))
		case r == 'N':
			text.WriteString(g.pick("1", "0.25", "day.week", "theatre.data.floor", "subspecialty.data.tariff", "subspecialty.min_blocks", "length(theatre.tags)"))
		case r == 'B' && depth > 0:
			text.WriteString(g.expand(g.pick("B", "(B && B)", "(B || B)", "!B", "(N < N)", "(N == N)", "(B != B)"), depth-1))
		case r == 'B':
			text.WriteString(g.pick("subspecialty.priority", `(shift.name == "morning")`, `contains(["mon", "thu"], day.weekday)`,
				`contains(theatre.equipment, "microscope")`, `(day.date != "2027-03-09")`))
		case r == 'K':
			text.WriteString(g.expand(g.pick("theatre.name", "subspecialty.name", "day.date", "day.weekday", "shift.name", "theatre.tags", "N", "B", `"${day.week} ${theatre.name}"`), depth))
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

// plainly evaluates an expression for one assignment with HCL alone.
func plainly(t *testing.T, h *config.Hospital, text string) func(theatre int, slot config.Slot, subspecialty int) cty.Value {
	e, diags := hclsyntax.ParseExpression([]byte(text), "", hcl.InitialPos)
	if diags.HasErrors() {
		t.Fatal(text, diags)
	}
	type object = map[string]cty.Value
	list := func(texts []string) cty.Value {
		var values []cty.Value
		for _, text := range texts {
			values = append(values, cty.StringVal(text))
		}
		return cty.TupleVal(values)
	}
	functions := map[string]function.Function{"contains": stdlib.ContainsFunc, "max": stdlib.MaxFunc, "length": stdlib.LengthFunc, "try": tryfunc.TryFunc}
	return func(theatre int, slot config.Slot, subspecialty int) cty.Value {
		room, s := h.Theatres[theatre], h.Subspecialties[subspecialty]
		index, shift := h.Calendar.Split(slot)
		day := h.Calendar.Days[index]
		v, diags := e.Value(&hcl.EvalContext{Functions: functions, Variables: object{
			"theatre":      cty.ObjectVal(object{"name": cty.StringVal(room.Name), "tags": list(room.Tags), "equipment": list(room.Equipment), "data": room.Data}),
			"subspecialty": cty.ObjectVal(object{"name": cty.StringVal(s.Name), "data": s.Data, "priority": cty.BoolVal(s.Priority), "min_blocks": cty.NumberIntVal(int64(s.MinBlocks.Value))}),
			"day":          cty.ObjectVal(object{"date": cty.StringVal(day.Date.String()), "week": cty.NumberIntVal(int64(day.Week)), "weekday": cty.StringVal(strings.ToLower(day.Date.Weekday().String()[:3]))}),
			"shift":        cty.ObjectVal(object{"name": cty.StringVal(h.Calendar.Shifts[shift].Name)}),
		}})
		if diags.HasErrors() {
			t.Fatal(text, diags)
		}
		return v
	}
}

// pairing checks that keys and numbers go together one to one.
type pairing struct {
	numbers map[string]int
	keys    map[int]string
}

func (p *pairing) holds(key string, number int) bool {
	if p.numbers == nil {
		p.numbers, p.keys = map[string]int{}, map[int]string{}
	}
	if _, seen := p.numbers[key]; !seen && p.keys[number] == "" {
		p.numbers[key], p.keys[number] = number, key
	}
	return p.keys[number] == key
}

func TestTablesAgreeWithEvaluatingEveryAssignment(t *testing.T) {
	g := grammar{rand.New(rand.NewPCG(3, 4))}
	base := edit(t, sample(t), `"1 month"`, `"9 days"`, `"2027-03-26"`, `"2027-03-03"`)
	for range 120 {
		where, weight, per, distinct := g.expand("B", 2), g.expand("N", 2), g.expand(g.pick("[]", "[K]", "[K, K]"), 1), g.expand("K", 1)
		text := fmt.Sprintf("rule \"w\" {\nwhere = %s\nweight = %s\nper = %s\nmax = 1\n}\nrule \"x\" {\nper = %[3]s\ndistinct = %s\nmax = 1\n}\nobjective \"o\" { minimize = %[2]s }",
			where, weight, per, distinct)
		h, evaluated := mustLoad(t, base+text, config.Options{})
		weighted, counting, objective := ruleNamed(t, evaluated, "w"), ruleNamed(t, evaluated, "x"), evaluated.Objectives["o"]
		passes, weighs, key, value := plainly(t, h, where), plainly(t, h, weight), plainly(t, h, per), plainly(t, h, distinct)
		canonical := plainly(t, h, objective.Expressions()[0].Text)
		var groups, allGroups, values pairing
		for theatre := range h.Theatres {
			for i := range h.Calendar.Slots() * len(h.Subspecialties) {
				slot, s := config.Slot(i/len(h.Subspecialties)), i%len(h.Subspecialties)
				m, kept := weighted.At(theatre, slot, s)
				n, open := counting.At(theatre, slot, s)
				right := open == h.Theatres[theatre].Open[slot] && kept == (open && passes(theatre, slot, s).True())
				want := 0.0
				if open {
					want = expr.Float(weighs(theatre, slot, s))
					group := expr.Format(key(theatre, slot, s))
					right = right && allGroups.holds(group, n.Group) && values.holds(expr.Format(value(theatre, slot, s)), n.Value) && n.Weight == 1 &&
						expr.Float(canonical(theatre, slot, s)) == want && (!kept || m.Weight == want && groups.holds(group, m.Group))
				}
				if !right || objective.At(theatre, slot, s) != want {
					t.Fatalf("theatre %d, slot %d, subspecialty %d is wrong for:\n%s", theatre, slot, s, text)
				}
			}
		}
		same(t, "groups of "+text, []int{len(weighted.Groups), len(counting.Groups)}, []int{len(groups.keys), len(allGroups.keys)})
	}
}
