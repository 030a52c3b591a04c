// Package compiler turns a hospital into a model with levels, has it solved, and turns the solution into a
// scored schedule.
package compiler

import (
	"context"
	"errors"

	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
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
	return nil, errors.ErrUnsupported
}

// Export returns the model for one level, with the levels before it held at their optimum. If those
// cannot be proved, it returns no problem and the result that says why.
func Export(ctx context.Context, engine *solver.Engine, in *schedule.Input, level schema.LevelName) (*milp.Problem, *Result, error) {
	return nil, nil, errors.ErrUnsupported
}
