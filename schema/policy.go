package schema

import "github.com/zclconf/go-cty/cty"

var waitingList = &Block{
	Type:        "waiting_list",
	Description: "The waiting-time policy. The block is optional, and may also stand inside a `subspecialty`.",
	Synonyms:    []string{"policy", "waitlist"},
	Attributes: []Attribute{
		{Name: "max_wait", Type: Period, Default: cty.StringVal("6 months"), Example: `"18 weeks"`, Synonyms: []string{"target"},
			Description: "The waiting-time target. It is rounded down to whole cycles, and is at least one."},
		{Name: "risk", Type: Chance, Default: cty.NumberFloatVal(0.1), Example: "0.05",
			Description: "The accepted chance that a patient waits longer."},
		{Name: "confidence", Type: Chance, Default: cty.NumberFloatVal(0.9), Example: "0.95",
			Description: "The chance that the blocks given complete the batch."},
		{Name: "release", Type: Choice, Default: cty.StringVal("threshold"), Choices: []string{"threshold", "queue"}, Example: `"queue"`,
			Description: "With `\"threshold\"`, a list gets blocks only once its queue reaches its threshold. " +
				"With `\"queue\"`, it may also take spare blocks, as many as its queue can fill."},
	},
}

var costs = &Block{
	Type: "costs",
	Description: "The costs that settle how many cases a session books. The block is optional, and may also stand " +
		"inside a `subspecialty`.",
	Attributes: []Attribute{
		{Name: "idle", Type: Number, Default: cty.NumberIntVal(1), Min: MinWeight, Max: MaxWeight, Example: "1",
			Description: "The cost of a minute in which a theatre stands idle."},
		{Name: "overtime", Type: Number, Default: cty.NumberIntVal(2), Max: MaxWeight, Example: "2",
			Description: "The cost of a minute past the end of the session."},
		{Name: "surgery_gain", Type: Number, Default: cty.NumberIntVal(2), Max: MaxWeight, Example: "2", Synonyms: []string{"gain"},
			Description: "The gain from a completed case."},
		{Name: "cancellation", Type: Expression, Otherwise: "`pow(cancelled, 2)`", Example: "3 * cancelled",
			Description: "The cost of cancelling `cancelled` cases in a session. It must be 0 at 0 and never decrease."},
		{Name: "booking", Type: Choice, Default: cty.StringVal("marginal"), Choices: []string{"marginal", "cumulative", "max_net"}, Example: `"max_net"`,
			Description: "The rule that weighs gain against cancellations; see [the method](method.md)."},
	},
}

var hierarchy = &Block{
	Type:        "hierarchy",
	Description: "The order in which levels are optimised. The block is optional.",
	Synonyms:    []string{"priorities"},
	Attributes: []Attribute{
		{Name: "order", Type: Names, Default: defaultOrder(), Example: `["shortfall", "total_blocks"]`, Synonyms: []string{"levels", "objectives"},
			Description: "Built-in levels, rules and objectives, most important first. `--order a,b,c` overrides it."},
		{Name: "tolerance", Type: Map, Default: cty.EmptyObjectVal, Example: `{ total_blocks = 5, whole_days = "2%" }`,
			Description: "What later levels may take from a level's optimum: an amount or a percentage."},
	},
}

func defaultOrder() cty.Value {
	var order []string
	for _, name := range DefaultOrder() {
		order = append(order, string(name))
	}
	return texts(order...)
}

var rule = &Block{
	Type:        "rule",
	Label:       "name",
	Description: "A limit of your own. It needs `min`, `max` or both, and is hard unless the order names it.",
	Synonyms:    []string{"constraint", "limit"},
	Attributes: []Attribute{
		{Name: "description", Type: Text, Otherwise: "none", Example: `"There is one robot."`, Synonyms: []string{"title"},
			Description: "Shown wherever the rule is."},
		{Name: "where", Type: Expression, Otherwise: "`true`", Example: `contains(subspecialty.tags, "robot")`,
			Synonyms:    []string{"when", "if", "filter", "condition"},
			Description: "Which assignments the rule counts."},
		{Name: "per", Type: Expression, Otherwise: "one group", Example: "[day.date, shift.name]", Synonyms: []string{"group_by", "by", "each", "for_each"},
			Description: "A list of values. Assignments that agree on all of them form a group, and each group is bounded."},
		{Name: "weight", Type: Expression, Otherwise: "`1`", Example: "subspecialty.data.icu_beds",
			Description: "How much a block counts."},
		{Name: "distinct", Type: Expression, Otherwise: "none", Example: "theatre.name", Synonyms: []string{"unique"},
			Description: "Count the different values of this that are in use, not blocks. It excludes `weight`."},
		{Name: "min", Type: Expression, Otherwise: "none", Example: "1", Synonyms: []string{"minimum", "at_least"},
			Description: "The least count of each group. It must be one value within a group; `null` sets no bound."},
		{Name: "max", Type: Expression, Otherwise: "none", Example: "1", Synonyms: []string{"maximum", "at_most", "limit"},
			Description: "The greatest count of each group, likewise."},
	},
}

