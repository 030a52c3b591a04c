package expr

import (
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/internal/names"
)

// rebuild returns a shallow copy of a node with each child replaced, or the node itself if it has none.
func rebuild(e hclsyntax.Expression, replace func(hclsyntax.Expression) hclsyntax.Expression) hclsyntax.Expression {
	one := func(children ...*hclsyntax.Expression) {
		for _, child := range children {
			if *child != nil {
				*child = replace(*child)
			}
		}
	}
	all := func(children *[]hclsyntax.Expression) {
		*children = slices.Clone(*children)
		for i := range *children {
			one(&(*children)[i])
		}
	}
	switch e := e.(type) {
	case *hclsyntax.ParenthesesExpr:
		return edited(e, func(c *hclsyntax.ParenthesesExpr) { one(&c.Expression) })
	case *hclsyntax.RelativeTraversalExpr:
		return edited(e, func(c *hclsyntax.RelativeTraversalExpr) { one(&c.Source) })
	case *hclsyntax.FunctionCallExpr:
		return edited(e, func(c *hclsyntax.FunctionCallExpr) { all(&c.Args) })
	case *hclsyntax.ConditionalExpr:
		return edited(e, func(c *hclsyntax.ConditionalExpr) { one(&c.Condition, &c.TrueResult, &c.FalseResult) })
	case *hclsyntax.IndexExpr:
		return edited(e, func(c *hclsyntax.IndexExpr) { one(&c.Collection, &c.Key) })
	case *hclsyntax.TupleConsExpr:
		return edited(e, func(c *hclsyntax.TupleConsExpr) { all(&c.Exprs) })
	case *hclsyntax.ObjectConsExpr:
		return edited(e, func(c *hclsyntax.ObjectConsExpr) {
			c.Items = slices.Clone(c.Items)
			for i := range c.Items {
				one(&c.Items[i].KeyExpr, &c.Items[i].ValueExpr)
			}
		})
	case *hclsyntax.ObjectConsKeyExpr:
		if isBareKey(e) {
			return e
		}
		return edited(e, func(c *hclsyntax.ObjectConsKeyExpr) { one(&c.Wrapped) })
	case *hclsyntax.ForExpr:
		return edited(e, func(c *hclsyntax.ForExpr) { one(&c.CollExpr, &c.KeyExpr, &c.ValExpr, &c.CondExpr) })
	case *hclsyntax.SplatExpr:
		return edited(e, func(c *hclsyntax.SplatExpr) { one(&c.Source, &c.Each) })
	case *hclsyntax.BinaryOpExpr:
		return edited(e, func(c *hclsyntax.BinaryOpExpr) { one(&c.LHS, &c.RHS) })
	case *hclsyntax.UnaryOpExpr:
		return edited(e, func(c *hclsyntax.UnaryOpExpr) { one(&c.Val) })
	case *hclsyntax.TemplateExpr:
		return edited(e, func(c *hclsyntax.TemplateExpr) { all(&c.Parts) })
	case *hclsyntax.TemplateJoinExpr:
		return edited(e, func(c *hclsyntax.TemplateJoinExpr) { one(&c.Tuple) })
	case *hclsyntax.TemplateWrapExpr:
		return edited(e, func(c *hclsyntax.TemplateWrapExpr) { one(&c.Wrapped) })
	}
	return e
}

func edited[T any](node *T, edit func(*T)) *T {
	copied := *node
	edit(&copied)
	return &copied
}

// isBareKey reports whether a map key is a word without quotes, which stands for itself.
func isBareKey(key *hclsyntax.ObjectConsKeyExpr) bool {
	_, reference := key.Wrapped.(*hclsyntax.ScopeTraversalExpr)
	return !key.ForceNonLiteral && (reference || hcl.ExprAsKeyword(key.Wrapped) != "")
}

// Children lists the expressions directly inside one.
func Children(e hclsyntax.Expression) []hclsyntax.Expression {
	if tuple, ok := e.(*hclsyntax.TupleConsExpr); ok {
		return tuple.Exprs
	}
	var children []hclsyntax.Expression
	rebuild(e, func(child hclsyntax.Expression) hclsyntax.Expression {
		children = append(children, child)
		return child
	})
	return children
}

