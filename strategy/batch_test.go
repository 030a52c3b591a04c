package strategy

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/otsp/otsp/config"
)

var workedExample = histogram(.0308, .0393, .1179, .2096, .2445, .1956, .1086, .0414, .0103, .0015, .0005)

func TestWorkedExample(t *testing.T) {
	a := newArrivals(workedExample, 0.05)
	if low, high := a.bounds(config.WaitingList{MaxWait: 6, Risk: 0.05}); low != 5 || high != 9 {
		t.Errorf("bounds = %d and %d, want 5 and 9", low, high)
	}
	near(t, "P(A = 0) at 4", 1-a.anyBatch(4), 0.171625, 1e-9)
	near(t, "P(A = 0)^6 at 10", math.Pow(1-a.anyBatch(10), 6), 0.051409, 1e-6)
	near(t, "the paper's chain at 4", a.OnTimeByPaper(4, 6), 0.600933, 1e-6)
	near(t, "the paper's chain at 5", a.OnTimeByPaper(5, 6), 0.999973, 1e-6)
	exact, _ := a.OnTime(4, 6)
	near(t, "the exact chain at 4", exact, 0.806406, 1e-6)
}

// naiveBatches is P(A = k), straight from its definition.
func naiveBatches(demand []float64, batch int) []float64 {
	chances := make([]float64, len(demand)+1)
	for d, chance := range demand {
		for z := range batch {
			chances[(d+z)/batch] += chance / float64(batch)
		}
	}
	return chances
}

// naiveOnTime solves the balance equations of the paper's chain in turn.
func naiveOnTime(batches []float64, wait int) float64 {
	k := func(i int) float64 { return append(batches, make([]float64, wait+2)...)[i] }
	load := 0.0
	for i, chance := range batches {
		load += float64(i) * chance
	}
	if load >= 1-1e-12 {
		return 0
	}
	pi, total := []float64{1 - load}, 1-load
	for j := range wait {
		next := pi[j] - pi[0]*k(j)
		for i := 1; i <= j; i++ {
			next -= pi[i] * k(j-i+1)
		}
		pi, total = append(pi, next/k(0)), total+next/k(0)
	}
	return total
}

func TestBoundsAgreeWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 400 {
		demand := randomChances(random, 1+random.IntN(14))
		demand[0] += float64(random.IntN(3) * random.IntN(12))
		d := histogram(demand...)
		clear(demand)
		for i, value := range d.Values {
			demand[value] = d.Weights[i]
		}
		policy := config.WaitingList{MaxWait: 1 + random.IntN(6), Risk: 0.01 + 0.5*random.Float64()}
		wantLow, wantHigh := 0, 0
		for batch := 1; batch < 150; batch++ {
			batches := naiveBatches(demand, batch)
			if wantLow == 0 && naiveOnTime(batches, policy.MaxWait) > 1-policy.Risk {
				wantLow = batch
			}
			if math.Pow(batches[0], float64(policy.MaxWait)) < policy.Risk {
				wantHigh = batch
			}
		}
		low, high := newArrivals(d, policy.Risk).bounds(policy)
		if low != wantLow || high != max(wantHigh, wantLow-1) {
			t.Fatalf("%v, %+v: bounds = %d and %d, want %d and %d", demand, policy, low, high, wantLow, wantHigh)
		}
	}
}

func TestExactChainAgreesWithIteration(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 40 {
		demand := randomChances(random, 2+random.IntN(10))
		a := newArrivals(histogram(demand...), 0.1)
		batch, wait := int(a.mean*1.1)+1, 1+random.IntN(3)
		queue := make([]float64, 300)
		for x := range batch {
			queue[x] = 1 / float64(batch)
		}
		for range 1500 {
			next := make([]float64, len(queue))
			for x, chance := range queue {
				if x >= batch {
					x -= batch
				}
				for d, arrivals := range demand {
					next[min(x+d, len(next)-1)] += chance * arrivals
				}
			}
			queue = next
		}
		want := 0.0
		for _, chance := range queue[:(wait+1)*batch] {
			want += chance
		}
		got, known := a.OnTime(batch, wait)
		if !known {
			t.Fatalf("%v: no answer", demand)
		}
		near(t, fmt.Sprint(demand, batch, wait), got, want, 1e-6)
	}
}

