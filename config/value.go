package config

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// value is an attribute's value, or a part of one, with the place where it was written. Its readers report
// what does not fit. They return false without a report for a value that is unknown or left out.
type value struct {
	cty.Value
	d    *decoder
	spec *schema.Attribute
	// syntax is nil where the value was computed or is a default.
	syntax hclsyntax.Expression
	at     hcl.Range
	// given says that the hospital wrote the value.
	given bool
}

// absent reports whether there is nothing to read.
func (v value) absent() bool { return !v.IsKnown() || v.IsNull() && !v.given }

func (v value) is(t cty.Type) bool { return v.IsKnown() && !v.IsNull() && v.Type() == t }

// rejected reports that the value is not of its attribute's type, and returns an unknown one.
func (v value) rejected() value {
	v.reject("%s takes %s, not %s.", v.spec.Name, v.spec.Type, expr.Show(v.Value))
	v.Value = cty.DynamicVal
	return v
}

// reject reports a value, with an example of a right one.
func (v value) reject(format string, args ...any) {
	if v.absent() {
		return
	}
	if date, bare := bareDate(v.syntax); bare {
		v.d.fail(schema.InvalidDate, v.at, "Missing quotes", "Without quotes this is a sum. Write the date as %q.", date)
		return
	}
	v.d.fail(schema.InvalidValue, v.at, "Invalid "+v.spec.Name, "%s%s Write it like %s = %s.",
		fmt.Sprintf(format, args...), v.provenance(), v.spec.Name, v.spec.Example)
}

// provenance says which variable a value comes from, since its place does not show the value.
func (v value) provenance() string {
	if named := v.d.namedBy(v.syntax); named != nil {
		return " That is the value of " + named.reference() + "."
	}
	return ""
}

// bareDate recognises 2027-03-01 and 01/03/2027 without quotes, which HCL reads as arithmetic.
func bareDate(e hclsyntax.Expression) (string, bool) {
	outer, ok := e.(*hclsyntax.BinaryOpExpr)
	if !ok || outer.Op != hclsyntax.OpSubtract && outer.Op != hclsyntax.OpDivide {
		return "", false
	}
	inner, ok := outer.LHS.(*hclsyntax.BinaryOpExpr)
	if !ok || inner.Op != outer.Op {
		return "", false
	}
	var parts []float64
	for _, part := range []hclsyntax.Expression{inner.LHS, inner.RHS, outer.RHS} {
		if number, literal := expr.Literal(part); literal && number.Type() == cty.Number {
			parts = append(parts, expr.Float(number))
		}
	}
	const earliestYear = 1900
	switch {
	case len(parts) == 3 && parts[0] >= earliestYear:
		return fmt.Sprintf("%04.0f-%02.0f-%02.0f", parts[0], parts[1], parts[2]), true
	case len(parts) == 3 && parts[2] >= earliestYear:
		return "YYYY-MM-DD", true
	}
	return "", false
}

// text reads text. A number counts as its digits, since theatres are often called "1" and "2".
func (v value) text() (string, bool) {
	text, ok := expr.Text(v.Value)
	if !ok || v.is(cty.Bool) {
		if v.spec.Type == schema.Names {
			v.reject("Each entry of %s is a name, not %s.", v.spec.Name, expr.Show(v.Value))
		} else {
			v.rejected()
		}
		return "", false
	}
	return text, true
}

// quoted reads text that a number cannot stand for.
func (v value) quoted() (string, bool) {
	if !v.is(cty.String) {
		v.reject("%s takes %s in double quotes, not %s.", v.spec.Name, v.spec.Type, expr.Show(v.Value))
		return "", false
	}
	return v.AsString(), true
}

func (v value) flag() (flag, ok bool) {
	if text, _ := expr.Text(v.Value); text == "true" || text == "false" {
		return text == "true", true
	}
	v.rejected()
	return false, false
}

var decimal = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// float reads a number without reporting anything. As everywhere in HCL, "3" counts as 3.
func (v value) float() (float64, bool) {
	switch {
	case v.is(cty.Number):
		return expr.Float(v.Value), true
	case v.is(cty.String) && decimal.MatchString(v.AsString()):
		f, err := strconv.ParseFloat(v.AsString(), 64)
		return f, err == nil
	}
	return 0, false
}

// number reads a number within its attribute's bounds.
func (v value) number() (float64, bool) {
	f, ok := v.float()
	switch {
	case !ok:
		v.rejected()
	case v.spec.Type == schema.Chance && (f <= 0 || f >= 1):
		v.reject("%s is a chance above 0 and under 1, not %s; 10%% is 0.1.", v.spec.Name, expr.ShowNumber(f))
	case v.spec.Type != schema.Chance && f < v.spec.Min && v.spec.Min == schema.MinWeight:
		v.reject("%s must be above 0, not %s.", v.spec.Name, expr.ShowNumber(f))
	case v.spec.Type != schema.Chance && f < v.spec.Min:
		v.reject("%s must be at least %s, not %s.", v.spec.Name, expr.ShowNumber(v.spec.Min), expr.ShowNumber(f))
	case v.spec.Type != schema.Chance && f > v.spec.Max:
		v.reject("%s must be at most %s, not %s.", v.spec.Name, expr.Thousands(int(v.spec.Max)), expr.ShowNumber(f))
	default:
		return f, true
	}
	return 0, false
}

