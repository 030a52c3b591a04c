package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/ext/typeexpr"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/internal/names"
	"github.com/otsp/otsp/schema"
)

// namedValue is a variable or a local value.
type namedValue struct {
	// root is "var" or "local".
	root, name string
	at         hcl.Range
	// written is the expression in force: nil for a value from the command line.
	written hclsyntax.Expression
	// block and given are a variable's declaration and the last value given for it.
	block *block
	given *Variable
	// failed keeps the value unknown.
	failed bool
	uses   int
	// needs and visit belong to evaluationOrder.
	needs []*namedValue
	visit visit
}

type visit int

const (
	unvisited visit = iota
	visiting
	visited
)

func (n *namedValue) reference() string { return n.root + "." + n.name }

// namedBy returns the variable or local value that an expression is a plain reference to, or nil.
func (d *decoder) namedBy(e hclsyntax.Expression) *namedValue {
	if reference, ok := e.(*hclsyntax.ScopeTraversalExpr); ok && len(reference.Traversal) == 2 {
		return d.named[reference.Traversal.RootName()+"."+expr.Step(reference.Traversal, 1)]
	}
	return nil
}

func (d *decoder) dependencies(e hclsyntax.Expression) []*namedValue {
	var used []*namedValue
	for _, reference := range expr.References(e) {
		if n := d.named[reference.RootName()+"."+expr.Step(reference, 1)]; n != nil {
			used = append(used, n)
		}
	}
	return used
}

func (d *decoder) decodeNamedValues() {
	d.declareNamedValues()
	d.applyGivenValues()
	order := d.evaluationOrder()
	errors := len(d.errors)
	d.resolveAll(order)
	// Validations come last, so that they may read anything. What a failed one let through is worked out again.
	if failures := d.validateAll(order); len(failures) > 0 {
		for _, diag := range d.errors[errors:] {
			delete(d.reported, keyOf(diag))
		}
		d.errors = d.errors[:errors]
		d.resolveAll(order)
		d.report(append(failures, d.validateAll(order)...)...)
	}
}

func (d *decoder) declareNamedValues() {
	d.scope.Variables, d.scope.Locals = map[string]cty.Value{}, map[string]cty.Value{}
	for name := range d.excused {
		d.scope.Variables[name], d.scope.Locals[name] = cty.DynamicVal, cty.DynamicVal
	}
	d.scope.Partial = d.unnamed["variable"] || d.unnamed["locals"]
	for _, b := range d.root.blocks["variable"] {
		n := &namedValue{root: "var", name: b.name, at: b.at, block: b}
		if b.has("default") {
			n.written = b.attributes["default"].Expr
		}
		if !hclsyntax.ValidIdentifier(b.name) {
			d.fail(schema.InvalidLabel, b.labelAt, "Invalid variable name",
				"A variable's name starts with a letter and holds only letters, digits, _ and -, such as %q.", "icu_beds")
			n.failed, d.scope.Partial = true, true
		}
		d.named[n.reference()], d.scope.Variables[n.name] = n, cty.DynamicVal
	}
	for _, b := range d.root.blocks["locals"] {
		for _, attribute := range expr.Attributes(&hclsyntax.Body{Attributes: b.attributes}) {
			n := &namedValue{root: "local", name: names.NFC(attribute.Name), at: attribute.NameRange, written: attribute.Expr}
			if first := d.named[n.reference()]; first != nil {
				d.report(expr.Duplicate("local value", n.name, first.at, n.at))
				first.failed = true
				continue
			}
			d.named[n.reference()], d.scope.Locals[n.name] = n, cty.DynamicVal
		}
	}
}

func (d *decoder) applyGivenValues() {
	for i := range d.options.Variables {
		given := &d.options.Variables[i]
		name := names.NFC(given.Name)
		if n := d.named["var."+name]; n != nil {
			n.given = given
			n.written, _ = given.Expr.(hclsyntax.Expression)
			continue
		}
		if d.excused[name] || d.scope.Partial || d.overwhelmed() {
			continue
		}
		known := slices.Collect(maps.Keys(d.scope.Variables))
		advice := names.Suggest(name, known)
		if advice == "" {
			advice = fmt.Sprintf("Declare it with variable %q {}.", name)
		}
		d.fail(schema.UnknownVariable, given.Range, "Unknown variable", "A value is given for %q, but no variable has that name. %s", name, advice)
		if meant, found := names.Nearest(name, known); found && d.named["var."+meant] != nil {
			d.named["var."+meant].failed = true
		}
	}
}