func TestExactChainInPartsOfABatch(t *testing.T) {
	// Scaling continuous arrivals and the batch together changes only the rounding.
	small, _ := newArrivals(continuous(config.Gamma, 100, 60), 0.1).OnTime(105, 3)
	large, known := newArrivals(continuous(config.Gamma, 10000, 6000), 0.1).OnTime(10500, 3)
	if !known {
		t.Fatal("no answer")
	}
	near(t, "the scaled chance", large, small, 2e-3)
}

func TestLawsAgreeWithSampling(t *testing.T) {
	source := rand.NewPCG(3, 3)
	const draws = 40000
	for _, test := range []struct {
		d    config.Distribution
		draw func() float64
	}{
		{poisson(3.5), distuv.Poisson{Lambda: 3.5, Src: source}.Rand},
		{poisson(10000), distuv.Poisson{Lambda: 10000, Src: source}.Rand},
		{negativeBinomial(10, 60), func() float64 {
			return distuv.Poisson{Lambda: distuv.Gamma{Alpha: 2, Beta: 0.2, Src: source}.Rand(), Src: source}.Rand()
		}},
		{continuous(config.Gamma, 2, 4), distuv.Gamma{Alpha: 0.25, Beta: 0.125, Src: source}.Rand},
		{continuous(config.Lognormal, 6, 6), distuv.LogNormal{Mu: math.Log(6 / math.Sqrt2), Sigma: math.Sqrt(math.Ln2), Src: source}.Rand},
	} {
		a := newArrivals(test.d, 0.1)
		sd := math.Sqrt(test.d.Variance)
		at := int(test.d.Mean + sd/2)
		var mean, above, excess float64
		for range draws {
			x := math.Round(test.draw())
			mean += x / draws
			above += min(1, max(0, x-float64(at))) / draws
			excess += max(0, x-float64(at)) / draws
		}
		near(t, fmt.Sprint(test.d.Family, " mean"), a.mean, mean, sd/50)
		near(t, fmt.Sprint(test.d.Family, " mean of the table"), a.law.excess(0), a.mean, 1e-9*a.mean)
		near(t, fmt.Sprint(test.d.Family, " above"), a.law.above(at), above, 0.01)
		near(t, fmt.Sprint(test.d.Family, " excess"), a.law.excess(at), excess, sd/50)
		if below := 1 - a.law.above(at); a.Draw(below-1e-9) != at || a.Draw(below+1e-9) != at+1 {
			t.Errorf("%s: Draw does not step from %d at %g", test.d.Family, at, below)
		}
	}
}

func TestHeavyTailsKeepTheirMean(t *testing.T) {
	for _, d := range []config.Distribution{
		negativeBinomial(10000, 1e9), negativeBinomial(5, 1e12), negativeBinomial(5, 5+1e-9),
		continuous(config.Lognormal, 5000, 1e6), continuous(config.Gamma, 5000, 1e6), continuous(config.Gamma, 50, 1e-9),
	} {
		near(t, fmt.Sprint(d.Family, d.Mean, d.Variance), newArrivals(d, 0.1).law.excess(0), d.Mean, 1e-4*d.Mean)
	}
}

func TestBoundsAreStrict(t *testing.T) {
	// With 9 arrivals every cycle, a batch of 9 has no slack, and one of 10 fails to fill with chance 0.1.
	if low, high := newArrivals(samples(9), 0.1).bounds(config.WaitingList{MaxWait: 1, Risk: 0.1}); low != 10 || high != 9 {
		t.Errorf("bounds = %d and %d, want 10 and 9", low, high)
	}
}
