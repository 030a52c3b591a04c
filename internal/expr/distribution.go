package expr

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/convert"
	"github.com/zclconf/go-cty/cty/function"
)

// Distribution is the value of a distribution function.
type Distribution struct {
	// Function is the name of a parametric family, and empty where Values and Weights are given.
	Function       string
	Mean, Variance float64
	// Values are ascending whole numbers, and Weights their positive weights, not yet normalised.
	Values  []int
	Weights []float64
}

var distributionType = cty.CapsuleWithOps("distribution", reflect.TypeFor[Distribution](), &cty.CapsuleOps{
	RawEquals: reflect.DeepEqual,
})

// AsDistribution returns the distribution that a value holds, if it holds one.
func AsDistribution(value cty.Value) (*Distribution, bool) {
	if !value.IsKnown() || value.IsNull() || !value.Type().Equals(distributionType) {
		return nil, false
	}
	return value.EncapsulatedValue().(*Distribution), true
}

// largestValue keeps every figure of a distribution far from overflow. The workload's own limits are lower.
const largestValue = 1e12

func distributionFunction(build func([]cty.Value) (*Distribution, error), params ...function.Parameter) function.Function {
	return function.New(&function.Spec{
		Params: params,
		Type:   function.StaticReturnType(distributionType),
		Impl: func(args []cty.Value, _ cty.Type) (cty.Value, error) {
			d, err := build(args)
			if err != nil {
				return cty.NilVal, err
			}
			return cty.CapsuleVal(distributionType, d), nil
		},
	})
}

func number(name string) function.Parameter { return function.Parameter{Name: name, Type: cty.Number} }
func dynamic(name string) function.Parameter {
	return function.Parameter{Name: name, Type: cty.DynamicPseudoType}
}

func poisson(args []cty.Value) (*Distribution, error) {
	mean, err := amount(args[0], "the mean")
	return &Distribution{Function: "poisson", Mean: mean, Variance: mean}, err
}

func negativeBinomial(args []cty.Value) (*Distribution, error) {
	mean, variance := Float(args[0]), Float(args[1])
	if mean <= 0 {
		return nil, function.NewArgErrorf(0, "the mean must be above 0")
	}
	if variance <= mean {
		return nil, function.NewArgErrorf(1, "the variance must be above the mean of %s (it is the standard deviation squared); "+
			"for counts that vary no more than that, use poisson", ShowNumber(mean))
	}
	return &Distribution{Function: "negative_binomial", Mean: mean, Variance: variance}, nil
}

func byMeanAndSD(name string) func([]cty.Value) (*Distribution, error) {
	return func(args []cty.Value) (*Distribution, error) {
		mean, sd := Float(args[0]), Float(args[1])
		if mean <= 0 {
			return nil, function.NewArgErrorf(0, "the mean must be above 0")
		}
		if sd <= mean/largestValue {
			return nil, function.NewArgErrorf(1, "the standard deviation must be above 0; for a value that never varies, use fixed")
		}
		return &Distribution{Function: name, Mean: mean, Variance: sd * sd}, nil
	}
}

// amount reads a number that is not negative from a function's first argument.
func amount(value cty.Value, what string) (float64, error) {
	converted, err := convert.Convert(value, cty.Number)
	if err != nil || converted.IsNull() || converted.AsBigFloat().Sign() < 0 || converted.AsBigFloat().IsInf() {
		return 0, function.NewArgErrorf(0, "%s must be a number that is 0 or more, not %s", what, Show(value))
	}
	return min(Float(converted), largestValue), nil
}

func fixed(args []cty.Value) (*Distribution, error) {
	return samples([]cty.Value{cty.TupleVal(args)})
}

func samples(args []cty.Value) (*Distribution, error) {
	if !IsList(args[0]) {
		return nil, function.NewArgErrorf(0, "the values must be a list in square brackets, not %s", Show(args[0]))
	}
	weights := map[int]float64{}
	for _, element := range args[0].AsValueSlice() {
		value, err := amount(element, "each value")
		if err != nil {
			return nil, err
		}
		weights[whole(value)]++
	}
	return empirical(weights)
}

func histogram(args []cty.Value) (*Distribution, error) {
	if !IsMap(args[0]) {
		return nil, function.NewArgErrorf(0, `it takes a map such as { "60" = 3, "90" = 12 }, not %s`, Show(args[0]))
	}
	weights := map[int]float64{}
	for it := args[0].ElementIterator(); it.Next(); {
		key, element := it.Element()
		value, err := strconv.ParseFloat(strings.TrimSpace(key.AsString()), 64)
		if err != nil || !(value >= 0) {
			return nil, function.NewArgErrorf(0, "each key must be a number that is 0 or more, not %s", Show(key))
		}
		weight, err := amount(element, "the weight of "+Show(key))
		if err != nil {
			return nil, err
		}
		if weight == largestValue {
			return nil, function.NewArgErrorf(0, "the weight of %s must be under %s", Show(key), ShowNumber(largestValue))
		}
		if weight > 0 {
			weights[whole(value)] += weight
		}
	}
	return empirical(weights)
}

func whole(value float64) int { return int(math.Round(min(value, math.MaxInt32))) }

func empirical(weights map[int]float64) (*Distribution, error) {
	if len(weights) == 0 {
		return nil, function.NewArgErrorf(0, "at least one value is needed, with a weight above 0")
	}
	d := &Distribution{Values: slices.Sorted(maps.Keys(weights))}
	for _, value := range d.Values {
		d.Weights = append(d.Weights, weights[value])
	}
	return d, nil
}
