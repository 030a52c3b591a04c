package config

import (
	"fmt"
	"math"
	"math/bits"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"

	"github.com/otsp/otsp/internal/expr"
	"github.com/otsp/otsp/schema"
)

// axis is one of the four objects that describe an assignment.
type axis int

const (
	theatreAxis axis = iota
	subspecialtyAxis
	dayAxis
	shiftAxis
	axes
)

var objectNames = [axes]string{"theatre", "subspecialty", "day", "shift"}

// formula is a checked expression of an assignment.
type formula struct {
	spec   *schema.Attribute
	syntax hclsyntax.Expression
	// reads has a bit for each axis.
	reads uint
	// parts holds, for each axis, the largest sub-expressions that read that object alone. Two objects that
	// agree on all of them cannot be told apart by the whole.
	parts    [axes][]hclsyntax.Expression
	usesDate bool
}

func newFormula(spec *schema.Attribute, syntax hclsyntax.Expression) *formula {
	f := &formula{spec: spec, syntax: syntax}
	whole := f.analyse(syntax, expr.Context{})
	f.reads = whole.reads
	f.keep(syntax, whole, 0)
	return f
}

// dependence says what a sub-expression reads.
type dependence struct {
	reads uint
	// loop is the depth of the outermost for expression whose name it reads.
	loop int
}

func (x dependence) separable(depth int) bool { return bits.OnesCount(x.reads) <= 1 && x.loop >= depth }

func (f *formula) keep(e hclsyntax.Expression, x dependence, depth int) {
	if x.reads != 0 && x.separable(depth) {
		a := bits.TrailingZeros(x.reads)
		f.parts[a] = append(f.parts[a], e)
	}
}

func (f *formula) analyse(e hclsyntax.Expression, context expr.Context) dependence {
	whole := dependence{loop: math.MaxInt}
	switch e := e.(type) {
	case *hclsyntax.AnonSymbolExpr:
		whole.loop = -1
	case *hclsyntax.ScopeTraversalExpr:
		root := e.Traversal.RootName()
		if loop := context.Loop(root); loop != nil {
			whole.loop = slices.Index(context.Loops, loop)
		} else if a := slices.Index(objectNames[:], root); a >= 0 {
			whole.reads = 1 << a
			f.usesDate = f.usesDate || root == "day" && expr.Step(e.Traversal, 1) == "date"
		}
	}
	children := expr.Children(e)
	found, before := make([]dependence, len(children)), f.parts
	for i, child := range children {
		found[i] = f.analyse(child, context.Enter(e, child))
		whole.reads |= found[i].reads
		whole.loop = min(whole.loop, found[i].loop)
	}
	if whole.separable(len(context.Loops)) {
		// This node is a part itself, or lies within one, and so stands for all that it holds.
		f.parts = before
		return whole
	}
	for i, child := range children {
		f.keep(child, found[i], len(context.Enter(e, child).Loops))
	}
	return whole
}

// result is a formula's value, in the form that its attribute needs.
type result struct {
	// number is a weight or a bound, or 1 and 0 for a condition.
	number float64
	// key identifies an entry of per or a value of distinct, and label shows it.
	key, label string
}

// noise is what rounding can leave of a difference that should be 0.
const noise = 1e-15

func (f *formula) convert(v cty.Value) (result, *hcl.Diagnostic) {
	name := f.spec.Name
	number, isNumber := value{Value: v}.float()
	isFlag := v.Type() == cty.Bool && !v.IsNull()
	if isFlag && v.True() {
		number = 1
	}
	switch name {
	case "per", "distinct":
		return result{key: expr.Format(v), label: label(v)}, nil
	case "where":
		if !isFlag {
			return result{}, f.mismatch("true or false", v)
		}
	case "min", "max":
		if v.IsNull() {
			return result{number: f.unbounded()}, nil
		}
		if !isNumber || math.Abs(number) > maxBound {
			return result{}, f.mismatch("a number under "+expr.ShowNumber(maxBound), v)
		}
	default:
		if !isNumber && !isFlag {
			return result{}, f.mismatch("a number, or true or false", v)
		}
		if size := math.Abs(number); size < noise {
			number = 0
		} else if size < schema.MinWeight || size > schema.MaxWeight {
			return result{}, schema.InvalidValue.Error(f.syntax.Range(), "Weight out of range",
				fmt.Sprintf("%s gives %s. %s", name, expr.ShowNumber(number), weightRange))
		}
	}
	return result{number: number}, nil
}

func (f *formula) unbounded() float64 {
	if f.spec.Name == "min" {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

func (f *formula) mismatch(wanted string, v cty.Value) *hcl.Diagnostic {
	fix := fmt.Sprintf("Write it like %s = %s.", f.spec.Name, f.spec.Example)
	text, _ := expr.Text(v)
	_, isLevel := schema.Builtin(schema.LevelName(text))
	switch {
	case v.IsNull():
		fix = "Give the missing value, or a fallback with coalesce(value, 0)."
	case isLevel:
		fix = "A built-in level needs no objective: name it in the hierarchy's order, or weigh it in a combine."
	case f.reads == 0 && v.Type() == cty.String:
		fix = "An expression has no quotes around it. " + fix
	}
	if f.spec.Name == "min" || f.spec.Name == "max" {
		if _, isNumber := (value{Value: v}).float(); !isNumber {
			wanted = "a number"
		}
	}
	return schema.InvalidValue.Error(f.syntax.Range(), "Invalid "+f.spec.Name, fmt.Sprintf("%s must give %s, not %s. %s", f.spec.Name, wanted, expr.Show(v), fix))
}

// label shows a value without quotes or brackets.
func label(v cty.Value) string {
	if text, ok := expr.Text(v); ok {
		return text
	}
	if v.IsNull() || expr.IsList(v) && v.LengthInt() == 0 {
		return "none"
	}
	if !expr.IsList(v) {
		return expr.Format(v)
	}
	var labels []string
	for _, element := range v.AsValueSlice() {
		labels = append(labels, label(element))
	}
	return strings.Join(labels, ", ")
}

// reference returns the object and the last name that a formula reads, if it is a plain reference.
func (f *formula) reference() (object, name string) {
	if e, ok := expr.Unwrap(f.syntax).(*hclsyntax.ScopeTraversalExpr); ok {
		return e.Traversal.RootName(), expr.Step(e.Traversal, len(e.Traversal)-1)
	}
	return "", ""
}
