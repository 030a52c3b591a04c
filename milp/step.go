package milp

import "math"

const (
	maxDenominator = 1e6
	// maxMultiple keeps sums of whole multiples well inside the exact range of a float.
	maxMultiple = 1e9
)

// Plus adds two coefficients. Where they cancel but for rounding, as 0.1 + 0.2 and -0.3 do, it returns 0.
func Plus(a, b float64) float64 {
	if math.Abs(a+b) <= 1e-12*math.Abs(a) {
		return 0
	}
	return a + b
}

// Step returns the greatest number of which all values are whole multiples, such as 0.05 for 0.1 and 1.25.
// It returns 0 if that number is too fine to be of use, and 1 if all values are 0.
func Step(values []float64) float64 {
	if step := fractionalStep(values); step > 0 {
		return step
	}
	// Values that are tiny or irrational may still be simple multiples of each other.
	least := math.Inf(1)
	for _, value := range values {
		if value != 0 {
			least = min(least, math.Abs(value))
		}
	}
	ratios := make([]float64, len(values))
	for i, value := range values {
		ratios[i] = value / least
	}
	return least * fractionalStep(ratios)
}

// fractionalStep is Step where the step is a fraction with a small denominator.
func fractionalStep(values []float64) float64 {
	scale, largest := 1.0, 0.0
	for _, value := range values {
		scale *= denominator(math.Abs(value) * scale)
		largest = max(largest, math.Abs(value))
		if scale > maxDenominator || largest*scale > 1<<53 {
			return 0
		}
	}
	var divisor int64
	for _, value := range values {
		for rest := int64(math.Round(math.Abs(value) * scale)); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	if divisor == 0 {
		return 1
	}
	step := float64(divisor) / scale
	if largest/step > maxMultiple {
		return 0
	}
	return step
}

// denominator finds the least whole number that makes x whole but for rounding, by continued fractions.
func denominator(x float64) float64 {
	previous, current := 0.0, 1.0
	for rest := x; current <= maxDenominator; {
		if product := x * current; math.Abs(product-math.Round(product)) <= 1e-14*product {
			return current
		}
		rest = 1 / (rest - math.Floor(rest))
		previous, current = current, math.Floor(rest)*current+previous
	}
	return math.Inf(1)
}