func (v value) count() (int, bool) {
	f, ok := v.number()
	// The slack lets 0.1 * 30 count as 3.
	if ok && math.Abs(f-math.Round(f)) > 1e-9 {
		v.reject("%s takes a whole number, not %s; floor and ceil round one.", v.spec.Name, expr.ShowNumber(f))
		return 0, false
	}
	return int(math.Round(f)), ok
}

func (v value) choice() string {
	text, ok := v.quoted()
	if ok && !slices.Contains(v.spec.Choices, text) {
		v.d.fail(schema.InvalidValue, v.at, "Invalid "+v.spec.Name, "%s cannot be %q. %s", v.spec.Name, text, names.Suggest(text, v.spec.Choices))
	}
	return text
}

// origin follows references back to where a value was written, so that a faulty part is marked there.
func (v value) origin() hclsyntax.Expression {
	e := expr.Unwrap(v.syntax)
	for range schema.MaxNesting {
		named := v.d.namedBy(e)
		if named == nil || named.written == nil {
			break
		}
		e = expr.Unwrap(named.written)
	}
	return e
}

func (v value) part(content cty.Value, syntax hclsyntax.Expression) value {
	v.Value, v.syntax = content, syntax
	if syntax != nil {
		v.at = syntax.Range()
	}
	return v
}

func (v value) list() ([]value, bool) {
	if v.absent() {
		return nil, false
	}
	if v.IsNull() || !expr.IsList(v.Value) {
		if v.is(cty.String) {
			v.d.fail(schema.InvalidValue, v.at, "Missing brackets", "%s takes %s, even for one entry. Write it in square brackets: [%s].",
				v.spec.Name, v.spec.Type, expr.Show(v.Value))
		} else {
			v.rejected()
		}
		return nil, false
	}
	written, _ := v.origin().(*hclsyntax.TupleConsExpr)
	list := make([]value, v.LengthInt())
	for i, element := range v.AsValueSlice() {
		var syntax hclsyntax.Expression
		if written != nil && len(written.Exprs) == len(list) && !v.Type().IsSetType() {
			syntax = written.Exprs[i]
		}
		list[i] = v.part(element, syntax)
	}
	return list, true
}

// entry is a name, a time or a key of a map, with its place.
type entry struct {
	name string
	at   hcl.Range
	// value is set for a key.
	value value
}

// names reads a list of names. After a fault it returns those that it could read, and false.
func (v value) names() ([]entry, bool) {
	list, complete := v.list()
	entries := make([]entry, 0, len(list))
	for _, element := range list {
		if name, ok := element.text(); ok {
			entries = append(entries, entry{name: name, at: element.at})
		} else {
			complete = false
		}
	}
	return entries, complete
}

// set reads a list of names whose order means nothing, and adds them to a vocabulary.
func (v value) set(known *vocabulary) []string {
	entries, complete := v.names()
	known.partial = known.partial || !complete
	var set []string
	for _, e := range v.d.withoutRepeats(entries) {
		if strings.TrimSpace(e.name) == "" {
			v.d.fail(schema.InvalidValue, e.at, "Empty name", "An entry of %s cannot be empty. For none, write [].", v.spec.Name)
		}
		set = append(set, e.name)
	}
	names.Sort(set)
	known.add(set...)
	return set
}

func (d *decoder) withoutRepeats(entries []entry) []entry {
	seen := make(map[string]bool, len(entries))
	return slices.DeleteFunc(entries, func(e entry) bool {
		if seen[e.name] {
			d.warn(schema.RepeatedEntry, e.at, "Repeated entry", "%q is already in this list, and counts once. Remove or correct it.", e.name)
			return true
		}
		seen[e.name] = true
		return false
	})
}

// entries reads a map, in byte order of its keys.
func (v value) entries() ([]entry, bool) {
	if v.absent() || v.IsNull() || !expr.IsMap(v.Value) {
		v.rejected()
		return nil, false
	}
	items := map[string]hclsyntax.ObjectConsItem{}
	if written, ok := v.origin().(*hclsyntax.ObjectConsExpr); ok {
		for _, item := range written.Items {
			if key, ok := expr.LiteralKey(item.KeyExpr); ok {
				items[key] = item
			}
		}
	}
	entries := make([]entry, 0, v.LengthInt())
	for it := v.ElementIterator(); it.Next(); {
		key, element := it.Element()
		e := entry{name: key.AsString(), at: v.at}
		item := items[e.name]
		if e.value = v.part(element, item.ValueExpr); item.KeyExpr != nil {
			e.at = item.KeyExpr.Range()
		}
		entries = append(entries, e)
	}
	return entries, true
}

// data reads a map of free values.
func (v value) data() cty.Value {
	if v.absent() || !expr.IsMap(v.Value) {
		return v.rejected().Value
	}
	return cty.ObjectVal(v.AsValueMap())
}
