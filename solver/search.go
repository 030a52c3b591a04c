package solver

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/otsp/otsp/internal/highs"
)

const (
	// probeWork is what a MILP gets to find a solution on a face before the search steps back.
	probeWork highs.Work = 200_000
	// repeatableWork is what a repeatable search may spend on each proof.
	repeatableWork highs.Work = 1_000_000
	// proofShare is the part of the remaining time that one level's proof may take, so that the levels
	// after it are not left as they happen to be.
	proofShare = 0.85
)

// search is one call of Optimize. Once err is set or ctx has ended, every run stops at once.
type search struct {
	ctx      context.Context
	instance *highs.Instance
	options  Options
	// last is the index of the last level in hand, from which progress is counted back.
	last  int
	spent highs.Work
	err   error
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

func (s *search) run(ctx context.Context, solver *highs.Solver, budget highs.Work) highs.Status {
	status, spent, err := solver.Run(ctx, budget)
	s.spent += spent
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

// solve optimises the levels of a problem, given a solution of it or nil. Most often a dive meets every
// target of the plain descent. If not, some target was too hopeful, and it steps back to ever wider faces.
func (s *search) solve(p *problem, best []float64) outcome {
	s.report(p)
	d := s.descend(p, nil, false)
	if d.infeasible && best == nil {
		return outcome{infeasible: true}
	}
	best = p.better(best, d.solution())
	last := len(p.levels)
	if d.met(best) < last && len(d.rungs) > last && d.rungs[last].face != nil {
		x, _ := s.find(d.rungs[last].face.with(nil), knob("TRIES1", 1))
		best = p.better(best, x)
	}
	if d.met(best) == last {
		return outcome{x: best, proved: last}
	}
	for _, level := range d.retreats(best) {
		face, known := d.rungs[level].face.with(p.levels[level:]), best
		if d.met(best) < level {
			known = nil
		}
		trace(1, "retreat to %d", level)
		if o := s.solveParts(face, known); o.x != nil || level == 0 && o.infeasible {
			if o.proved == 0 && d.rungs[level].proof != nil {
				o.bound = max(o.bound, d.rungs[level].target)
			}
			o.proved += level
			return o
		}
	}
	v := s.branch(s.ctx, p, make([]float64, len(p.cols)), nil, 0)
	if v.x != nil {
		return s.solveParts(p, v.x)
	}
	return outcome{infeasible: v.settled}
}

// solveWithCuts optimises the levels of a compact problem. Given no solution, it makes only a bounded effort
// to find one.
func (s *search) solveWithCuts(p *problem, best []float64) outcome {
	s.report(p)
	d := s.descend(p, nil, true)
	if d.infeasible && best == nil {
		return outcome{infeasible: true}
	}
	best = s.stepBack(p, &d, p.better(best, d.solution()))
	met := d.met(best)
	trace(1, "best %v meets %d", p.values(best), met)
	switch {
	case met == len(p.levels):
		return outcome{x: best, proved: met}
	case met < 0:
		return outcome{infeasible: d.rungs[0].face == nil}
	}
	r := d.rungs[met]
	if r.proof == nil {
		return outcome{x: best, proved: met, bound: math.Inf(-1)}
	}
	if d.rungs[met+1].face == nil && r.proof.level.whole {
		r.target++
	}
	face := r.face.with(p.levels[met:])
	var rest outcome
	if met > 0 {
		rest = s.solveParts(face, best)
	} else {
		rest = s.prove(face, r, best)
	}
	if rest.proved == 0 {
		rest.bound = max(rest.bound, r.target)
	}
	rest.proved += met
	return rest
}

func (s *search) report(p *problem) {
	if s.options.Progress != nil {
		s.options.Progress(max(0, s.last+1-len(p.levels)))
	}
}

// stepBack looks for a solution on the narrowest face of a descent, and failing that on ever wider ones.
// It sets the faces that it shows to be empty to nil.
func (s *search) stepBack(p *problem, d *descent, best []float64) []float64 {
	for level := len(d.rungs) - 1; level > d.met(best) && !s.stopped(); level-- {
		r := &d.rungs[level]
		if r.face == nil {
			continue
		}
		x, empty := s.find(r.face.with(p.levels[level:]), knob("TRIES", 3))
		if empty {
			r.face = nil
		}
		best = p.better(best, x)
	}
	return best
}

// find makes a bounded effort to find a good solution, or to show that there is none.
func (s *search) find(p *problem, tries int) (x []float64, empty bool) {
	parts, x := p.split()
	for _, part := range parts {
		share, empty := s.dive(part.problem, tries)
		if share == nil {
			return nil, empty
		}
		part.put(share, x)
	}
	return p.round(x), false
}

// solveParts solves the independent parts of a problem one by one, each with its own, sharper, bounds.
func (s *search) solveParts(p *problem, best []float64) outcome {
	parts, x := p.split()
	whole := outcome{x: x, proved: len(p.levels)}
	outcomes := make([]outcome, len(parts))
	trace(1, "split into %d parts", len(parts))
	for i, part := range parts {
		if outcomes[i] = s.solveWithCuts(part.problem, part.take(best)); outcomes[i].x == nil {
			return outcomes[i]
		}
		part.put(outcomes[i].x, x)
		whole.proved = min(whole.proved, outcomes[i].proved)
	}
	if p.round(x) == nil {
		// Rounding noise left best just outside the problem.
		return outcome{x: best, bound: math.Inf(-1)}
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

// prove settles the first level, whose target the best solution misses, by MILP, and goes on to the others.
func (s *search) prove(p *problem, r rung, best []float64) outcome {
	s.report(p)
	level := &p.levels[0]
	bound := r.target
	if !level.meets(level.value(best), bound) {
		x, found := s.improve(p, r.proof, best)
		best, bound = p.better(best, x), max(bound, found)
	}
	value := level.value(best)
	trace(1, "proved %v bound %v", value, bound)
	rest := outcome{x: best, bound: math.Inf(-1)}
	if held := p.hold(r.proof, value); held != nil && len(p.levels) > 1 && !s.stopped() {
		held.levels = p.levels[1:]
		rest = s.solveParts(held, best)
	}
	if !level.meets(value, bound) {
		return outcome{x: rest.x, bound: bound}
	}
	rest.proved++
	return rest
}

// improve searches for a solution that is better than best at the first level. It returns one or nil, and a
// bound on the level.
func (s *search) improve(p *problem, proof *certificate, best []float64) (x []float64, bound float64) {
	level := &p.levels[0]
	value := level.value(best)
	target, start := value, best
	if level.whole {
		target, start = value-1, nil
	}
	held := p.hold(proof, target)
	if held == nil {
		return nil, value
	}
	ctx, budget := s.ctx, highs.Work(0)
	if s.options.Repeatable {
		budget = repeatableWork
	} else if deadline, ok := ctx.Deadline(); ok && len(p.levels) > 1 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(proofShare*float64(time.Until(deadline))))
		defer cancel()
	}
	part, x := held.compact()
	v := s.branch(ctx, part.problem, part.levels[0].cost, part.take(start), budget)
	v.bound += level.value(x)
	if v.x != nil {
		part.put(v.x, x)
		v.x = x
	}
	switch {
	case v.settled && v.x != nil:
		return v.x, level.value(v.x)
	case v.settled:
		return nil, value
	}
	return v.x, min(value, level.roundUp(v.bound))
}
