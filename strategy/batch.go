package strategy

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/otsp/otsp/config"
)

// Arrivals is the number of patients who join a waiting list in one cycle. It is safe for concurrent use.
type Arrivals struct {
	law  law
	mean float64
}

func newArrivals(d config.Distribution, risk float64) *Arrivals {
	a := &Arrivals{law: tabulate(newLaw(d, min(1e-18, risk*1e-9))), mean: d.Mean}
	if d.Family != config.Poisson && d.Family != config.NegativeBinomial {
		a.mean = a.law.excess(0)
	}
	return a
}

// Draw turns a uniform number from [0, 1) into one cycle's arrivals.
func (a *Arrivals) Draw(uniform float64) int {
	return least(0, largest, func(n int) bool { return a.law.above(n) < 1-uniform })
}

// stable reports whether a batch a cycle outruns the arrivals (the paper's ρ < 1).
func (a *Arrivals) stable(batch int) bool { return less(a.mean, float64(batch)) }

// batchesOver is E[max(0, A − k)], where A counts the batches that one cycle's arrivals complete. So
// P(A > k) is batchesOver(k) − batchesOver(k+1).
func (a *Arrivals) batchesOver(batch, k int) float64 {
	if k == 0 {
		return a.mean / float64(batch)
	}
	return a.law.excess(k*batch) / float64(batch)
}

// anyBatch is P(A > 0).
func (a *Arrivals) anyBatch(batch int) float64 {
	return min(1, max(0, a.batchesOver(batch, 0)-a.batchesOver(batch, 1)))
}

// lateByPaper is the long-run chance that more than wait batches are queueing, in the paper's chain.
//
// Level crossing gives π(j+1)·P(A=0) = π(0)·P(A>j) + Σ π(i)·P(A>j−i+1). Summed over j from wait on, that
// gives the tail itself, so a tiny risk is never compared with 1 minus a rounded sum.
func (a *Arrivals) lateByPaper(batch, wait int) float64 {
	if !a.stable(batch) {
		return 1
	}
	over := []float64{a.batchesOver(batch, 0)}
	var above []float64
	for k := 0; k <= wait && over[k] > 0; k++ {
		over = append(over, a.batchesOver(batch, k+1))
		above = append(above, max(0, over[k]-over[k+1]))
	}
	if len(above) < 2 {
		return 0
	}
	idle := 1 - over[0]
	// newest[wait−i] is π(i): the latest state comes first, so each sum is a dot product.
	newest := make([]float64, wait)
	crossing := func(weights []float64, j int) float64 {
		n := min(j, len(weights)-1)
		sum := floats.Dot(newest[wait-j:][:n], weights[1:n+1])
		if j < len(weights) {
			sum += idle * weights[j]
		}
		return sum
	}
	for j := range wait {
		chance := crossing(above, j) / (idle + over[1])
		if chance < 1e-300 {
			return 0
		}
		newest[wait-j-1] = chance
	}
	return min(1, crossing(over, wait)/idle)
}

// bounds returns the least batch that keeps the queue short enough, and the greatest that fills soon enough.
// The greatest may be under the least. A larger batch makes A stochastically smaller, so both conditions
// change once only and can be bisected.
func (a *Arrivals) bounds(policy config.WaitingList) (low, high int) {
	low = least(int(min(a.mean, largest-1))+1, largest, func(batch int) bool {
		return less(a.lateByPaper(batch, policy.MaxWait), policy.Risk)
	})
	tooSlow := func(batch int) bool {
		return !less(math.Exp(float64(policy.MaxWait)*math.Log1p(-a.anyBatch(batch))), policy.Risk)
	}
	if high = least(low, largest, tooSlow); tooSlow(high) {
		high--
	}
	return low, high
}
