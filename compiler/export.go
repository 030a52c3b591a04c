package compiler

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
	"github.com/otsp/otsp/solver"
)

// Export returns the model for one level, with the levels before it held at their optimum. If those
// cannot be proved, it returns no problem and the result that says why.
func Export(ctx context.Context, engine *solver.Engine, in *schedule.Input, level schema.LevelName) (*milp.Problem, *Result, error) {
	index := slices.IndexFunc(in.Hospital.Hierarchy.Levels, func(l config.Level) bool { return l.Name == level })
	if index < 0 {
		return nil, nil, fmt.Errorf("the order has no level %q", level)
	}
	c := compile(in)
	if index > 0 {
		earlier := &compiled{model: c.model, levels: c.levels[:index], values: c.values[:index]}
		solution, err := engine.Optimize(ctx, &c.model.Model, earlier.goals(), solver.Options{})
		if err != nil {
			return nil, nil, err
		}
		if solution.Infeasible {
			result, err := explain(ctx, engine, in, Options{})
			return nil, result, err
		}
		result, err := earlier.verify(solution)
		if err != nil || result.Status != Optimal {
			return nil, result, err
		}
		for i := range index {
			c.hold(i, result.Levels[i].Bound)
		}
	}
	problem := &milp.Problem{
		Model: c.model.Model, Name: in.Hospital.Name,
		Objective: c.values[index], ObjectiveName: string(level), Maximize: c.levels[index].Sense == schema.Maximize,
	}
	problem.ColumnNames, problem.RowNames = c.model.Names()
	return problem, nil, nil
}

// hold adds the row that keeps a level within its tolerance of its optimum.
func (c *compiled) hold(index int, optimum float64) {
	level, value := c.levels[index], c.values[index]
	var terms []milp.Term
	for col, coef := range c.coefficients(index) {
		if coef != 0 {
			terms = append(terms, milp.Term{Col: milp.Col(col), Coef: coef})
		}
	}
	label := constraints.Label{Name: "hold " + string(level.Name)}
	worst := optimum - value.Constant + sign(level.Sense)*level.Tolerance.Of(optimum)
	if worst != math.Trunc(worst) {
		worst += sign(level.Sense) * 10 * c.noise(index)
	}
	if level.Sense == schema.Maximize {
		c.model.AddRow(label, terms, worst, math.Inf(1))
	} else {
		c.model.AtMost(label, terms, worst)
	}
}
