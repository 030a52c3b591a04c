package strategy

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// OnTimeByPaper is the long-run chance that at most wait whole batches are queueing, by the paper's chain,
// which takes the batches completed in successive cycles to be independent.
func (a *Arrivals) OnTimeByPaper(batch, wait int) float64 { return 1 - a.lateByPaper(batch, wait) }

// OnTime is the same chance by the chain on the queue length itself, X' = X + arrivals − batch·[X ≥ batch],
// for a wait of at least 1. It reports false where the arrivals vary too widely to work it out.
//
// In the long run X has the distribution of V + arrivals + U, where V is the highest point of the random walk
// with steps arrivals − batch, and U is uniform below batch. So the chance is P(V + U < wait·batch).
func (a *Arrivals) OnTime(batch, wait int) (float64, bool) {
	if !a.stable(batch) {
		return 0, true
	}
	drift := float64(batch) - a.mean
	reach := least(batch, 1<<40, func(n int) bool { return a.law.excess(n) < 1e-9*drift })
	if reach == batch {
		return 1, true
	}
	floor := least(0, batch, func(n int) bool { return a.law.above(n) < 1-1e-14 })

	// Count patients one by one where that is affordable, and otherwise in equal parts of a batch.
	const budget, mostWork, fewestParts = 5e5, 2e7, 32
	up, down := float64(reach-batch)/float64(batch), float64(batch-floor)/float64(batch)
	work := up*down + float64(wait)*min(up, float64(wait))/50
	parts := int(min(float64(batch), max(fewestParts, min(math.Sqrt(budget/work), 2e3))))
	if size := float64(parts); work*size*size > mostWork || size*max(up, float64(wait)) > 2e6 {
		return 0, false
	}
	unit := float64(batch) / float64(parts)
	rises, falls := a.steps(unit, parts, int(math.Ceil(up*float64(parts))), int(math.Ceil(down*float64(parts))))
	heights, meanFall, settled := ladder(rises, falls)
	if !settled {
		return 0, false
	}

	// V is a sum of ladder heights. highest[top−k] is P(V = k).
	top := wait * parts
	highest := make([]float64, top+1)
	highest[top] = drift / unit / meanFall
	chance := 0.0
	for k := range top {
		if k > 0 {
			n := min(k, len(heights)-1)
			highest[top-k] = floats.Dot(heights[1:n+1], highest[top-k+1:][:n])
		}
		chance += highest[top-k] * min(1, float64(top-k)/float64(parts))
		if chance > 1-1e-12 {
			break
		}
	}
	return min(1, chance), true
}

// steps returns the chances that the walk rises, and falls, by each number of units. Arrivals between two
// units are shared between them so as to keep the mean.
func (a *Arrivals) steps(unit float64, parts, up, down int) (rises, falls []float64) {
	excess := func(k int) float64 {
		n, fraction := math.Modf(float64(k) * unit)
		return a.law.excess(int(n)) - fraction*a.law.above(int(n))
	}
	above := func(k int) float64 {
		switch {
		case k < 0:
			return 1
		case unit == 1:
			return a.law.above(k)
		}
		return (excess(k) - excess(k+1)) / unit
	}
	rises, falls = make([]float64, up+1), make([]float64, down+1)
	for j := 1; j <= up; j++ {
		rises[j] = max(0, above(parts+j-1)-above(parts+j))
	}
	for j := 1; j <= down; j++ {
		falls[j] = max(0, above(parts-j-1)-above(parts-j))
	}
	return rises, falls
}

// ladder factorises a walk that drifts down (Wiener–Hopf), by iterating between its two factors. It returns
// the chance that the walk first passes its start by each height, and the mean depth at which it first
// returns to or under its start.
func ladder(rises, falls []float64) (heights []float64, meanFall float64, settled bool) {
	heights = make([]float64, len(rises))
	depths := slices.Clone(falls)
	for range 1000 {
		total := floats.Sum(depths)
		for j := len(heights) - 1; j > 0; j-- {
			n := min(len(heights)-1-j, len(depths)-1)
			heights[j] = (rises[j] + floats.Dot(heights[j+1:][:n], depths[1:n+1])) / total
		}
		before := meanFall
		meanFall = 0
		for j := len(depths) - 1; j > 0; j-- {
			n := min(len(depths)-1-j, len(heights)-1)
			depths[j] = falls[j] + floats.Dot(depths[j+1:][:n], heights[1:n+1])
			meanFall += float64(j) * depths[j]
		}
		if math.Abs(meanFall-before) < 1e-12*meanFall {
			return heights, meanFall, true
		}
	}
	return nil, 0, false
}
