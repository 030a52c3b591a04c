package config

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// hardLimits are the names under which schedules report the limits that no order can soften.
var hardLimits = []string{"min_blocks", "max_blocks", "compatibility", "closed", "double_booked", "whole_day", "theatres_at_once"}

// declareLevels returns the rule and objective blocks whose names can be used.
func (d *decoder) declareLevels() (rules, objectives []*block) {
	d.levels = d.newVocabulary(schema.UnknownLevel, "level", "No built-in level, rule or objective is named")
	d.levels.partial = d.unnamed["rule"] || d.unnamed["objective"]
	for _, level := range schema.BuiltinLevels() {
		d.levels.add(string(level.Name))
	}
	taken := map[string]*block{}
	usable := func(blocks []*block) []*block {
		var kept []*block
		for _, b := range blocks {
			if _, builtin := schema.Builtin(schema.LevelName(b.name)); builtin || slices.Contains(hardLimits, b.name) {
				d.excused[b.name] = true
				d.fail(schema.ReservedName, b.labelAt, "Reserved name", "%q is a built-in level or limit. Give the %s another name, such as %q.", b.name, b.spec.Type, "our_"+b.name)
			} else if rule := taken[b.name]; rule != nil {
				d.fail(schema.DuplicateDeclaration, b.at, "Duplicate name", "%q names both the rule at %s and the objective at %s, so the order could not tell them apart. Rename one.",
					b.name, expr.Place(rule.at), expr.Place(b.at))
			} else {
				taken[b.name], kept = b, append(kept, b)
				d.levels.add(b.name)
			}
		}
		return kept
	}
	rules = usable(d.root.blocks["rule"])
	return rules, usable(d.root.blocks["objective"])
}

func (d *decoder) decodeRulesAndObjectives() {
	rules, objectives := d.declareLevels()
	for _, b := range rules {
		d.h.Rules = append(d.h.Rules, b.rule())
	}
	for _, b := range objectives {
		d.h.Objectives = append(d.h.Objectives, b.objective())
	}
}

func (b *block) description() string {
	text, _ := b.get("description").text()
	return strings.TrimSpace(text)
}

func (b *block) rule() Rule {
	d := b.d
	r := Rule{Name: schema.LevelName(b.name), Description: b.description(), Range: b.at}
	errors := len(d.errors)
	read := func(name string, omitted string) *formula {
		f := b.formula(name)
		if f != nil {
			if text := d.evaluator.Canonical(f.syntax); text != omitted {
				r.texts = append(r.texts, Expression{name, text})
			}
		}
		return f
	}
	r.where = read("where", "true")
	if per := read("per", "[]"); per != nil {
		r.per = d.splitPer(per)
	}
	r.weight, r.distinct, r.min, r.max = read("weight", "1"), read("distinct", ""), read("min", ""), read("max", "")
	if r.distinct != nil {
		d.checkKey(r.distinct)
	}
	switch {
	case len(d.errors) > errors:
	case r.weight != nil && r.distinct != nil:
		d.fail(schema.InvalidRule, b.rangeOf("weight"), "Both weight and distinct",
			"A rule counts either weighted blocks or different values. Remove weight or distinct, or write two rules.")
	case !b.has("min") && !b.has("max") && !b.mayHaveMeant("min") && !b.mayHaveMeant("max"):
		d.fail(schema.InvalidRule, b.at, "Rule without a bound", "%s limits nothing. Add min, max or both; max = 0 forbids whatever where matches.", b)
	case r.min != nil && r.max != nil:
		low, hasLow := r.min.number(d)
		if high, hasHigh := r.max.number(d); hasLow && hasHigh && low > high {
			d.fail(schema.CrossedBounds, b.rangeOf("min"), "Minimum above maximum", "%s has min = %s and max = %s. Lower the minimum or raise the maximum.",
				b, expr.ShowNumber(low), expr.ShowNumber(high))
		}
	}
	return r
}

// number returns the value of a formula that is a constant number.
func (f *formula) number(d *decoder) (float64, bool) {
	result, _ := d.constant(f.syntax)
	return value{Value: result}.float()
}

// formula checks an attribute that may read an assignment. It returns nil for one that is left out, null or faulty.
func (b *block) formula(name string) *formula {
	if !b.has(name) {
		return nil
	}
	d, e := b.d, b.attributes[name].Expr
	if !d.check(e, objectNames[:]...) || !d.checkAssignmentNames(e) {
		return nil
	}
	f := newFormula(b.spec.Attribute(name), e)
	if f.reads != 0 {
		return f
	}
	// A constant is checked now, since no block may ever need it.
	result, diags := d.evaluator.Value(e, nil)
	if d.report(diags...); !result.IsWhollyKnown() || result.IsNull() {
		return nil
	}
	if _, problem := f.convert(result); problem != nil {
		d.report(problem)
		return nil
	}
	return f
}

