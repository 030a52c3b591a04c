package compiler

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/otsp/otsp/config"
	"github.com/otsp/otsp/constraints"
	"github.com/otsp/otsp/milp"
	"github.com/otsp/otsp/schedule"
	"github.com/otsp/otsp/schema"
	"github.com/otsp/otsp/solver"
)

// declaration is the members of a model that one piece of the hospital's text stands for.
type declaration []constraints.Member

// explain says why the hard limits admit no schedule, and what would repair that.
func explain(ctx context.Context, engine *solver.Engine, in *schedule.Input, options Options) (*Result, error) {
	result := &Result{Status: Infeasible, Input: in}
	if err := result.findRemedies(ctx, engine, options); err != nil {
		return nil, err
	}
	demands, others := hardDeclarations(in)
	declarations := slices.Concat(demands, others)
	members := slices.Concat(declarations...)
	index := make(map[constraints.Member]int, len(members))
	for i, member := range members {
		index[member] = i
	}
	sizes := make([]int, len(declarations))
	for i, d := range declarations {
		sizes[i] = len(d)
	}
	keeps := func(kept []bool) func(constraints.Member) bool {
		return func(member constraints.Member) bool {
			i, hard := index[member]
			return hard && kept[i]
		}
	}
	kept, reduced, err := engine.Conflict(ctx, sizes, len(demands), func(kept []bool) *milp.Model {
		return &constraints.Build(in, constraints.Scope{Soft: func(schedule.Limit) bool { return false }, Keeps: keeps(kept)}).Model
	})
	if err != nil {
		return nil, err
	}
	result.Reduced = reduced
	for _, d := range declarations {
		if d = slices.DeleteFunc(d, func(member constraints.Member) bool { return !keeps(kept)(member) }); len(d) > 0 {
			result.Conflict = append(result.Conflict, describe(in, d)...)
		}
	}
	return result, nil
}

// hardDeclarations lists all that can be part of a conflict. Demands are what asks for blocks.
func hardDeclarations(in *schedule.Input) (demands, others []declaration) {
	h := in.Hospital
	add := func(list *[]declaration, limit schedule.Limit, count int, member func(i int) constraints.Member) {
		if count == 0 || h.Hierarchy.Soft(limit) {
			return
		}
		d := make(declaration, count)
		for i := range d {
			d[i] = member(i)
			d[i].Limit = limit
		}
		*list = append(*list, d)
	}
	for s := range h.Subspecialties {
		sub, bounds := &h.Subspecialties[s], &in.Strategy[s]
		addIf := func(list *[]declaration, limit schedule.Limit, declared bool) {
			if declared {
				add(list, limit, 1, func(int) constraints.Member { return constraints.Member{Index: s} })
			}
		}
		addIf(&demands, schema.Shortfall, bounds.MinBlocks > 0)
		addIf(&others, schedule.MaxBlocks, bounds.MaxBlocks != config.Unlimited)
		addIf(&others, schedule.WholeDay, sub.WholeDay)
		addIf(&others, schedule.TheatresAtOnce, sub.TheatresAtOnce > 1)
		addIf(&others, schedule.Compatibility, slices.Contains(sub.Compatibility.Theatres, false))
		add(&others, schema.TeamShortage, h.Calendar.Slots(), func(slot int) constraints.Member { return constraints.Member{Index: s, Slot: config.Slot(slot)} })
	}
	if len(h.Anaesthetists) > 0 {
		add(&others, schema.AnaesthetistShortage, h.Calendar.Slots(), func(slot int) constraints.Member { return constraints.Member{Slot: config.Slot(slot)} })
	}
	for _, rule := range in.Evaluated.Rules {
		list := &others
		if slices.ContainsFunc(rule.Groups, func(g config.Group) bool { return !math.IsInf(g.Min, 0) }) {
			list = &demands
		}
		add(list, rule.Name, len(rule.Groups), func(g int) constraints.Member { return constraints.Member{Index: g} })
	}
	return demands, others
}

// findRemedies plans with the hard minimums, staff and rules made soft. What the scorer finds broken in the
// schedule that breaks least is then enough to repair. Of equal repairs, extra staff comes before bending a
// rule, and that before treating fewer patients.
func (r *Result) findRemedies(ctx context.Context, engine *solver.Engine, options Options) error {
	if deadline, ok := ctx.Deadline(); ok {
		// The other half is for the conflict.
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	in := r.Input
	model := constraints.Build(in, constraints.Scope{
		Soft:  func(schedule.Limit) bool { return true },
		Keeps: func(member constraints.Member) bool { return !in.Hospital.Hierarchy.Soft(member.Limit) },
	})
	var rules []milp.Term
	for _, rule := range in.Evaluated.Rules {
		rules = append(rules, model.Violation(rule.Name)...)
	}
	shortfall := model.Violation(schema.Shortfall)
	all := slices.Concat(shortfall, rules, model.Violation(schema.TeamShortage), model.Violation(schema.AnaesthetistShortage))
	levels := []solver.Level{{Cost: milp.Expr{Terms: all}}, {Cost: milp.Expr{Terms: shortfall}}, {Cost: milp.Expr{Terms: rules}}}
	solution, err := engine.Optimize(ctx, &model.Model, levels, solver.Options{Repeatable: options.Repeatable})
	if err != nil || solution.Values == nil {
		return err
	}
	nearest := model.Schedule(solution.Values)
	board := newBoard(in, nearest)
	for _, violation := range in.Score(nearest).Violations {
		if violation.Hard {
			r.Remedies = append(r.Remedies, board.remedy(violation))
		}
	}
	if len(r.Remedies) == 0 {
		return disagreement("keeps every hard limit, though none was thought to")
	}
	r.LeastRemedies = solution.Proved > 0
	return nil
}
