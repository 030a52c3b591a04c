package compiler

import (
	"context"

	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/solver"
)

func explain(ctx context.Context, engine *solver.Engine, in *schedule.Input, options Options) (*Result, error) {
	return &Result{Status: Infeasible, Input: in}, nil
}
func reasons(*Result) []Reason { return nil }
func (r *Result) fallBack()    {}