// evaluationOrder puts each value after those that it reads. It keeps its own stack, since a chain of local
// values can be as long as the files allow.
func (d *decoder) evaluationOrder() []*namedValue {
	var order, stack []*namedValue
	enter := func(n *namedValue) {
		n.visit, stack = visiting, append(stack, n)
		if n.written != nil {
			n.needs = d.dependencies(n.written)
		}
		if n.given != nil && n.block.has("default") {
			n.needs = append(n.needs, d.dependencies(n.block.attributes["default"].Expr)...)
		}
	}
	for _, reference := range slices.Sorted(maps.Keys(d.named)) {
		if n := d.named[reference]; n.visit == unvisited {
			enter(n)
		}
		for len(stack) > 0 {
			n := stack[len(stack)-1]
			if len(n.needs) == 0 {
				n.visit, order, stack = visited, append(order, n), stack[:len(stack)-1]
				continue
			}
			next := n.needs[0]
			n.needs = n.needs[1:]
			if next.visit == unvisited {
				enter(next)
			} else if next.visit == visiting && !next.failed && !n.failed {
				d.reportCycle(stack[slices.Index(stack, next):])
			}
		}
	}
	return order
}

func (d *decoder) reportCycle(cycle []*namedValue) {
	references := make([]string, len(cycle))
	for i, n := range cycle {
		n.failed, references[i] = true, n.reference()
	}
	d.fail(schema.ReferenceCycle, cycle[0].at, "Value depends on itself", "%s. Give one of them a value that does not need the others.", circle(references, "reads"))
}

// circle describes a cycle, shortening a long one.
func circle(members []string, verb string) string {
	const shown = 8
	if len(members) > shown {
		members = append(slices.Clone(members[:shown]), "others in turn, the last of")
	}
	rest := strings.Join(append(slices.Clone(members[1:]), members[0]), ", which "+verb+" ")
	return members[0] + " " + verb + " " + strings.Replace(rest, "last of, which", "last of which", 1)
}

func (d *decoder) resolveAll(order []*namedValue) {
	for _, n := range order {
		values, _ := d.scope.Named(n.root)
		switch {
		case n.failed:
			values[n.name] = cty.DynamicVal
		case n.block == nil:
			values[n.name] = d.evaluate(n.written)
		default:
			values[n.name] = d.resolveVariable(n)
		}
	}
}

func (d *decoder) resolveVariable(n *namedValue) cty.Value {
	b := n.block
	b.get("description").text()
	wanted, defaults, ok := d.variableType(b)
	if !ok {
		return cty.DynamicVal
	}
	fit := func(v cty.Value, at hcl.Range, what string) cty.Value {
		if !v.IsKnown() {
			return v
		}
		if defaults != nil {
			v = defaults.Apply(v)
		}
		converted, err := d.evaluator.Convert(v, wanted)
		if err != nil {
			d.fail(schema.InvalidVariable, at, "Invalid value for a variable", "%s of %q is %s, which does not fit its type, %s: %v.",
				what, n.name, expr.Show(v), typeexpr.TypeString(wanted), err)
			return cty.DynamicVal
		}
		return converted
	}
	fallback := cty.NullVal(cty.DynamicPseudoType)
	if b.has("default") {
		e := b.attributes["default"].Expr
		fallback = fit(d.evaluate(e), e.Range(), "The default")
	}
	switch {
	case n.given == nil && b.has("default"):
		return fallback
	case n.given == nil:
		if !b.mayHaveMeant("default") {
			d.fail(schema.MissingVariable, n.at, "Variable without a value",
				"The variable %q has no default and was given no value. Pass --var %s=..., or add a default.", n.name, n.name)
		}
		return cty.DynamicVal
	case n.given.Expr != nil:
		return fit(d.evaluate(n.given.Expr), n.givenAt(), "The value")
	}
	return fit(d.readText(n, wanted, fallback), n.at, "The --var value")
}

