// Package compiler turns a hospital into a model with levels, has it solved, and turns the solution into a
// scored schedule.
package compiler

import (
	"context"

	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/solver"
)

// Options tune one call of Plan.
type Options struct {
	// Repeatable bounds a hard search by work, so that its result does not depend on the machine's speed.
	Repeatable bool
	// SkipReasons leaves Result.Reasons empty.
	SkipReasons bool
	// Progress, if set, is told which level is being worked on, counted from 0.
	Progress func(level int)
}

// Plan finds the best schedule. When ctx ends it returns the best so far, labelled as such. An error means
// that the program or its solver failed.
func Plan(ctx context.Context, engine *solver.Engine, in *schedule.Input, options Options) (*Result, error) {
	engine.Prepare(ctx)
	c := compile(in)
	solution, err := engine.Optimize(ctx, &c.model.Model, c.goals(), solver.Options{Repeatable: options.Repeatable, Progress: options.Progress})
	if err != nil {
		return nil, err
	}
	if solution.Infeasible {
		return explain(ctx, engine, in, options)
	}
	result, err := c.verify(solution)
	if err != nil {
		return nil, err
	}
	if result.Status != Optimal {
		var head schedule.Schedule
		if solution.Relaxed != nil {
			head = c.model.Schedule(solution.Relaxed)
		}
		result.fallBack(head)
		c.addPlainBounds(result)
	}
	if result.HasSchedule() && !options.SkipReasons {
		result.Reasons = reasons(result)
	}
	return result, nil
}

// Check scores a schedule that came from elsewhere.
func Check(in *schedule.Input, s schedule.Schedule) *Result {
	result := scored(in, s)
	if result.Status = Valid; !result.Score.Valid() {
		result.Status = Invalid
	}
	return result
}
