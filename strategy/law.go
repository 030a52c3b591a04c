package strategy

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/mathext"

	"github.com/otsp/otsp/config"
)

const (
	// tableLimit is the longest table of a distribution. A formula takes over beyond it.
	tableLimit = 1 << 18
	// largest caps every count of patients, minutes or blocks.
	largest = config.Unlimited
	// tie is the relative difference under which two figures count as equal, so that rounding does not
	// decide whether two samples out of three reach a chance of 2/3.
	tie = 1e-11
)

// less reports whether a is under b by more than rounding. Neither is negative.
func less(a, b float64) bool { return a < b*(1-tie) }

// least returns the least n from low to high at which holds, which stays true once true; or else high.
func least(low, high int, holds func(int) bool) int {
	// The answer is nearly always close to low, so gallop before bisecting.
	for step := 1; step < high-low; step *= 2 {
		if holds(low + step - 1) {
			high = low + step - 1
			break
		}
		low += step
	}
	return low + sort.Search(high-low, func(i int) bool { return holds(low + i) })
}

// law is a distribution on the whole numbers from 0. Both methods are accurate in the far upper tail.
type law interface {
	// above is P(X > n).
	above(n int) float64
	// excess is E[max(0, X − n)], which is the sum of above from n on.
	excess(n int) float64
}

// newLaw takes a distribution on whole numbers. It may drop an upper tail whose chance is under negligible.
func newLaw(d config.Distribution, negligible float64) law {
	switch {
	case d.Family == config.Empirical:
		return newPoints(d.Values, d.Weights)
	case d.Mean == 0 || d.Variance == 0:
		return newPoints([]int{int(math.Round(d.Mean))}, []float64{1})
	case d.Family == config.Lognormal:
		spread := math.Log1p(d.Variance / d.Mean / d.Mean)
		if math.IsInf(spread, 1) {
			spread = math.Log(d.Variance) - 2*math.Log(d.Mean)
		}
		return lognormal{mean: d.Mean, mu: math.Log(d.Mean) - spread/2, sigma: max(math.Sqrt(spread), 1e-150)}
	case d.Family == config.Gamma:
		return newGamma(d.Mean, d.Variance/d.Mean)
	default:
		return newCounts(d, negligible)
	}
}

// points is an empirical distribution.
type points struct {
	values []int
	// from[i] is P(X ≥ values[i]), and over[i] is E[max(0, X − values[i])].
	from, over []float64
}

func newPoints(values []int, weights []float64) points {
	p := points{values: values, from: make([]float64, len(values)+1), over: make([]float64, len(values))}
	for i := len(values) - 1; i >= 0; i-- {
		p.from[i] = p.from[i+1] + weights[i]
	}
	for i := len(values) - 1; i >= 0; i-- {
		p.from[i] /= p.from[0]
		if i+1 < len(values) {
			p.over[i] = p.over[i+1] + p.from[i+1]*float64(values[i+1]-values[i])
		}
	}
	return p
}

func (p points) above(n int) float64 { return p.from[sort.SearchInts(p.values, n+1)] }

func (p points) excess(n int) float64 {
	i := sort.SearchInts(p.values, n+1)
	if i == len(p.values) {
		return 0
	}
	return p.over[i] + p.from[i]*float64(p.values[i]-n)
}

// lognormal is rounded to the nearest whole number. Its excess is that of the unrounded variable, which is
// close only where the density is smooth over a unit, so tabulate uses it for the far tail alone.
type lognormal struct{ mean, mu, sigma float64 }

func normalAbove(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

func (l lognormal) above(n int) float64 {
	return normalAbove((math.Log(float64(n)+0.5) - l.mu) / l.sigma)
}

func (l lognormal) excess(n int) float64 {
	z := (math.Log(float64(n)) - l.mu) / l.sigma
	return max(0, l.mean*normalAbove(z-l.sigma)-float64(n)*normalAbove(z))
}

// gamma is rounded in the same way as lognormal.
type gamma struct{ shape, scale float64 }

func newGamma(mean, scale float64) gamma {
	// Outside these shapes no whole number's chance changes, and the incomplete gamma function fails.
	shape := min(max(mean/scale, 1e-100), 1e24)
	return gamma{shape: shape, scale: mean / shape}
}

func gammaAbove(shape, x float64) float64 {
	if x > 2*shape+2000 {
		return 0
	}
	return mathext.GammaIncRegComp(shape, x)
}

func (g gamma) above(n int) float64 { return gammaAbove(g.shape, (float64(n)+0.5)/g.scale) }

func (g gamma) excess(n int) float64 {
	x := float64(n) / g.scale
	return max(0, g.shape*g.scale*gammaAbove(g.shape+1, x)-float64(n)*gammaAbove(g.shape, x))
}

// table holds a law's first values. Past them it follows tail or, without one, is zero.
type table struct {
	chance, over []float64
	tail         law
}

func newTable(above []float64, tail law) table {
	t := table{chance: above, over: make([]float64, len(above)), tail: tail}
	sum := t.excess(len(above))
	for n := len(above) - 1; n >= 0; n-- {
		sum += above[n]
		t.over[n] = sum
	}
	return t
}

func (t table) above(n int) float64 {
	switch {
	case n < len(t.chance):
		return t.chance[n]
	case t.tail != nil:
		return t.tail.above(n)
	}
	return 0
}

func (t table) excess(n int) float64 {
	switch {
	case n < len(t.over):
		return t.over[n]
	case t.tail != nil:
		return t.tail.excess(n)
	}
	return 0
}

// tabulate makes the excess of a rounded continuous law exact.
func tabulate(l law) law {
	switch l.(type) {
	case points, table:
		return l
	}
	mean, before := l.excess(0), 1.0
	var above []float64
	for n := range tableLimit {
		above = append(above, l.above(n))
		// Past the peak, the tail's sum and its integral differ by less than the chance of one value.
		chance := before - above[n]
		if above[n] < 1e-15 || float64(n) > mean+16 && chance < 1e-9*mean && chance < 0.01*above[n] {
			break
		}
		before = above[n]
	}
	return newTable(above, l)
}

// newCounts tabulates a Poisson or negative binomial law by P(n+1)/P(n) = (start + n·growth)/(n+1), in
// logarithms because P(0) underflows for a large mean.
func newCounts(d config.Distribution, negligible float64) table {
	start, growth, logChance := d.Mean, 0.0, -d.Mean
	var tail law
	if d.Family == config.NegativeBinomial && d.Variance > d.Mean {
		odds := (d.Variance - d.Mean) / d.Mean
		start, growth = d.Mean/(1+odds), odds/(1+odds)
		logChance = -d.Mean / odds * math.Log1p(odds)
		// Far out, the chances are those of a gamma law with the same shape and rate of decay.
		tail = gamma{shape: max(d.Mean/odds, 1e-100), scale: 1 / math.Log1p(1/odds)}
	}
	var chances []float64
	for n := range tableLimit {
		chance := math.Exp(logChance)
		chances = append(chances, chance)
		ratio := (start + float64(n)*growth) / float64(n+1)
		if decay := 1 - max(ratio, growth); decay > 0 && chance <= negligible*decay*decay {
			tail = nil
			break
		}
		logChance += math.Log(ratio)
	}
	above, sum := make([]float64, len(chances)), 0.0
	if tail != nil {
		sum = tail.above(len(chances) - 1)
	}
	for n := len(chances) - 1; n >= 0; n-- {
		above[n] = sum
		sum += chances[n]
	}
	for n := range above {
		above[n] /= sum
	}
	return newTable(above, tail)
}