func (n *namedValue) givenAt() hcl.Range {
	if n.given != nil && n.given.Expr != nil && n.given.Expr.Range().Filename != "" {
		return n.given.Expr.Range()
	}
	if n.given == nil && n.written != nil {
		return n.written.Range()
	}
	return n.at
}

// readText reads a --var. It is text unless the variable's type, or else its default, says otherwise.
func (d *decoder) readText(n *namedValue, wanted cty.Type, fallback cty.Value) cty.Value {
	shape := wanted
	if shape == cty.DynamicPseudoType {
		shape = fallback.Type()
	}
	if shape == cty.String || shape == cty.DynamicPseudoType && !strings.HasPrefix(n.given.Text, "[") && !strings.HasPrefix(n.given.Text, "{") {
		text, diags := d.evaluator.Value(&hclsyntax.LiteralValueExpr{Val: cty.StringVal(n.given.Text), SrcRange: n.at}, nil)
		d.report(diags...)
		return text
	}
	e, diags := expr.ParseExpression([]byte(n.given.Text), "--var")
	if diags == nil {
		var result cty.Value
		if result, diags = (&expr.Scope{}).Value(e, nil); diags == nil {
			return result
		}
	}
	example := `a list or map in HCL, quoted for the shell, such as --var '` + n.name + `=["mon", "tue"]'`
	switch {
	case schema.CodeOf(diags[0]) == schema.LimitExceeded:
		d.fail(schema.LimitExceeded, n.at, diags[0].Summary, "The --var value of %q is refused. %s", n.name, diags[0].Detail)
		return cty.DynamicVal
	case shape == cty.Number:
		example = "a number, such as --var " + n.name + "=9"
	case shape == cty.Bool:
		example = "true or false"
	}
	d.fail(schema.InvalidVariable, n.at, "Invalid value for a variable", "The --var value of %q is %s. Give %s.",
		n.name, expr.Show(cty.StringVal(n.given.Text)), example)
	return cty.DynamicVal
}

func (d *decoder) variableType(b *block) (cty.Type, *typeexpr.Defaults, bool) {
	if !b.has("type") {
		return cty.DynamicPseudoType, nil, !slices.Contains(b.misspelt, "type")
	}
	e, safe := b.attributes["type"].Expr, true
	// typeexpr works out the default of an optional attribute with no limits, so it is tried here first.
	expr.Walk(e, func(node hclsyntax.Expression, _ expr.Context) {
		if call, ok := node.(*hclsyntax.FunctionCallExpr); ok && call.Name == "optional" && len(call.Args) > 1 {
			safe = safe && d.evaluate(call.Args[1]).IsKnown()
		}
	})
	if !safe {
		return cty.NilType, nil, false
	}
	wanted, defaults, diags := typeexpr.TypeConstraintWithDefaults(e)
	if diags.HasErrors() {
		d.fail(schema.InvalidValue, e.Range(), "Invalid type",
			"A type is string, number, bool, any, or a collection such as list(string) or map(number), written without quotes.")
	}
	return wanted, defaults, !diags.HasErrors()
}

// validateAll returns the validations that fail, and marks their variables.
func (d *decoder) validateAll(order []*namedValue) hcl.Diagnostics {
	var failures hcl.Diagnostics
	for _, n := range order {
		if n.block == nil {
			continue
		}
		// A variable's own validation is no use of it.
		uses := n.uses
		for _, b := range n.block.blocks["validation"] {
			holds, known := b.get("condition").flag()
			message, _ := b.get("error_message").text()
			if known && !holds && !n.failed {
				n.failed = true
				failures = append(failures, schema.InvalidVariable.Error(n.givenAt(), "Invalid value for a variable",
					fmt.Sprintf("%s\n\n%s is %s, which fails the validation at %s.",
						strings.TrimSpace(message), n.reference(), expr.Show(d.scope.Variables[n.name]), expr.Place(b.at))))
			}
		}
		n.uses = uses
	}
	return failures
}
