package solver

import (
	"io"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/otsp/otsp/milp"
)

var testEngine = NewEngine(io.Discard)

// randomModel has small knapsacks, odd cycles and parities, on which LP bounds are often too hopeful.
func randomModel(r *rand.Rand) *milp.Model {
	model := &milp.Model{}
	for range 5 + r.IntN(5) {
		col := milp.Column{Upper: 1, Integer: true}
		if r.IntN(4) == 0 {
			col.Lower, col.Upper = -float64(r.IntN(2)), 2
		}
		model.Columns = append(model.Columns, col)
	}
	for range 2 + r.IntN(7) {
		row := milp.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
		sum := 0.0
		for _, j := range r.Perm(len(model.Columns))[:2+r.IntN(4)] {
			coef := []float64{1, 1, 1, 2, 2, 3, -1, -2, 0.5}[r.IntN(9)]
			row.Terms, sum = append(row.Terms, milp.Term{Col: milp.Col(j), Coef: coef}), sum+coef
		}
		switch middle := math.Round(sum / 2); r.IntN(6) {
		case 0:
			row.Lower, row.Upper = middle, middle+float64(r.IntN(2))
		case 1, 2:
			row.Lower = middle
		default:
			row.Upper = middle
		}
		model.Rows = append(model.Rows, row)
	}
	return model
}

func randomLevels(r *rand.Rand, cols int) []Level {
	levels := make([]Level, r.IntN(5))
	for i := range levels {
		kind := r.IntN(5)
		for j := range cols {
			coef := float64(r.IntN(4) - 2)
			switch kind {
			case 0:
				coef *= math.Sqrt(float64(1 + r.IntN(5)))
			case 1:
				coef *= float64(1+r.IntN(300)) / 100
			}
			if r.IntN(2) == 0 {
				levels[i].Cost.Terms = append(levels[i].Cost.Terms, milp.Term{Col: milp.Col(j), Coef: coef})
			}
		}
		levels[i].Cost.Constant = float64(r.IntN(3))
		if allowed := float64(r.IntN(4)) * 0.75; r.IntN(5) == 0 {
			levels[i].Tolerance = func(float64) float64 { return allowed }
		}
	}
	return levels
}

// solutions yields every solution of a model by brute force.
func solutions(cols []milp.Column, rows []milp.Row) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		x := make([]float64, len(cols))
		var fill func(j int) bool
		fill = func(j int) bool {
			if j == len(cols) {
				return !satisfies(rows, x) || yield(slices.Clone(x))
			}
			for x[j] = cols[j].Lower; x[j] <= cols[j].Upper; x[j]++ {
				if !fill(j + 1) {
					return false
				}
			}
			return true
		}
		fill(0)
	}
}

func satisfies(rows []milp.Row, x []float64) bool {
	return !slices.ContainsFunc(rows, func(row milp.Row) bool {
		sum := evaluate(milp.Expr{Terms: row.Terms}, x)
		return sum < row.Lower-1e-9 || sum > row.Upper+1e-9
	})
}

func evaluate(e milp.Expr, x []float64) float64 {
	sum := e.Constant
	for _, term := range e.Terms {
		sum += term.Coef * x[term.Col]
	}
	return sum
}

// optima returns each level's optimum and the worst value that it allows, or nothing without a solution.
func optima(model *milp.Model, levels []Level) (best, worst []float64, feasible bool) {
	left := slices.Collect(solutions(model.Columns, model.Rows))
	if len(left) == 0 {
		return nil, nil, false
	}
	for _, level := range levels {
		least := math.Inf(1)
		for _, x := range left {
			least = min(least, evaluate(level.Cost, x))
		}
		most := least + 1e-9
		if level.Tolerance != nil {
			most += level.Tolerance(least)
		}
		left = slices.DeleteFunc(left, func(x []float64) bool { return evaluate(level.Cost, x) > most })
		best, worst = append(best, least), append(worst, most)
	}
	return best, worst, true
}
