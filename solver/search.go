package solver

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/otsp/otsp/internal/highs"
)

// freshStarts is how many dives a face gets before the MILP solver is called.
const freshStarts = 3

// search is one call of Optimize. Once err is set or ctx has ended, every run stops at once.
type search struct {
	ctx    context.Context
	engine *Engine
	// instance is on loan from pool.
	instance *highs.Instance
	pool     *pool
	options  Options
	random   *rand.Rand
	// last is the index of the last level in hand, from which progress is counted back.
	last int
	// relaxed is the last LP optimum of the whole model.
	relaxed []float64
	err     error
}

func newSearch(ctx context.Context, engine *Engine, options Options) *search {
	return &search{ctx: ctx, engine: engine, options: options, random: rand.New(rand.NewPCG(1, 1))}
}

// use moves the search, which must have no model loaded, to an instance of a pool. It reports false if the
// search has stopped or the solver cannot be loaded.
func (s *search) use(from *pool) bool {
	if s.pool == from || s.err != nil {
		return s.err == nil
	}
	instance, err := from.acquire(s.ctx)
	if s.err = err; instance == nil || err != nil {
		return false
	}
	if s.pool != nil {
		s.pool.release(s.instance)
	}
	s.instance, s.pool = instance, from
	return true
}

// outcome is what is known of a problem.
type outcome struct {
	// x is the best solution found, or nil.
	x          []float64
	infeasible bool
	// proved counts the leading levels at which x is optimal, and bound is a bound on the next.
	proved int
	bound  float64
}

// unproved is the outcome of a search that got no further than a solution, or than nil.
func unproved(x []float64) outcome { return outcome{x: x, bound: math.Inf(-1)} }

// after turns an outcome on the face of a rung into one of the whole problem.
func (o outcome) after(level int, r rung) outcome {
	if o.proved == 0 && r.proof != nil {
		o.bound = max(o.bound, r.target)
	}
	o.proved += level
	return o
}

func (s *search) run(ctx context.Context, solver *highs.Solver, budget highs.Work) highs.Status {
	status, err := solver.Run(ctx, budget)
	if err != nil {
		s.err = err
		return highs.Stopped
	}
	return status
}

func (s *search) stopped() bool { return s.err != nil || s.ctx.Err() != nil }

// failure returns the error of a solver that failed, as opposed to one that was given up on.
func (s *search) failure() error {
	if errors.Is(s.err, highs.ErrAbandoned) {
		return nil
	}
	return s.err
}

func (s *search) report(p *problem) {
	if s.options.Progress != nil {
		s.options.Progress(max(0, s.last+1-len(p.levels)))
	}
}

// solve optimises the levels of a problem, given a solution of it or nil. Most often a dive meets every
// target of a plain descent. If not, some target was too hopeful, and it steps back to ever wider faces.
func (s *search) solve(p *problem, best []float64) outcome {
	if live, _ := p.connect(); len(live) == 0 {
		return s.solveParts(p, best)
	}
	s.report(p)
	d, best := s.attempt(p, best, noCuts)
	if d.optimum != nil {
		s.relaxed = d.optimum.values
	}
	switch {
	case d.infeasible && best == nil:
		return outcome{infeasible: true}
	case d.met(best) == len(p.levels):
		return outcome{x: best, proved: len(p.levels)}
	}
	for _, level := range d.retreats(best) {
		r, known := d.rungs[level], best
		if d.met(best) < level {
			known = nil
		}
		if s.stopped() && known == nil {
			continue
		}
		if o := s.solveParts(r.face.with(p.levels[level:]), known); o.x != nil || level == 0 && o.infeasible {
			return o.after(level, r)
		}
	}
	if best != nil || s.stopped() {
		return unproved(best).after(max(0, d.met(best)), rung{})
	}
	v := s.branch(s.ctx, p, make([]float64, len(p.cols)), nil, 0)
	if v.x == nil {
		return outcome{infeasible: v.settled}
	}
	return s.solveParts(p, v.x)
}

// attempt descends, dives on the last face, and returns the better of what that finds and best.
func (s *search) attempt(p *problem, best []float64, cuts patience) (descent, []float64) {
	d := s.descend(p, nil, cuts)
	best = p.better(best, d.solution())
	if last := len(p.levels); d.met(best) < last && len(d.rungs) > last {
		best = p.better(best, s.find(&d.rungs[last], nil, 1))
	}
	d.infeasible = d.infeasible || d.rungs[0].face == nil
	return d, best
}

// solveParts solves the independent parts of a problem one by one, each with its own, sharper, bounds.
// Given no solution, it makes only a bounded effort to find one.
func (s *search) solveParts(p *problem, best []float64) outcome {
	parts, x := p.split()
	whole := outcome{x: x, proved: len(p.levels)}
	outcomes := make([]outcome, len(parts))
	for i, part := range parts {
		if outcomes[i] = s.solveWithCuts(part.problem, part.take(best)); outcomes[i].x == nil {
			return outcomes[i]
		}
		part.put(outcomes[i].x, x)
		whole.proved = min(whole.proved, outcomes[i].proved)
	}
	if p.round(x) == nil {
		// Rounding noise left best just outside the problem.
		return unproved(best)
	}
	if whole.proved < len(p.levels) {
		whole.bound = p.levels[whole.proved].value(x)
		for i, o := range outcomes {
			if o.proved == whole.proved {
				whole.bound -= parts[i].levels[o.proved].value(o.x) - o.bound
			}
		}
	}
	return whole
}

// solveWithCuts solves one part. It dives on the narrowest face of a descent with cuts, and failing that on
// wider ones, and then settles the first level whose target is still missed.
func (s *search) solveWithCuts(p *problem, best []float64) outcome {
	s.report(p)
	d, best := s.attempt(p, best, fewCuts)
	if !d.infeasible && d.met(best) < len(p.levels) {
		d, best = s.attempt(d.rungs[0].face, best, manyCuts)
	}
	if d.infeasible && best == nil {
		return outcome{infeasible: true}
	}
	for level := min(len(d.rungs), len(p.levels)) - 1; level > d.met(best); level-- {
		best = p.better(best, s.find(&d.rungs[level], p.levels[level:], 1))
	}
	// With a solution in hand, it is safe to try harder for each next target.
	for level := d.met(best) + 1; level < len(d.rungs) && level == d.met(best)+1; level = max(level, d.met(best)) + 1 {
		best = p.better(best, s.find(&d.rungs[level], nil, freshStarts))
	}
	met := d.met(best)
	switch {
	case met == len(p.levels):
		return outcome{x: best, proved: met}
	case met < 0:
		return outcome{infeasible: d.rungs[0].face == nil}
	case d.rungs[met].proof == nil || d.rungs[met].face == nil:
		return unproved(best).after(met, rung{})
	}
	r := d.rungs[met]
	if d.rungs[met+1].face == nil && r.proof.level.whole {
		r.target++
	}
	face := r.face.with(p.levels[met:])
	if parts, _ := face.split(); len(parts) > 1 && met > 0 {
		return s.solveParts(face, best).after(met, r)
	}
	return s.prove(face, r, best).after(met, r)
}

// find makes a bounded effort to find a good solution on a rung's face. It sets a face that proves empty to nil.
func (s *search) find(r *rung, levels []objective, tries int) []float64 {
	if r.face == nil || s.stopped() {
		return nil
	}
	face := r.face.with(levels)
	parts, x := face.split()
	for _, part := range parts {
		share, empty := s.dive(part.problem, tries)
		if empty {
			r.face = nil
		}
		if share == nil {
			return nil
		}
		part.put(share, x)
	}
	return face.round(x)
}