// Literal returns the value of a number, a keyword or a quoted text without interpolations.
func Literal(e hclsyntax.Expression) (cty.Value, bool) {
	switch e := e.(type) {
	case *hclsyntax.LiteralValueExpr:
		return e.Val, true
	case *hclsyntax.TemplateExpr:
		if e.IsStringLiteral() {
			if value := e.Parts[0].(*hclsyntax.LiteralValueExpr).Val; value.Type() == cty.String {
				return value, true
			}
		}
	}
	return cty.NilVal, false
}

// Unwrap strips the round brackets, or the "${...}", around an expression.
func Unwrap(e hclsyntax.Expression) hclsyntax.Expression {
	for {
		switch wrapper := e.(type) {
		case *hclsyntax.ParenthesesExpr:
			e = wrapper.Expression
		case *hclsyntax.TemplateWrapExpr:
			e = wrapper.Wrapped
		default:
			return e
		}
	}
}

// Context says where a node stands within its expression.
type Context struct {
	// Loops are the for expressions whose names are in force, outermost first.
	Loops []*hclsyntax.ForExpr
	// Tried says that the node is inside try or can.
	Tried bool
}

// Loop returns the for expression that declares a name, or nil.
func (c Context) Loop(name string) *hclsyntax.ForExpr {
	for _, loop := range slices.Backward(c.Loops) {
		if loop.ValVar == name || loop.KeyVar == name {
			return loop
		}
	}
	return nil
}

// Enter returns the context of one of a node's children.
func (c Context) Enter(parent, child hclsyntax.Expression) Context {
	switch parent := parent.(type) {
	case *hclsyntax.ForExpr:
		if child != parent.CollExpr {
			c.Loops = append(slices.Clip(c.Loops), parent)
		}
	case *hclsyntax.FunctionCallExpr:
		c.Tried = c.Tried || parent.Name == "try" || parent.Name == "can"
	}
	return c
}

// Walk visits every node of an expression but its literals, parents first, in branches taken or not.
func Walk(e hclsyntax.Expression, visit func(hclsyntax.Expression, Context)) {
	walk(e, Context{}, visit)
}

func walk(e hclsyntax.Expression, context Context, visit func(hclsyntax.Expression, Context)) {
	if _, literal := Literal(e); literal {
		return
	}
	visit(e, context)
	for _, child := range Children(e) {
		walk(child, context.Enter(e, child), visit)
	}
}

// References lists what an expression reads from outside itself.
func References(e hclsyntax.Expression) []hcl.Traversal {
	var references []hcl.Traversal
	Walk(e, func(node hclsyntax.Expression, context Context) {
		if reference, ok := node.(*hclsyntax.ScopeTraversalExpr); ok && context.Loop(reference.Traversal.RootName()) == nil {
			references = append(references, reference.Traversal)
		}
	})
	return references
}

// Step returns the name at one position of a reference, written as .name or as ["name"], or else "".
func Step(reference hcl.Traversal, position int) string {
	if position >= len(reference) {
		return ""
	}
	switch step := reference[position].(type) {
	case hcl.TraverseRoot:
		return step.Name
	case hcl.TraverseAttr:
		return names.NFC(step.Name)
	case hcl.TraverseIndex:
		if step.Key.Type() == cty.String {
			return step.Key.AsString()
		}
	}
	return ""
}

// LiteralKey returns a map key that is written out, with or without quotes.
func LiteralKey(e hclsyntax.Expression) (string, bool) {
	key, ok := e.(*hclsyntax.ObjectConsKeyExpr)
	if !ok || key.ForceNonLiteral {
		return "", false
	}
	if value, literal := Literal(key.Wrapped); literal && !value.IsNull() {
		return Text(value)
	}
	word := hcl.ExprAsKeyword(key.Wrapped)
	return names.NFC(word), word != ""
}
