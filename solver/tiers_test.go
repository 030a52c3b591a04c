package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/otsp/otsp/milp"
)

func TestTiersAreGatheredIntoTheirLevels(t *testing.T) {
	cols := slices.Repeat([]milp.Column{{Upper: 1, Integer: true}}, 3)
	level := Level{Cost: milp.Expr{Constant: 5, Terms: []milp.Term{{Col: 0, Coef: -1e-3}, {Col: 1, Coef: 1e9}, {Col: 2, Coef: -2}}}}
	stages := []stage{{owner: 0}}
	for _, tier := range tiers(cols, level) {
		stages = append(stages, stage{Level: tier, owner: 1})
	}
	if len(stages) != 3 {
		t.Fatalf("the level has %d tiers; want 2", len(stages)-1)
	}
	for _, test := range []struct {
		solution Solution
		proved   int
		bound    float64
	}{
		{Solution{Proved: 3, Bounds: []float64{7, 1e9 + 5, -2}}, 2, 1e9 + 3},
		{Solution{Proved: 2, Bounds: []float64{7, 5, -2}}, 1, 3},
		{Solution{Proved: 1, Bounds: []float64{7, 5, math.NaN()}}, 1, 2.999},
	} {
		got := test.solution
		if got.gather(cols, stages, 2); got.Proved != test.proved || got.Bounds[0] != 7 || math.Abs(got.Bounds[1]-test.bound) > 1e-9 {
			t.Errorf("gathered %+v; want %d proved and a bound of %v", got, test.proved, test.bound)
		}
	}
}

func TestSplittingAtANearlyWholeValueKeepsEverySolution(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		model := randomModel(r)
		values, at := make([]float64, len(model.Columns)), r.IntN(len(model.Columns))
		values[at] = float64(r.IntN(2)) + 1e-10
		count := 0
		for _, piece := range (&problem{cols: model.Columns, rows: model.Rows}).splitAt(values, slices.Repeat([]float64{1}, len(values))) {
			count += len(slices.Collect(solutions(piece.cols, piece.rows)))
		}
		if want := len(slices.Collect(solutions(model.Columns, model.Rows))); count != want {
			t.Errorf("seed %d: the pieces have %d solutions; want %d", seed, count, want)
		}
	}
}