// splitPer separates the entries of per, so that each is evaluated only for the objects that it reads.
func (d *decoder) splitPer(per *formula) []*formula {
	list, ok := expr.Unwrap(per.syntax).(*hclsyntax.TupleConsExpr)
	if !ok {
		if reference, single := per.syntax.(*hclsyntax.ScopeTraversalExpr); single && per.reads != 0 && len(reference.Traversal) <= 2 {
			d.fail(schema.InvalidValue, per.syntax.Range(), "Missing brackets", "per takes a list, even for one entry. Write it in square brackets, such as [day.date].")
		}
		d.checkKey(per)
		return []*formula{per}
	}
	var entries []*formula
	for _, e := range list.Exprs {
		f := newFormula(per.spec, e)
		if entries = append(entries, f); !d.checkKey(f) {
			break
		}
	}
	return entries
}

// checkKey finds the slips that would put every assignment in one group, or under one value, without a word.
func (d *decoder) checkKey(f *formula) bool {
	if reference, ok := f.syntax.(*hclsyntax.ScopeTraversalExpr); ok && len(reference.Traversal) == 1 {
		root := reference.Traversal.RootName()
		d.fail(schema.InvalidRule, f.syntax.Range(), "Incomplete reference", "Say which attribute of %s to use, such as %s.", root, usualAttribute(root))
		return false
	}
	result, constant := d.constant(f.syntax)
	if constant && expr.IsList(result) && !result.IsNull() && result.LengthInt() > 0 {
		result = result.AsValueSlice()[0]
	}
	if constant && (result.Type() == cty.String || result.Type() == cty.Bool && f.spec.Name == "distinct") {
		d.fail(schema.InvalidRule, f.syntax.Range(), "Constant "+f.spec.Name, "%s is the same for every block, so it tells none apart. Write a reference without quotes, such as %s = %s.",
			expr.Show(result), f.spec.Name, f.spec.Example)
		return false
	}
	return true
}

func usualAttribute(object string) string {
	if object == "day" {
		return "day.date"
	}
	return object + ".name"
}

func (b *block) objective() Objective {
	d := b.d
	o := Objective{Name: schema.LevelName(b.name), Description: b.description(), Range: b.at, Sense: schema.Minimize}
	forms := slices.DeleteFunc([]string{"minimize", "maximize", "combine"}, func(name string) bool {
		return !b.has(name) || d.isNull(b.attributes[name].Expr)
	})
	switch {
	case len(forms) == 0 && len(b.misspelt) == 0 && !b.puzzling:
		d.fail(schema.InvalidObjective, b.at, "Objective without a value", "%s needs one of minimize, maximize and combine, such as minimize = %s.",
			b, b.spec.Attribute("minimize").Example)
	case len(forms) == 0:
	case len(forms) > 1:
		d.fail(schema.InvalidObjective, b.rangeOf(forms[1]), "Objective with several values",
			"%s has %s, and can have only one. Write an objective for each, and weigh them together with combine.", b, names.List(forms, "and"))
	case forms[0] == "combine":
		v := b.get("combine")
		o.Combine, o.text = v.terms(), Expression{"combine", expr.Format(v.Value)}
	default:
		o.Sense = schema.Sense(forms[0])
		if o.value = b.formula(forms[0]); o.value != nil {
			o.text = Expression{forms[0], d.evaluator.Canonical(o.value.syntax)}
		}
	}
	return o
}

func (v value) terms() []Term {
	entries, ok := v.entries()
	if ok && len(entries) == 0 {
		v.reject("combine needs at least one level.")
	}
	var terms []Term
	for _, e := range entries {
		v.d.levels.find(e.name, e.at)
		switch weight, ok := e.value.float(); {
		case !ok || weight <= 0:
			e.value.reject("A weight is a number above 0, not %s; a maximised level counts negative by itself.", expr.Show(e.value.Value))
		case weight < schema.MinWeight || weight > schema.MaxWeight:
			v.d.fail(schema.InvalidValue, e.value.at, "Weight out of range", "This is %s. %s", expr.ShowNumber(weight), weightRange)
		default:
			terms = append(terms, Term{schema.LevelName(e.name), weight})
		}
	}
	slices.SortFunc(terms, func(a, b Term) int { return names.Compare(string(a.Name), string(b.Name)) })
	return terms
}