var objective = &Block{
	Type:        "objective",
	Label:       "name",
	Description: "A level of your own, with exactly one of `minimize`, `maximize` and `combine`. It acts only where the order names it.",
	Synonyms:    []string{"goal"},
	Attributes: []Attribute{
		{Name: "description", Type: Text, Otherwise: "none", Example: `"Blocks on Friday afternoons."`, Synonyms: []string{"title"},
			Description: "Shown beside the level's value."},
		{Name: "minimize", Type: Expression, Otherwise: "none", Example: `day.weekday == "fri"`, Synonyms: []string{"minimise", "min"},
			Description: "A number to sum over the given blocks and keep low. `true` counts as 1."},
		{Name: "maximize", Type: Expression, Otherwise: "none", Example: "subspecialty.data.tariff", Synonyms: []string{"maximise", "max"},
			Description: "The same, to keep high."},
		{Name: "combine", Type: Map, Otherwise: "none", Example: "{ anaesthetist_shortage = 900, team_shortage = 400 }",
			Description: "Other levels with positive weights, whose sum is minimised. A maximised member counts negative."},
	},
}

var variable = &Block{
	Type:        "variable",
	Label:       "name",
	Description: "A value that `--var name=value` or `--var-file` can set, read as `var.name`.",
	Synonyms:    []string{"var", "input"},
	Attributes: []Attribute{
		{Name: "type", Type: Constraint, Otherwise: "any", Example: "number",
			Description: "`string`, `number`, `bool`, or a collection such as `list(string)` or `map(number)`."},
		{Name: "default", Type: Anything, Otherwise: "a value must be given", Example: "12", Synonyms: []string{"value"},
			Description: "The value where none is given."},
		{Name: "description", Type: Text, Otherwise: "none", Example: `"Anaesthetists on a normal day."`,
			Description: "What the variable is for."},
	},
	Blocks: []*Block{validation},
}

var validation = &Block{
	Type:        "validation",
	Repeats:     true,
	Description: "A check on the variable's value. There may be several.",
	Attributes: []Attribute{
		{Name: "condition", Type: Flag, Required: true, Example: "var.anaesthetists > 0",
			Description: "What must be true."},
		{Name: "error_message", Type: Text, Required: true, Example: `"At least one is needed."`, Synonyms: []string{"message"},
			Description: "What to say if it is not."},
	},
}

var locals = &Block{
	Type:        "locals",
	Repeats:     true,
	FreeForm:    true,
	Description: "Names for values, each read as `local.name`. There may be several of these blocks.",
}

// Object declares something that the expressions of rules and objectives can read.
type Object struct {
	Name       string
	Attributes []ObjectAttribute
}

// ObjectAttribute is one attribute of an Object.
type ObjectAttribute struct {
	Name, Description string
}

// Objects lists what describes one possible assignment.
func Objects() []Object {
	return []Object{
		{"theatre", []ObjectAttribute{
			{"name", "The theatre's name."},
			{"tags", "Its tags, as a list."},
			{"equipment", "Its equipment, as a list."},
			{"data", "Its `data`."},
		}},
		{"subspecialty", []ObjectAttribute{
			{"name", "The subspecialty's name."},
			{"tags", "Its tags, as a list."},
			{"data", "Its `data`."},
			{"priority", "Whether it has priority."},
			{"anaesthetist", "Whether it needs an anaesthetist."},
			{"queue", "Patients waiting, or `null` where no queue is given."},
			{"min_blocks", "The minimum in force, computed or given."},
			{"max_blocks", "The maximum in force; 2147483647 where there is none."},
		}},
		{"day", []ObjectAttribute{
			{"date", "The date, such as `\"2027-03-01\"`."},
			{"weekday", "`\"mon\"` to `\"sun\"`."},
			{"week", "The week, which runs from Monday to Sunday. The cycle starts in week 1."},
		}},
		{"shift", []ObjectAttribute{
			{"name", "The shift's name."},
		}},
	}
}
