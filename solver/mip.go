package solver

import (
	"context"
	"math"

	"github.com/otsp/otsp/internal/highs"
)

// verdict is what a MILP run found.
type verdict struct {
	// x is the best solution, or nil.
	x []float64
	// settled says that x is optimal or, if nil, that there is no solution.
	settled bool
	// bound is a cost that no solution beats.
	bound float64
}

// branch hands a problem to the MILP solver of HiGHS. The start may be nil, and a budget of 0 is unlimited.
func (s *search) branch(ctx context.Context, p *problem, cost, start []float64, budget highs.Work) verdict {
	// A solution that only holds within the usual tolerance is sought again with a finer one.
	for _, tolerance := range []float64{epsilon, 1e-9} {
		if v, sound := s.branchWithin(ctx, p, cost, start, budget, tolerance); sound {
			return v
		}
	}
	return verdict{bound: math.Inf(-1)}
}

func (s *search) branchWithin(ctx context.Context, p *problem, cost, start []float64, budget highs.Work, tolerance float64) (v verdict, sound bool) {
	model := p.export(cost)
	model.Integer = make([]bool, len(p.cols))
	for j, col := range p.cols {
		model.Integer[j] = col.Integer
	}
	mip := s.instance.NewSolver(model)
	defer mip.Close()
	mip.SetFloat("mip_feasibility_tolerance", tolerance)
	// The presolve of HiGHS gets some of these models wrong, and the search has done most of its work.
	mip.SetString("presolve", "off")
	if start != nil {
		mip.SetStart(start)
	}
	status := s.run(ctx, mip, budget)
	switch {
	case s.err != nil:
		return verdict{bound: math.Inf(-1)}, true
	case status == highs.Infeasible:
		return verdict{settled: true, bound: math.Inf(1)}, start == nil
	}
	v = verdict{settled: status == highs.Optimal, bound: math.Inf(-1)}
	if !mip.HasSolution() {
		return v, !v.settled
	}
	values, _ := mip.Solution()
	if v.x = p.round(values); v.x == nil {
		return v, false
	}
	level := objective{cost: cost}
	v.bound = min(mip.DualBound(), level.value(values))
	return v, level.value(v.x) <= level.value(values)+1e3*noise(v.bound)
}
